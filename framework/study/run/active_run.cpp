#include "study/run/active_run.hpp"

#include <algorithm>
#include <bit>
#include <chrono>
#include <numeric>

#include "hjlab/level_set.hpp"
#include "hjlab/output.hpp"
#include "study/errors/error_norms.hpp"

namespace hjlab {
namespace {

/// Keeps 500 to 1,000 evenly spaced steps, however many there are.
void record_residual(RunRecord& record, double residual) {
  constexpr std::uint64_t most = 1000;
  auto& history = record.residuals;
  const auto steps = static_cast<std::uint64_t>(record.steps);
  if (steps % std::bit_floor(std::max<std::uint64_t>(2 * steps / most, 1)) == 0) {
    history.push_back({record.time, residual});
  }
  if (history.size() == most) {
    for (std::size_t i = 0; i < most / 2; ++i) {
      history[i] = history[2 * i + 1];
    }
    history.resize(most / 2);
  }
}

/// Unless the manifest says how often, a report gets a few for its finest grid, if that is small.
int history_samples(const Case& run) {
  const Manifest& manifest = run.part.manifest();
  const bool is_drawn = std::ranges::any_of(manifest.outputs, [](const PluginChoice& output) {
    return output.make<Output>()->wants_error_history();
  });
  const bool is_cheap = run.level + 1 == manifest.levels() && run.record.points <= 30000;
  return manifest.error_history == 0 && is_drawn && is_cheap ? 8 : manifest.error_history;
}

double next_stop(const Manifest& manifest, double t) {
  const auto next = std::ranges::upper_bound(manifest.snapshots, t);
  return next == manifest.snapshots.end() ? manifest.end : *next;
}

template <class Work>
double seconds_of(Work work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

double& figure(RunRecord& record, const std::string& name) {
  const auto found = std::ranges::find(record.figures, name, &NamedNumbers::value_type::first);
  return found != record.figures.end() ? found->second
                                       : record.figures.emplace_back(name, 0).second;
}

bool has_reference_no_finer(const Case& run) {
  const Manifest& manifest = run.part.manifest();
  if (!manifest.reference || manifest.mesh) {
    return false;
  }
  const auto& fine = manifest.reference->resolution;
  const auto& own = run.record.resolution;
  return fine == own || !std::ranges::equal(fine, own, std::greater_equal());
}

}  // namespace

ActiveRun::ActiveRun(const Case& planned, ReferenceCache& references, const Communicator& ranks,
                     RunRecord& record)
    : case_(planned),
      reference_(references.of(planned.part)),
      manifest_(planned.part.manifest()),
      record_(record),
      run_(planned.preparation, ranks),
      history_samples_(history_samples(planned)) {
  record_.spacing = run_.spacing();
  record_.points = static_cast<std::int64_t>(run_.layout().points());
  record_.time = run_.time();
  trust::Options safeguards = manifest_.safeguards;
  safeguards.knows_error = reference_.kind(manifest_.end, true) == "exact";
  trust::watch(run_, safeguards);
  measure_volume("initial_volume");
  if (has_reference_no_finer(planned)) {
    record_.warnings.push_back({"coarse-reference",
                                "the reference run is no finer than this one, so the errors are "
                                "not this run's; raise errors.reference"});
  }
  take(run_.findings());
}

void ActiveRun::take(const kernel::Findings& findings) {
  for (const RunWarning& warning : findings.warnings) {
    if (std::ranges::count(record_.warnings, warning.kind, &RunWarning::kind) == 0) {
      record_.warnings.push_back(warning);
    }
  }
  record_.notes.insert(record_.notes.end(), findings.notes.begin(), findings.notes.end());
  for (const auto& [name, value] : findings.figures) {
    figure(record_, name) = value;
  }
}

void ActiveRun::show(const std::function<void(const Solution&)>& look) {
  run_.show(
      [&](const Solution& own) { look(ComparedSolution(own, reference_, reference_kind())); });
}

void ActiveRun::step() {
  const double time_before = record_.time;
  record_.seconds += seconds_of([&] { run_.step(next_stop(manifest_, time_before)); });
  record_.time = run_.time();
  record_.steps = run_.clock().steps;
  record_.stages = run_.clock().stages;
  take(run_.findings());
  if (manifest_.steady > 0) {
    record_residual(record_, run_.residual());
  }
  sample_counts();
  follow_errors(time_before);
}

/// At every 16th step, takes the schemes' counts into their mean shares.
void ActiveRun::sample_counts() {
  constexpr std::int64_t interval = 16;
  if (record_.steps % interval != 1) {
    return;
  }
  const std::int64_t samples = record_.steps / interval + 1;
  for (const Published& field : run_.method().discretisation->published(run_.method())) {
    if (field.is_count) {
      run_.show([&](const Solution& solution) {
        double count = 0;
        solution.read_in_pieces(field.name, [&](auto /*first*/, std::span<const double> values) {
          count = std::accumulate(values.begin(), values.end(), count);
        });
        double& mean = figure(record_, field.name + "_share");
        mean += (count / static_cast<double>(record_.points) - mean) / static_cast<double>(samples);
      });
    }
  }
}

void ActiveRun::measure_volume(const std::string& name) {
  const Setup& setup = run_.method().setup;
  if (setup.reports_volume && run_.grid() != nullptr) {
    if (const Numbers phi = run_.read("phi"); run_.ranks().is_root()) {
      figure(record_, name) =
          level_set::enclosed_volume(level_set::lattice_of(setup, run_.layout()), phi);
    }
  }
}

void ActiveRun::follow_errors(double time_before) {
  const auto part = [&](double t) {
    return std::floor((t - manifest_.start) / (manifest_.end - manifest_.start) * history_samples_);
  };
  const bool is_due = part(record_.time) > part(time_before) ||
                      std::ranges::binary_search(manifest_.snapshots, record_.time);
  if (is_due && !is_finished() && reference_kind() == "exact") {
    show([&](const Solution& solution) {
      record_.error_history.push_back(
          {record_.time, measure_errors(solution, run_.method().problem, 0)});
    });
  }
}

double ActiveRun::fraction_done() const {
  return (record_.time - manifest_.start) / (manifest_.end - manifest_.start);
}

void ActiveRun::repeat_timing() {
  constexpr double short_seconds = 0.05, agreement = 1.05;
  if (manifest_.schemes.size() < 2 || record_.errors_against.empty() || run_.ranks().size() > 1 ||
      record_.seconds > short_seconds || record_.steps == 0) {
    return;
  }
  bool agrees = false;
  for (int timings = 1; !agrees && timings < manifest_.timing_repeats; ++timings) {
    kernel::Run again(case_.preparation);
    const double seconds = seconds_of([&] {
      while (!again.is_finished()) {
        again.step(next_stop(manifest_, again.time()));
      }
    });
    agrees = max(seconds, record_.seconds) < agreement * min(seconds, record_.seconds);
    record_.seconds = min(record_.seconds, seconds);
  }
}

void ActiveRun::conclude() {
  take(run_.conclude());
  measure_volume("volume");
  const Problem& problem = run_.method().problem;
  const std::string kind = reference_kind();
  if (manifest_.steady == 0 && problem.setup().steady_tolerance > 0 && kind == "exact") {
    record_.notes.emplace_back(
        "not steady for certain: time.steady is 0, and the errors are against the steady solution");
  }
  if (!record_.residuals.empty() && record_.residuals.back()[0] < record_.time) {
    record_.residuals.push_back({record_.time, run_.residual()});
  }
  show([&](const Solution& solution) {
    if (!kind.empty()) {
      record_.errors = measure_errors(solution, problem, manifest_.kink_margin);
      record_.errors_against = kind;
      if (auto& history = record_.error_history;
          !history.empty() && history.back().time < record_.time) {
        history.push_back({record_.time, measure_errors(solution, problem, 0)});
      }
    }
    record_.ok = true;
    record_.message.clear();
  });
}

}  // namespace hjlab

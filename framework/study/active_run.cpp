#include "study/active_run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <chrono>

#include "study/error_norms.hpp"
#include "study/figures.hpp"
#include "study/safeguards/cross_check.hpp"
#include "study/safeguards/doubtful_settings.hpp"
#include "study/seams.hpp"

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
    return output.entry->name == "report" || output.entry->name == "latex";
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

}  // namespace

ActiveRun::ActiveRun(const Plan& plan, std::size_t index, Truth& truth, const Communicator& ranks,
                     RunRecord& record)
    : case_(plan.cases()[index]),
      truth_(truth.of(case_.part)),
      manifest_(case_.part.manifest()),
      ranks_(ranks),
      record_(record),
      method_(case_.scheme.method),
      discretisation_(case_.part.domain().discretise(method_, case_.level, ranks)),
      solver_(method_, *discretisation_, ranks),
      solution_(method_, *discretisation_, solver_, truth_, ranks) {
  record_.spacing = discretisation_->spacing();
  record_.points = static_cast<std::int64_t>(discretisation_->layout().points());
}

void ActiveRun::start() {
  solver_.start();
  record_.time = solver_.clock.time;
  barriers_.emplace(solver_);
  measure_volume(method_, solution_, "initial_volume", record_);
  if (!manifest_.grid.initial) {
    ranks_.together([&] { record_.notes = seam_notes(method_); });
  }
  record_.warnings = doubts_before_running(case_);
}

void ActiveRun::step(double stop) {
  const double time_before = record_.time;
  record_.seconds +=
      seconds_of([&] { solver_.step_towards(min(stop, next_stop(manifest_, time_before))); });
  record_.time = solver_.clock.time;
  record_.steps = solver_.clock.steps;
  record_.stages = solver_.clock.stages;
  for (const auto& [kind, message] : std::exchange(solver_.warnings, {})) {
    if (std::ranges::count(record_.warnings, kind, &RunWarning::kind) == 0) {
      record_.warnings.push_back({kind, message});
    }
  }
  if (manifest_.steady > 0) {
    record_residual(record_, solver_.residual());
  }
  sample_counts(method_, solution_, record_);
  follow_errors(time_before);
}

void ActiveRun::follow_errors(double time_before) {
  const int samples = history_samples(case_);
  const auto part = [&](double t) {
    return std::floor((t - manifest_.start) / (manifest_.end - manifest_.start) * samples);
  };
  const bool is_due = part(record_.time) > part(time_before) ||
                      std::ranges::binary_search(manifest_.snapshots, record_.time);
  if (is_due && !is_finished() && solution_.truth_kind() == "exact") {
    solution_.show([&] {
      record_.error_history.push_back(
          {record_.time, measure_errors(solution_, method_.problem, 0)});
    });
  }
}

double ActiveRun::fraction_done() const {
  return (record_.time - manifest_.start) / (manifest_.end - manifest_.start);
}

void ActiveRun::look_for_doubts() {
  std::erase_if(record_.warnings,
                [](const RunWarning& w) { return w.kind == "barrier" || w.kind == "cross-check"; });
  std::erase_if(record_.notes, [](const auto& note) { return note.starts_with("no cross-check"); });
  if (const std::optional<RunWarning> warning = barriers_->check(solution_)) {
    record_.warnings.push_back(*warning);
  }
  // That the run is wrong is known already.
  double is_warned =
      static_cast<double>(std::ranges::count(record_.warnings, "barrier", &RunWarning::kind));
  ranks_.all_max({&is_warned, 1});
  if (is_warned > 0) {
    return;
  }
  if (const Grid* grid = discretisation_->grid()) {
    cross_check(case_, *grid, solution_, ranks_, truth_.should_stop(), record_);
  } else if (manifest_.cross_check == CrossCheck::full) {
    record_.notes.emplace_back("no cross-check: it needs a grid");
  }
}

void ActiveRun::repeat_timing() {
  constexpr double short_seconds = 0.05, agreement = 1.05;
  if (manifest_.schemes.size() < 2 || record_.errors_against.empty() || ranks_.size() > 1 ||
      record_.seconds > short_seconds || record_.steps == 0) {
    return;
  }
  bool agrees = false;
  for (int timings = 1; !agrees && timings < manifest_.timing_repeats; ++timings) {
    const auto discretisation = case_.part.domain().discretise(method_, case_.level, ranks_);
    Solver solver(method_, *discretisation, ranks_);
    solver.start();
    const double seconds = seconds_of([&] {
      while (!solver.is_finished()) {
        solver.step_towards(next_stop(manifest_, solver.clock.time));
      }
    });
    agrees = max(seconds, record_.seconds) < agreement * min(seconds, record_.seconds);
    record_.seconds = min(record_.seconds, seconds);
  }
}

void ActiveRun::conclude() {
  look_for_doubts();
  measure_volume(method_, solution_, "volume", record_);
  solution_.show([&] {
    note_steadiness();
    if (const std::string kind = solution_.truth_kind(); !kind.empty()) {
      record_.errors = measure_errors(solution_, method_.problem, manifest_.kink_margin);
      record_.errors_against = kind;
      if (auto& history = record_.error_history;
          !history.empty() && history.back().time < record_.time) {
        history.push_back({record_.time, measure_errors(solution_, method_.problem, 0)});
      }
    }
    record_.ok = true;
    record_.message.clear();
  });
}

void ActiveRun::note_steadiness() {
  std::erase_if(record_.notes, [](const auto& note) { return note.starts_with("not steady"); });
  if (manifest_.steady == 0 && method_.problem.setup().steady_tolerance > 0 &&
      solution_.truth_kind() == "exact") {
    record_.notes.emplace_back(
        "not steady for certain: time.steady is 0, and the errors are against the steady solution");
  }
  if (manifest_.steady == 0 || record_.steps == 0) {
    return;
  }
  if (record_.residuals.back()[0] < record_.time) {
    record_.residuals.push_back({record_.time, solver_.residual()});
  }
  if (!solver_.is_steady()) {
    record_.notes.push_back(fmt::format("not steady at t = {:.6g}: max |φ_t| is {:.2g}",
                                        record_.time, solver_.residual()));
  }
}

}  // namespace hjlab

#include "study/run/outputs.hpp"

#include <algorithm>
#include <filesystem>
#include <set>

#include "study/errors/reference_solution.hpp"
#include "study/run/slab.hpp"
#include "study/run/trajectory_output.hpp"
#include "study/storage/results_file.hpp"

namespace hjlab {

Outputs::Outputs(const Plan& plan, int ranks, Listener& listener) : listener_(listener) {
  for (const Plan* part : plan.parts()) {
    add_watchers(*part, ranks);
  }
}

void Outputs::add_watchers(const Plan& plan, int ranks) {
  const Manifest& manifest = plan.manifest();
  const Setup setup = plan.problem().setup();
  const StudyOutline outline{manifest.mesh ? Geometry::triangles : Geometry::grid,
                             setup.dimension(),
                             ranks,
                             field_names(plan),
                             std::ranges::all_of(plan.cases(), &Case::is_split),
                             manifest.snapshots};
  const std::size_t first = watchers_.size();
  if (!manifest.trajectories.empty()) {
    watchers_.push_back({trajectory_output(plan), 1});
  }
  for (const PluginChoice& choice : manifest.outputs) {
    std::unique_ptr<Output> output = choice.make<Output>();
    try {
      output->blame([&] { output->accept(outline); });
    } catch (const PluginError& error) {
      throw InputError(manifest.file + ": outputs[" +
                       std::to_string(&choice - manifest.outputs.data()) + "]: " + error.what());
    }
    const std::int64_t interval = output->step_interval();
    const bool takes_blocks = ranks > 1 && outline.every_run_is_split && output->takes_blocks();
    watchers_.push_back({std::move(output), interval, takes_blocks});
  }
  of_case_[manifest.is_case ? manifest.name : ""] = {first, watchers_.size()};
}

std::span<Outputs::Watcher> Outputs::watchers_of(const RunRecord& run) {
  const auto [first, end] = of_case_.at(run.case_name);
  return std::span(watchers_).subspan(first, end - first);
}

bool Outputs::want(const RunRecord& run) {
  return std::ranges::any_of(watchers_of(run),
                             [&](const Watcher& watcher) { return watcher.wants(run.steps); });
}

bool Outputs::Watcher::is_due(const Run& run, std::int64_t step, Moment& moment) const {
  moment.requested = wants(step);
  return (moment.initial || moment.snapshot || moment.requested || moment.final) &&
         failed_in != run.record.folder;
}

void Outputs::note_failure(const Run& run, const std::string& cause) {
  run.record.notes.push_back(std::string(output_failure_note) + cause);
  listener_.tell(run.record.notes.back());
  // Results must not list a file that was never written.
  std::erase_if(run.record.files, [&](const auto& file) {
    std::error_code ignored;
    return !std::filesystem::exists(run.study_folder + "/" + file.second, ignored);
  });
}

void Outputs::observe(const Run& run, const Solution& solution, Moment moment) {
  for (Watcher& watcher : watchers_of(run.record)) {
    if (watcher.takes_blocks || !watcher.is_due(run, solution.step(), moment)) {
      continue;
    }
    try {
      watcher.output->blame([&] { watcher.output->observe(run, solution, moment); });
    } catch (const PluginError& error) {
      watcher.failed_in = run.record.folder;
      note_failure(run, error.what());
    }
  }
}

void Outputs::observe_blocks(const Run& run, ActiveRun& active, Moment moment) {
  const Communicator& ranks = active.run().ranks();
  for (Watcher& watcher : watchers_of(run.record)) {
    if (!watcher.takes_blocks || !watcher.is_due(run, active.run().clock().steps, moment)) {
      continue;
    }
    Output& output = *watcher.output;
    try {
      Words fields;
      active.show([&](const Solution& whole) {
        fields = output.blame([&] { return output.block_fields(whole); });
      });
      const Slab slab(active, fields);
      ranks.together(
          [&] { output.blame([&] { output.observe_block(run, slab, slab.place(), moment); }); });
    } catch (const RunFailure& failure) {
      watcher.failed_in = run.record.folder;
      if (ranks.is_root()) {
        note_failure(run, failure.what());
      }
    }
  }
}

bool Outputs::finish_blocks(const Communicator& ranks) {
  try {
    for (const Watcher& watcher : watchers_) {
      if (Output& output = *watcher.output; watcher.takes_blocks) {
        ranks.together([&] { output.blame([&] { output.finish_blocks(); }); });
      }
    }
  } catch (const RunFailure& failure) {
    if (ranks.is_root()) {
      listener_.tell(std::string(output_failure_note) + failure.what());
    }
    return false;
  }
  return true;
}

bool Outputs::want_dispersion() const {
  return std::ranges::any_of(
      watchers_, [](const Watcher& watcher) { return watcher.output->wants_dispersion(); });
}

Words Outputs::summary_names() const {
  Words names;
  for (const Watcher& watcher : watchers_) {
    const Words own = watcher.output->blame([&] { return watcher.output->summary_names(); });
    names.insert(names.end(), own.begin(), own.end());
  }
  return names;
}

bool Outputs::summarise(StudyRecord& study, StudyFolder& folder) {
  const std::vector<StudyRecord> cases = split_cases(study);
  std::set<std::string> done;
  bool is_whole = true;
  for (const Watcher& watcher : watchers_) {
    // Each case has an output of its own, and the first speaks for all.
    if (!done.insert(watcher.output->plugin_name()).second) {
      continue;
    }
    try {
      const Words files = folder.summarise(*watcher.output, cases);
      study.files.insert(study.files.end(), files.begin(), files.end());
    } catch (const std::runtime_error& error) {
      is_whole = false;
      listener_.tell(std::string(output_failure_note) + error.what());
    }
  }
  return is_whole;
}

}  // namespace hjlab

#include "study/run/study.hpp"

#include <algorithm>
#include <set>

#include "study/errors/verdicts.hpp"
#include "study/run/crash.hpp"
#include "study/run/dispersion.hpp"
#include "study/run/interrupt.hpp"
#include "study/run/run_case.hpp"
#include "study/storage/provenance.hpp"
#include "study/storage/results_file.hpp"
#include "study/storage/study_changes.hpp"

namespace hjlab {
namespace {

StudyRecord outline_of(const Plan& plan, const std::string& folder, int ranks) {
  StudyRecord study = plan.outline();
  study.folder = folder;
  study.provenance = study_provenance(plan, ranks);
  return study;
}

/// Runs a case, unless it ended before the study was interrupted.
RunRecord run_once(const StudyContext& study, const StudyRecord& outline, std::size_t index,
                   const Communicator& ranks) {
  std::string stored;
  ranks.together([&] {
    if (const auto record = ranks.is_root() ? study.folder.record(index) : std::nullopt) {
      stored = run_text(*record);
    }
  });
  stored = ranks.broadcast_text(stored);
  const RunRecord& planned = outline.runs[index];
  const CrashScene scene("in the run " + planned.folder,
                         plugins_of(outline.provenance, study.plan.cases()[index]),
                         study.folder.crash_file());
  RunRecord record = stored.empty() ? run_case(study, index, ranks) : parse_run(stored);
  if (ranks.is_root()) {
    study.listener.finished(index, record);
    try {
      study.folder.end_run(index, record);
    } catch (const std::runtime_error& error) {
      study.listener.tell(std::string("no checkpoint: ") + error.what());
    }
  }
  return record;
}

/// First the cases that all ranks share, then those that are dealt whole, one to a rank.
void run_cases(const StudyContext& study, const Communicator& world, StudyRecord& outline) {
  std::vector<RunRecord>& runs = outline.runs;
  std::vector<std::size_t> dealt;
  for (std::size_t index = 0; index < runs.size(); ++index) {
    if (study.plan.cases()[index].is_split) {
      runs[index] = run_once(study, outline, index, world);
    } else {
      dealt.push_back(index);
    }
  }
  const auto ranks = static_cast<std::size_t>(world.size());
  double signal = 0;
  world.together([&] {
    try {
      for (auto n = static_cast<std::size_t>(world.rank()); n < dealt.size(); n += ranks) {
        runs[dealt[n]] = run_once(study, outline, dealt[n], Communicator::alone());
      }
    } catch (const Interrupted& interrupted) {
      signal = interrupted.signal;
    }
  });
  world.all_max({&signal, 1});
  if (signal != 0) {
    throw Interrupted{static_cast<int>(signal)};
  }
  for (std::size_t n = 0; n < dealt.size(); ++n) {
    if (const auto owner = static_cast<int>(n % ranks); owner != 0) {
      runs[dealt[n]] = parse_run(world.broadcast_text(run_text(runs[dealt[n]]), owner));
    }
  }
}

/// A run that comes from results.json was judged once before.
void drop_repeated_notes(RunRecord& run) {
  std::set<std::string> seen;
  std::erase_if(run.notes, [&](const std::string& note) { return !seen.insert(note).second; });
}

/// Returns whether every output wrote its summary.
bool conclude_study(StudyRecord& study, Outputs& outputs, StudyFolder& folder, Listener& listener) {
  std::for_each(study.runs.begin(), study.runs.end(), drop_repeated_notes);
  // Saved before and after the outputs, so that no crash of theirs can lose the numbers.
  folder.save_results(study);
  const CrashScene scene("after the last run", study.provenance.plugins,
                         CheckpointFolder{study.folder}.crash_file());
  const bool is_summarised = outputs.summarise(study, folder);
  folder.save_results(study);
  folder.end(study, is_summarised, listener);
  return is_summarised;
}

}  // namespace

StudyOutcome run_study(const Plan& plan, const StudyOptions& options, const Communicator& world,
                       Listener& listener) {
  StudyRecord study;
  std::optional<Outputs> outputs;
  std::optional<StudyFolder> folder;
  double is_done = 0;
  refuse_together(world, [&] {
    plan.require_memory(world);
    outputs.emplace(plan, world.size(), listener);
    study = outline_of(plan, options.folder, world.size());
  });
  refuse_together(world, [&] {
    if (!world.is_root()) {
      return;
    }
    folder.emplace(options.folder);
    const Words summaries = outputs->summary_names();
    if (!options.resume) {
      folder->begin(study, summaries, listener);
    } else if (const auto stored =
                   folder->resume(plan, study, summaries, options.reader, listener)) {
      study = *stored;
      is_done = 1;
    }
  });
  world.all_max({&is_done, 1});

  bool is_summarised = true;
  if (is_done == 0) {
    ReferenceCache references;
    catch_interrupts();
    try {
      run_cases({plan, {options.folder}, *outputs, references, listener}, world, study);
    } catch (const Interrupted&) {
      if (world.is_root()) {
        folder->pause(study, listener);
      }
      throw;
    }
    is_summarised = outputs->finish_blocks(world);
    world.together([&] {
      if (world.is_root()) {
        judge_all(plan, study.runs);
        if (outputs->want_dispersion()) {
          add_dispersion(plan, study.runs);
        }
        is_summarised = conclude_study(study, *outputs, *folder, listener) && is_summarised;
      }
    });
  }
  const bool runs_ok = std::all_of(study.runs.begin(), study.runs.end(), is_complete);
  double failed = !is_summarised || (world.is_root() && !runs_ok) ? 1 : 0;
  world.all_max({&failed, 1});
  return {std::move(study), failed == 0};
}

}  // namespace hjlab

// Outputs: the output plugins of a study. Their failures are reported, and stop no run.
#pragma once

#include <map>
#include <memory>
#include <vector>

#include "hjlab/output.hpp"
#include "study/run/active_run.hpp"
#include "study/run/listener.hpp"
#include "study/run/plan.hpp"
#include "study/storage/study_folder.hpp"

namespace hjlab {

class Outputs {
 public:
  /// Throws InputError if one refuses the study.
  Outputs(const Plan& plan, int ranks, Listener& listener);

  /// Whether any asks to see a run's last step. Every rank gets the same answer.
  bool want(const RunRecord& run);
  void observe(const Run& run, const Solution& solution, Moment moment);
  /// Collective. Under MPI, shows each rank's share to the outputs that take blocks.
  void observe_blocks(const Run& run, ActiveRun& active, Moment moment);
  /// Collective, after the last run. False if one of them failed.
  bool finish_blocks(const Communicator& ranks);
  bool want_dispersion() const;
  Words summary_names() const;
  /// Adds what they make to `study.files`. False if one of them failed.
  bool summarise(StudyRecord& study, StudyFolder& folder);

 private:
  struct Watcher {
    std::unique_ptr<Output> output;
    std::int64_t interval;
    bool takes_blocks = false;
    /// It is not called again for the run in which it failed.
    std::string failed_in = {};

    bool wants(std::int64_t step) const { return interval > 0 && step % interval == 0; }
    /// Sets `moment.requested` too.
    bool is_due(const Run& run, std::int64_t step, Moment& moment) const;
  };

  void add_watchers(const Plan& plan, int ranks);
  void note_failure(const Run& run, const std::string& cause);

  std::span<Watcher> watchers_of(const RunRecord& run);

  /// Those of one case follow one another.
  std::vector<Watcher> watchers_;
  /// For each case's name, where its watchers begin and end.
  std::map<std::string, std::array<std::size_t, 2>> of_case_;
  Listener& listener_;
};

}  // namespace hjlab

#pragma once

#include "study/run/listener.hpp"
#include "study/run/plan.hpp"

namespace hjlab {

struct StudyOptions {
  std::string folder;
  bool resume = false;
  /// Lets a study that an older version began be resumed, whose manifest lacks today's keys.
  const ManifestReader* reader = nullptr;
};

struct StudyOutcome {
  /// Whole on rank 0.
  StudyRecord record;
  /// Every run and every output ended well.
  bool ok = false;
};

/// Runs `check` on every rank. If it throws on any, all throw InputError.
template <class Check>
void refuse_together(const Communicator& world, Check check) {
  try {
    world.together(check);
  } catch (const RunFailure& failure) {
    throw InputError(failure.what());
  }
}

/// Runs every case, and writes the results. It is collective, and throws on all ranks alike:
/// InputError before anything has run, Interrupted after a signal, RunFailure if the results
/// cannot be saved.
StudyOutcome run_study(const Plan& plan, const StudyOptions& options, const Communicator& world,
                       Listener& listener);

}  // namespace hjlab

#pragma once

#include "study/errors/reference_solution.hpp"
#include "study/run/outputs.hpp"
#include "study/storage/checkpoint_folder.hpp"

namespace hjlab {

/// What the runs of a study share.
struct StudyContext {
  const Plan& plan;
  CheckpointFolder folder;
  Outputs& outputs;
  ReferenceCache& references;
  Listener& listener;
};

/// Runs one case on `ranks`, from its checkpoint if it has one. A failure is in the record, which
/// is whole on rank 0 only. On a signal it saves a checkpoint and throws Interrupted.
RunRecord run_case(const StudyContext& study, std::size_t index, const Communicator& ranks);

}  // namespace hjlab

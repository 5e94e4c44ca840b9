#pragma once

#include <memory>

#include "hjlab/output.hpp"
#include "study/run/plan.hpp"

namespace hjlab {

/// About how many copies of φ it keeps during a run.
inline constexpr int trajectory_snapshots = 40;

/// Writes trajectories.csv for the manifest's `reachability.trajectories`. It refers to the plan,
/// which no output plugin can see.
std::unique_ptr<Output> trajectory_output(const Plan& plan);

}  // namespace hjlab

#pragma once

#include "hjlab/boundary_condition.hpp"

namespace hjlab {

/// What a state would hold if the solution were 1, τ, τ² or τ³, with τ from 0 to 1 in the step.
using StageMoments = std::array<double, StageTime::max_samples>;

/// The stage at `time` of a step from t to t + dt. It treats the cubic through the boundary data at
/// τ = 0, 1/3, 2/3 and 1 as the state treats the solution.
StageTime stage_with(const StageMoments& moments, double time, double t, double dt);

}  // namespace hjlab

#pragma once

#include "study/run/plan.hpp"

namespace hjlab {

/// Gives the first run of each scheme on a grid its approximate dispersion relation (Pirozzoli
/// 2006).
void add_dispersion(const Plan& plan, std::vector<RunRecord>& runs);

}  // namespace hjlab

// What the numbers of a run mean: orders, convergence, and agreement with a paper.
#pragma once

#include <span>

#include "study/run/plan.hpp"

namespace hjlab {

/// Fills in the order of each run that follows a coarser one of its scheme.
void add_orders(std::vector<RunRecord>& runs);

/// Fills in the orders, notes and published rows of the runs, one for each of the plan's.
void judge_all(const Plan& plan, std::vector<RunRecord>& runs);

}  // namespace hjlab

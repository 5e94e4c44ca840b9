#pragma once

#include "hjlab/problem.hpp"
#include "hjlab/records.hpp"
#include "hjlab/solution.hpp"

namespace hjlab {

/// The norms of the "error" field. With a margin, points that near to a kink are left out.
Norms measure_errors(const Solution& solution, const Problem& problem, double kink_margin);

}  // namespace hjlab

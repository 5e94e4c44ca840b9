#pragma once

#include <vector>

#include "hjlab/problem.hpp"
#include "hjlab/solution.hpp"

namespace hjlab {

/// For each point of a grid, whether the exact solution has a kink within `margin` of it. Kinks
/// are located on the grid lines, from the exact solution alone.
std::vector<bool> near_kinks(const Problem& problem, const Layout& grid,
                             const std::vector<double>& exact, double t, double margin);

}  // namespace hjlab

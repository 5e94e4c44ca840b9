#pragma once

#include <span>

#include "hjlab/method.hpp"
#include "hjlab/plane.hpp"

namespace hjlab::triangles {

/// Of at most `batch_capacity` triangles.
std::vector<CellState> initial_states(const Method& method, std::span<const Triangle> shapes,
                                      double spacing);

}  // namespace hjlab::triangles

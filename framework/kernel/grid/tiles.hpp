// Cutting a box into parts.
#pragma once

#include <vector>

#include "hjlab/box.hpp"

namespace hjlab {

/// Part `index` of `parts` nearly equal ones along an axis, cut at multiples of `unit`.
Box share(const Box& box, int axis, std::ptrdiff_t index, std::ptrdiff_t parts,
          std::ptrdiff_t unit = 1);

/// Tiles that cover `box`, each small enough for its gradients to stay in cache.
std::vector<Box> cut_into_tiles(const Box& box, int threads);

}  // namespace hjlab

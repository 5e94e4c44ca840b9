#include "grid/lookahead_plan.hpp"

namespace hjlab {

const std::vector<std::ptrdiff_t>& LookaheadPlan::offsets_in(const Box& tile) {
  const auto [entry, is_new] = offsets_.try_emplace(tile.extent);
  std::vector<std::ptrdiff_t>& offsets = entry->second;
  const auto list_run = [&](std::size_t in_tile, std::size_t in_state, std::size_t length) {
    for (std::size_t i = offsets.size() * padding; i < in_tile + length; i += padding) {
      offsets.push_back(static_cast<std::ptrdiff_t>(in_state + i - in_tile));
    }
  };
  if (is_new) {
    for_each_run(tile, tile.strides(), block_.stored().strides(), list_run);
  }
  return offsets;
}

/// Tiles follow one another in C order.
Index LookaheadPlan::corner_after(const Box& tile) const {
  const Box& owned = block_.owned();
  Index corner = tile.lower;
  for (int axis = tile.dimension - 1; axis >= 0; --axis) {
    if (tile.upper(axis) < owned.upper(axis)) {
      corner[axis] = tile.upper(axis);
      break;
    }
    corner[axis] = owned.lower[axis];
  }
  return corner;
}

PerAxis<Lookahead> LookaheadPlan::for_tile(const Box& tile, const double* input,
                                           const StageUpdate& update, std::size_t components) {
  const std::vector<std::ptrdiff_t>& offsets = offsets_in(tile);
  const Box& stored = block_.stored();
  const std::ptrdiff_t own = stored.offset(tile.lower);
  const double* base = update.base() != nullptr ? update.base() : input;
  PerAxis<Lookahead> plan;
  plan[0] = {update.out() + own, base + own, offsets.data(), components, block_.component_stride()};

  const std::ptrdiff_t next = stored.offset(corner_after(tile));
  const std::ptrdiff_t last = static_cast<std::ptrdiff_t>(stored.size()) - 1 - offsets.back();
  const auto next_moved = [&](std::ptrdiff_t by) {
    return input + std::clamp<std::ptrdiff_t>(next + by, 0, last);
  };
  const Index strides = stored.strides();
  for (int axis = 1; axis < tile.dimension; ++axis) {
    // Moved both ways along an axis, the box covers its halo there too.
    const std::ptrdiff_t reach = halo_ * strides[axis - 1];
    plan[axis] = {next_moved(reach), next_moved(-reach), offsets.data(), components,
                  block_.component_stride()};
  }
  return plan;
}

}  // namespace hjlab

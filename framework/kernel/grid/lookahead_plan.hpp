#pragma once

#include <map>

#include <vector>

#include "grid/block.hpp"
#include "hjlab/reconstructor.hpp"
#include "hjlab/stage_update.hpp"

namespace hjlab {

/// Chooses the memory that a reconstructor fetches while it works on a tile.
class LookaheadPlan {
 public:
  LookaheadPlan(const Block& block, int halo) : block_(block), halo_(halo) {}

  /// Along the first axis, what the tile's update needs. Along the others, the next tile's input.
  PerAxis<Lookahead> for_tile(const Box& tile, const double* input, const StageUpdate& update,
                              std::size_t components);

 private:
  const std::vector<std::ptrdiff_t>& offsets_in(const Box& tile);
  Index corner_after(const Box& tile) const;

  const Block& block_;
  int halo_;
  /// For each shape of tile.
  std::map<Index, std::vector<std::ptrdiff_t>> offsets_;
};

}  // namespace hjlab

// Block: the part of a grid that one rank holds, and its division into tiles.
#pragma once

#include <optional>
#include <vector>

#include "hjlab/communicator.hpp"
#include "hjlab/grid.hpp"

namespace hjlab {

/// Ranks along each axis, or nothing if some block would be thinner than the halo.
std::optional<std::vector<int>> arrange_ranks(const Grid& grid, int halo, int ranks);

class Block {
 public:
  Block(const Grid& grid, int halo, int rank, int ranks);

  const Box& owned() const { return owned_; }
  /// `owned` with a halo towards each other rank. Periodic and boundary ghosts are not stored.
  const Box& stored() const { return stored_; }
  /// Whether working on this tile reads the halo.
  bool touches_halo(const Box& tile) const;
  /// The distance between the components of a state.
  std::size_t component_stride() const { return (stored_.size() / padding + 2) * padding; }

  std::unique_ptr<HaloExchange> halo_exchange(const Communicator& ranks) const;

 private:
  bool has_neighbour(int axis, int side) const;

  int halo_;
  std::vector<int> arrangement_;
  Box owned_;
  Box stored_;
};

}  // namespace hjlab

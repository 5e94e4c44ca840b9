// TileDerivatives: the one-sided gradients of φ on one tile, in C-order arrays of the tile's size.
#pragma once

#include "grid/window.hpp"

namespace hjlab {

struct OneSidedBuffers {
  PerAxis<Buffer> minus;
  PerAxis<Buffer> plus;

  /// The fields from point `offset` of the tile on.
  OneSided from(std::size_t offset, int dimension) const;
};

class TileDerivatives {
 public:
  TileDerivatives(const Grid& grid, const Block& block, const Method& method,
                  std::span<const Index> pinned_nodes, Window& window);

  /// Fills `gradient`, and `first_order` if Ĥ needs it. `evolution` may be null.
  void reconstruct(const Component& phi, const Box& tile, GridEvolution* evolution,
                   const PerAxis<Lookahead>& lookahead = {});
  /// Where a stencil has met an infinite φ, as in a wall of a steady solution, puts the slopes to
  /// the finite neighbours in its place, or 0 if there are none.
  void avoid_walls(const Component& phi, const Box& tile);
  /// One of the reconstructor's published fields. It takes the place of `gradient.minus[axis]`.
  const double* publish(const Component& phi, const Box& tile, GridEvolution* evolution, int axis,
                        int which);

  OneSidedBuffers gradient;
  OneSidedBuffers first_order;

 private:
  const double* slopes_along(int axis, const Component& phi, const Box& tile, int halo,
                             Buffer& buffer);
  Tile lines_along(int axis, const Component& phi, const Box& tile, GridEvolution* evolution);
  void keep_first_order(int axis, const Box& tile, const double* slopes);
  void limit(int axis, const Component& phi, const Box& tile, Tile lines);

  const Grid& grid_;
  const Box& stored_;
  const Method& method_;
  const GridReconstructor& reconstructor_;
  int halo_;
  bool needs_first_order_;
  std::span<const Index> pinned_nodes_;
  Window& window_;
  Buffer slopes_;
  /// For a limiter that reads further than the reconstructor.
  Buffer wider_slopes_;
};

}  // namespace hjlab

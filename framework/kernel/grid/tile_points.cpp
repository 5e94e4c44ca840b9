#include "grid/tile_points.hpp"

namespace hjlab {

void TilePoints::spread_coordinates(const Box& tile) {
  for (int axis = 0; axis < tile.dimension; ++axis) {
    if (!coordinates_[axis].serves(tile, 1U << axis)) {
      const std::size_t count = tile.size(axis, axis + 1);
      double* x = along_axis_.reserve(count);
      grid_.write_coordinates(axis, tile.lower[axis], {x, count});
      coordinates_[axis].lay_out(tile, 1U << axis, {x, {1, 1, 1, 1, 1, 1}});
    }
  }
}

void TilePoints::spread_partial_terms(const Box& tile, const StoredTermArrays& stored) {
  for (const StoredTermArrays::Term& term : stored.terms()) {
    if (term.is_full || partial_terms_[term.index].serves(tile, term.axes)) {
      continue;
    }
    Index corner = term.box.lower;
    for (int axis = 0; axis < tile.dimension; ++axis) {
      corner[axis] = (term.axes >> axis & 1U) != 0 ? tile.lower[axis] : corner[axis];
    }
    partial_terms_[term.index].lay_out(
        tile, term.axes, {term.values.data() + term.box.offset(corner), term.box.strides()});
  }
}

}  // namespace hjlab

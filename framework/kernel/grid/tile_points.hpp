#pragma once

#include "grid/spread.hpp"
#include "grid/stored_term_arrays.hpp"

namespace hjlab {

/// Hands the points of a box to a problem, a batch at a time.
class TilePoints {
 public:
  explicit TilePoints(const Grid& grid) : grid_(grid), spacing_(grid.largest_spacing()) {}

  /// Calls `use(points, offset in the tile, offset in the array)`, where `array` is the box that
  /// holds the tile. Coordinates are zero unless `with_x`.
  template <class Use>
  void for_each_batch(const Box& tile, const Box& array, double t, bool with_x, Use use) {
    if (with_x) {
      spread_coordinates(tile);
    }
    Points points{.dimension = tile.dimension, .t = t, .spacing = spacing_};
    const std::ptrdiff_t corner = array.offset(tile.lower);
    const auto run = [&](std::ptrdiff_t in_tile, std::ptrdiff_t in_array, std::size_t length) {
      for (std::size_t done = 0; done < length; done += points.count) {
        points.count = std::min(batch_capacity, length - done);
        for (int axis = 0; with_x && axis < tile.dimension; ++axis) {
          points.x[axis] = coordinates_[axis].at(in_tile + done);
        }
        use(points, in_tile + done, corner + in_array + done);
      }
    };
    for_each_run(tile, tile.strides(), array.strides(), run);
  }

  /// The same for a tile that this rank owns, in a state. The points carry the stored terms.
  template <class Use>
  void for_each_batch(const Box& tile, const Block& block, const StoredTermArrays* stored, double t,
                      bool with_x, Use use) {
    if (!with_x || stored == nullptr || stored->terms().empty()) {
      for_each_batch(tile, block.stored(), t, with_x, use);
      return;
    }
    spread_partial_terms(tile, *stored);
    PerStoredTerm<const double*> values{};
    const auto with_table = [&](Points points, std::size_t in_tile, std::size_t in_state) {
      for (const StoredTermArrays::Term& term : stored->terms()) {
        values[term.index] =
            term.is_full ? term.values.data() + in_state : partial_terms_[term.index].at(in_tile);
      }
      const StoredTermTable table(stored->problem(), points, values);
      points.table = &table;
      use(points, in_tile, in_state);
    };
    for_each_batch(tile, block.stored(), t, true, with_table);
  }

 private:
  void spread_coordinates(const Box& tile);
  void spread_partial_terms(const Box& tile, const StoredTermArrays& stored);

  const Grid& grid_;
  double spacing_;
  PerAxis<Spread> coordinates_;
  PerStoredTerm<Spread> partial_terms_;
  Buffer along_axis_;
};

}  // namespace hjlab

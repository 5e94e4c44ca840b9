#include "grid/tiles.hpp"

namespace hjlab {
namespace {

std::ptrdiff_t divide_up(std::ptrdiff_t a, std::ptrdiff_t b) { return (a + b - 1) / b; }

/// How many tiles lie along each axis.
Index tile_counts(const Box& box, int threads) {
  // Measured with 512 kB of second-level cache. With many axes, thin tiles would cost more in
  // halos than thick ones do in cache misses.
  const std::ptrdiff_t best_points =
      box.dimension <= 2 ? 8192 : (box.dimension == 3 ? 4096 : 16384);
  const auto share_of_thread = static_cast<std::ptrdiff_t>(box.size()) / threads;
  const std::ptrdiff_t most_points =
      threads == 1 ? best_points : std::clamp(share_of_thread / 4, best_points / 4, best_points);
  const std::ptrdiff_t longest_row = box.dimension == 1 ? 2048 : batch_capacity;
  const int last = box.dimension - 1;
  Index counts{};
  Box tile = box;
  const auto cut = [&](int axis, std::ptrdiff_t count) {
    counts[axis] = count;
    tile.extent[axis] = divide_up(box.extent[axis], count);
  };
  for (int axis = 0; axis < last; ++axis) {
    cut(axis, 1);
  }
  cut(last, divide_up(box.extent[last], longest_row));
  // Memory comes slowly in short pieces, so short rows are kept together in planes.
  const bool keeps_planes = last >= 3 && box.extent[last] < 32 && box.extent[last - 1] < 64;
  const int cut_axes = keeps_planes ? last - 1 : last;
  // A tile of m layers reconstructs m + 1, so the other axes are kept equally thick.
  while (last > 0 && static_cast<std::ptrdiff_t>(tile.size()) > most_points) {
    const auto axis =
        static_cast<int>(std::max_element(tile.extent.begin(), tile.extent.begin() + cut_axes) -
                         tile.extent.begin());
    cut(axis, divide_up(box.extent[axis], tile.extent[axis] - 1));
  }
  // With few tiles, an odd one out would leave threads idle.
  const auto total = [&] { return static_cast<int>(Box{box.dimension, {}, counts}.size()); };
  while (total() > 1 && total() < 16 * threads && total() % threads != 0 &&
         counts[0] < box.extent[0]) {
    cut(0, counts[0] + 1);
  }
  return counts;
}

}  // namespace

Box share(const Box& box, int axis, std::ptrdiff_t index, std::ptrdiff_t parts,
          std::ptrdiff_t unit) {
  const auto cut = [&](std::ptrdiff_t n) {
    return std::min((box.extent[axis] * n / parts + unit - 1) / unit * unit, box.extent[axis]);
  };
  return box.with(axis, box.lower[axis] + cut(index), cut(index + 1) - cut(index));
}

std::vector<Box> cut_into_tiles(const Box& box, int threads) {
  std::vector<Box> tiles;
  if (box.size() == 0) {
    return tiles;
  }
  const Box places{box.dimension, {}, tile_counts(box, threads)};
  for (std::size_t n = 0; n < places.size(); ++n) {
    const Index place = places.point(n);
    Box tile = box;
    for (int axis = 0; axis < box.dimension; ++axis) {
      // Rows of whole cache lines keep a tile's arrays aligned.
      const std::ptrdiff_t unit = axis + 1 == box.dimension ? padding : 1;
      tile = share(tile, axis, place[axis], places.extent[axis], unit);
    }
    if (tile.size() > 0) {
      tiles.push_back(tile);
    }
  }
  return tiles;
}

}  // namespace hjlab

#include "grid/block.hpp"

#include <cstdlib>

namespace hjlab {
namespace {

/// Part `index` of `parts` nearly equal ones along an axis, cut at multiples of `unit`.
Box share(const Box& box, int axis, std::ptrdiff_t index, std::ptrdiff_t parts,
          std::ptrdiff_t unit = 1) {
  const auto cut = [&](std::ptrdiff_t n) {
    return std::min((box.extent[axis] * n / parts + unit - 1) / unit * unit, box.extent[axis]);
  };
  return box.with(axis, box.lower[axis] + cut(index), cut(index + 1) - cut(index));
}

std::ptrdiff_t divide_up(std::ptrdiff_t a, std::ptrdiff_t b) { return (a + b - 1) / b; }

std::vector<int> prime_factors_descending(int number) {
  std::vector<int> factors;
  for (int factor = 2; number > 1; ++factor) {
    for (; number % factor == 0; number /= factor) {
      factors.insert(factors.begin(), factor);
    }
  }
  return factors;
}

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

std::optional<std::vector<int>> arrange_ranks(const Grid& grid, int halo, int ranks) {
  std::vector<int> arrangement(grid.dimension(), 1);
  for (const int factor : prime_factors_descending(ranks)) {
    int best = -1;
    double best_thickness = 0;
    for (int axis = 0; axis < grid.dimension(); ++axis) {
      const std::ptrdiff_t thinnest = grid.box().extent[axis] / arrangement[axis] / factor;
      // Cutting the last axis shortens the vector loops.
      const double thickness =
          static_cast<double>(thinnest) * (axis + 1 == grid.dimension() ? 0.4 : 1);
      if (thinnest > halo && thickness > best_thickness) {
        best = axis;
        best_thickness = thickness;
      }
    }
    if (best < 0) {
      return std::nullopt;
    }
    arrangement[best] *= factor;
  }
  return arrangement;
}

Block::Block(const Grid& grid, int halo, int rank, int ranks)
    : halo_(halo), arrangement_(arrange_ranks(grid, halo, ranks).value()), owned_(grid.box()) {
  for (int axis = grid.dimension() - 1; axis >= 0; rank /= arrangement_[axis--]) {
    owned_ = share(owned_, axis, rank % arrangement_[axis], arrangement_[axis]);
  }
  stored_ = owned_;
  for (int axis = 0; axis < grid.dimension(); ++axis) {
    if (arrangement_[axis] > 1) {
      const int reach = grid.is_periodic(axis) ? halo : 0;
      const Box limit = stored_.with(axis, -reach, grid.box().extent[axis] + 2L * reach);
      stored_ = stored_.grown(axis, halo).intersection(limit);
    }
  }
}

bool Block::has_neighbour(int axis, int side) const {
  return side < 0 ? stored_.lower[axis] < owned_.lower[axis]
                  : stored_.upper(axis) > owned_.upper(axis);
}

bool Block::touches_halo(const Box& tile) const {
  for (int axis = 0; axis < tile.dimension; ++axis) {
    if ((has_neighbour(axis, -1) && tile.lower[axis] - halo_ < owned_.lower[axis]) ||
        (has_neighbour(axis, 1) && tile.upper(axis) + halo_ > owned_.upper(axis))) {
      return true;
    }
  }
  return false;
}

std::unique_ptr<HaloExchange> Block::halo_exchange(const Communicator& ranks) const {
  const int dimension = owned_.dimension;
  const Box directions{dimension, {-1, -1, -1, -1, -1, -1}, {3, 3, 3, 3, 3, 3}};
  std::vector<Transfer> transfers;
  for (std::size_t n = 0; n < directions.size(); ++n) {
    const Index direction = directions.point(n);
    Transfer transfer;
    int crossings = 0;
    bool exists = true;
    for (int axis = 0; axis < dimension; ++axis) {
      const auto side = static_cast<int>(direction[axis]);
      const auto start = static_cast<int>(owned_.lower[axis] - stored_.lower[axis]);
      const auto length = static_cast<int>(owned_.extent[axis]);
      crossings += std::abs(side);
      exists = exists && (side == 0 || has_neighbour(axis, side));
      transfer.direction.push_back(side);
      transfer.extents.push_back(side == 0 ? length : halo_);
      transfer.send_start.push_back(side > 0 ? start + length - halo_ : start);
      transfer.receive_start.push_back(side > 0 ? start + length : start + side * halo_);
    }
    // Mixed derivatives reach across two axes, and nothing across three.
    if (exists && (crossings == 1 || crossings == 2)) {
      transfers.push_back(transfer);
    }
  }
  const std::vector<int> shape(stored_.extent.begin(), stored_.extent.begin() + dimension);
  return ranks.halo_exchange(arrangement_, shape, transfers);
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

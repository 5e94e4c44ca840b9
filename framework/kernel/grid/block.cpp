#include "grid/block.hpp"

#include <cstdlib>

#include "grid/tiles.hpp"

namespace hjlab {
namespace {

std::vector<int> prime_factors_descending(int number) {
  std::vector<int> factors;
  for (int factor = 2; number > 1; ++factor) {
    for (; number % factor == 0; number /= factor) {
      factors.insert(factors.begin(), factor);
    }
  }
  return factors;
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

}  // namespace hjlab

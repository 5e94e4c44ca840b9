#include "restriction.hpp"

namespace hjlab::trust {
namespace {

struct Share {
  std::ptrdiff_t index;
  double weight;
};

/// The one or two fine points that a coarse point lies between, along an axis.
std::vector<Share> sources_of(std::ptrdiff_t index, int axis, const Grid& fine,
                              const Grid& coarse) {
  const std::ptrdiff_t count = fine.box().extent[axis];
  const double place =
      (coarse.coordinate(axis, index) - fine.coordinate(axis, 0)) / fine.spacing()[axis];
  const auto left = static_cast<std::ptrdiff_t>(std::floor(place + 1e-9));
  const double part = place - static_cast<double>(left);
  if (part < 1e-9) {
    return {{left, 1}};
  }
  return {{left, 1 - part}, {(left + 1) % count, part}};
}

using Shares = PerAxis<std::vector<std::vector<Share>>>;

/// Calls `use(point, weight)` for the products of the shares of `from` along each axis.
template <class Use>
void for_each_share(const Shares& shares, const Index& from, int axes, Use use, Index to = {},
                    double weight = 1, int axis = 0) {
  if (axis == axes) {
    use(to, weight);
    return;
  }
  for (const Share& share : shares[axis][from[axis]]) {
    to[axis] = share.index;
    for_each_share(shares, from, axes, use, to, weight * share.weight, axis + 1);
  }
}

}  // namespace

Numbers restricted(const Solution& solution, const Grid& fine, const Grid& coarse) {
  const int dimension = fine.dimension();
  Shares targets;
  for (int axis = 0; axis < dimension; ++axis) {
    targets[axis].resize(fine.box().extent[axis]);
    for (std::ptrdiff_t index = 0; index < coarse.box().extent[axis]; ++index) {
      for (const Share& source : sources_of(index, axis, fine, coarse)) {
        targets[axis][source.index].push_back({index, source.weight});
      }
    }
  }
  Numbers result(coarse.box().size());
  solution.read_in_pieces("phi", [&](std::size_t first, std::span<const double> values) {
    Index point = fine.box().point(first);
    for (const double value : values) {
      for_each_share(targets, point, dimension, [&](const Index& to, double weight) {
        result[coarse.box().offset(to)] += weight * value;
      });
      for (int axis = dimension - 1; axis >= 0 && ++point[axis] == fine.box().extent[axis];
           --axis) {
        point[axis] = 0;
      }
    }
  });
  return result;
}

GridValues restricted(const GridValues& values, const Grid& fine, const Grid& coarse) {
  Shares sources;
  for (int axis = 0; axis < fine.dimension(); ++axis) {
    for (std::ptrdiff_t index = 0; index < coarse.box().extent[axis]; ++index) {
      sources[axis].push_back(sources_of(index, axis, fine, coarse));
    }
  }
  return [values, sources, dimension = fine.dimension()](const Index& point) {
    double sum = 0;
    for_each_share(sources, point, dimension,
                   [&](const Index& from, double weight) { sum += weight * values(from); });
    return sum;
  };
}

}  // namespace hjlab::trust

#include <numeric>

#include "nodes.hpp"

namespace hjlab::level_set {
namespace {

/// The share of a simplex where a linear function is negative, from its values at the vertices:
/// the recurrence of Varsi (1973), which never divides by a difference of like signs.
double negative_share(std::span<const double> vertices) {
  std::array<double, max_dimension + 2> share{1};
  std::size_t last = 0;
  for (const double below : vertices) {
    if (below >= 0) {
      continue;
    }
    last = 0;
    for (const double above : vertices) {
      if (above >= 0) {
        ++last;
        share[last] = (above * share[last] - below * share[last - 1]) / (above - below);
      }
    }
    if (last == 0) {
      return 1;
    }
  }
  return last == 0 ? 0 : share[last];
}

/// The same for a cell. Bit k of a corner's number is its side along axis k. Each order of the axes
/// is a path from the first corner to the last, and so a simplex.
double negative_share_of_cell(std::span<const double> corners, int dimension) {
  const auto [least, most] = std::minmax_element(corners.begin(), corners.end());
  if (*least >= 0 || *most < 0) {
    return *most < 0 ? 1 : 0;
  }
  PerAxis<int> order{};
  std::iota(order.begin(), order.end(), 0);
  double total = 0;
  int simplices = 0;
  do {
    std::array<double, max_dimension + 1> vertices{corners[0]};
    for (int k = 0, corner = 0; k < dimension; ++k) {
      corner |= 1 << order[k];
      vertices[k + 1] = corners[corner];
    }
    total += negative_share(std::span(vertices).first(dimension + 1));
    ++simplices;
  } while (std::next_permutation(order.begin(), order.begin() + dimension));
  return total / simplices;
}

}  // namespace

double enclosed_volume(const Lattice& lattice, std::span<const double> phi) {
  const Nodes nodes(lattice, phi);
  nodes.require_finite(phi, "φ");
  double cells = 0;
  nodes.for_each([&](std::ptrdiff_t at, const NodeIndex& index) {
    // The cell above a last point stands for the half cells at both ends of a cell-centred axis,
    // over which φ is taken as constant. It counts once for each choice of ends.
    int at_wall = 0;
    for (int axis = 0; axis < nodes.dimension; ++axis) {
      at_wall |= nodes.step(index, axis, 1) == 0 ? 1 << axis : 0;
    }
    for (int ends = at_wall; at_wall == 0 || lattice.is_cell_centred; ends = (ends - 1) & at_wall) {
      std::array<std::ptrdiff_t, 1 << max_dimension> offsets;
      offsets[0] = at;
      double size = 1;
      for (int axis = 0; axis < nodes.dimension; ++axis) {
        const std::ptrdiff_t to_first = (ends >> axis & 1) * index[axis] * nodes.stride[axis];
        for (int corner = 0; corner < 1 << axis; ++corner) {
          offsets[corner] -= to_first;
          offsets[corner + (1 << axis)] = offsets[corner] + nodes.step(index, axis, 1);
        }
        size /= 1 + (at_wall >> axis & 1);
      }
      std::array<double, 1 << max_dimension> values;
      const auto corners = std::span(values).first(std::size_t{1} << nodes.dimension);
      for (std::size_t corner = 0; corner < corners.size(); ++corner) {
        corners[corner] = phi[offsets[corner]];
      }
      cells += size * negative_share_of_cell(corners, nodes.dimension);
      if (ends == 0) {
        break;
      }
    }
  });
  return std::accumulate(lattice.spacing.begin(), lattice.spacing.end(), cells, std::multiplies());
}

}  // namespace hjlab::level_set

#include "crossings.hpp"

#include "patch.hpp"

namespace hjlab::level_set {

void require_numbers_for(std::size_t count) {
  if (count >= std::numeric_limits<Number>::max()) {
    throw InputError("the grid must have fewer than 2³² nodes, and fewer edges that φ = 0 cuts");
  }
}

Crossings::Crossings(const Nodes& grid, std::span<const double> values)
    : nodes(grid),
      phi(values),
      is_mask(std::ranges::all_of(phi, [&](double value) { return abs(value) == abs(phi[0]); })) {
  require_numbers_for(phi.size());
  all = nodes.collect<Crossing>([&](std::ptrdiff_t at, const NodeIndex& index, auto& found) {
    for (int axis = 0; axis < nodes.dimension; ++axis) {
      if (const std::ptrdiff_t step = nodes.step(index, axis, 1);
          phi[at] != phi[at + step] && is_cut(at, step)) {
        found.push_back({static_cast<Number>(at), static_cast<std::uint8_t>(axis), 0,
                         phi[at] / (phi[at] - phi[at + step]), infinity});
        if (!is_mask) {
          fit_patch(found.back(), index);
        }
      }
    }
  });
  require_numbers_for(all.size());
}

bool Crossings::is_anchor(std::ptrdiff_t at, const NodeIndex& index) const {
  for (int axis = 0; axis < nodes.dimension; ++axis) {
    if (is_cut(at, nodes.step(index, axis, -1)) || is_cut(at, nodes.step(index, axis, 1))) {
      return true;
    }
  }
  return false;
}

/// After Russo and Smereka (2000): never less than the slope of a cut edge, so that a feature one
/// node thick keeps its size. Differences are central along an axis that is cut, and limited along
/// the others, where they may span a kink.
double Crossings::slope(std::ptrdiff_t at, const NodeIndex& index, const Place& spacing) const {
  double length = 0;
  double steepest = 0;
  for (int axis = 0; axis < nodes.dimension; ++axis) {
    std::array steps{nodes.step(index, axis, -1), nodes.step(index, axis, 1)};
    std::ranges::replace_if(
        steps, [&](auto step) { return std::isnan(phi[at + step]); }, 0);
    const double minus = (phi[at] - phi[at + steps[0]]) / spacing[axis];
    const double plus = (phi[at + steps[1]] - phi[at]) / spacing[axis];
    const double across =
        max(is_cut(at, steps[0]) ? abs(minus) : 0, is_cut(at, steps[1]) ? abs(plus) : 0);
    const double gentler = sign(minus) == sign(plus) ? min(abs(minus), abs(plus)) : 0;
    const bool is_at_wall = steps[0] == 0 || steps[1] == 0;
    length = std::hypot(length, is_at_wall   ? minus + plus
                                : across > 0 ? (minus + plus) / 2
                                             : gentler);
    steepest = max(steepest, across);
  }
  return max(length, steepest);
}

Place Crossings::place(const Crossing& crossing) const {
  Place found{};
  std::ranges::copy(nodes.index(crossing.node), found.begin());
  found[crossing.axis] += crossing.fraction;
  return found;
}

void Crossings::fit_patch(Crossing& crossing, const NodeIndex& index) const {
  // A patch that may be off by more than this, in spacings, lies across a kink or a jump.
  constexpr double most_uncertainty = 0.035;
  constexpr Place by_index{1, 1, 1, 1, 1, 1};
  const int axis = crossing.axis;
  NodeIndex end = index;
  end[axis] = (end[axis] + 1) % nodes.extent[axis];
  const double rise =
      min(slope(crossing.node, index, by_index), slope(nodes.offset(end), end, by_index));
  // Above three dimensions the wider stencil has too many nodes.
  for (int width = 4; width <= (nodes.dimension <= 3 ? Patch::widest : 4); width += 2) {
    // Rounding must not choose between two that are both exact.
    const double most = min(crossing.uncertainty, most_uncertainty) + 1e-12;
    const double uncertainty = Patch(nodes, phi, index, axis, width).uncertainty(most * rise);
    if (uncertainty < infinity) {
      crossing.width = static_cast<std::uint8_t>(width);
      crossing.uncertainty = uncertainty / rise;
    }
  }
  if (crossing.width > 0) {
    crossing.fraction = Patch(nodes, phi, index, axis, crossing.width).root(crossing.fraction);
  }
}

}  // namespace hjlab::level_set

#include "study/interpolation.hpp"

#include <algorithm>
#include <cmath>

namespace hjlab {
namespace {

/// The points of one axis that count, with their weights.
struct AxisStencil {
  std::size_t size = 0;
  std::array<std::size_t, Interpolation::max_degree + 1> index = {};
  std::array<double, Interpolation::max_degree + 1> weight = {};
};

/// `place` is in spacings from the first of `count` points.
AxisStencil axis_stencil(double place, std::ptrdiff_t count, bool is_periodic, int degree) {
  constexpr double rounding = 1e-11;
  place = is_periodic ? std::fmod(place, static_cast<double>(count)) : place;
  place = std::abs(place - std::round(place)) < rounding ? std::round(place) : place;
  const std::ptrdiff_t width = std::min<std::ptrdiff_t>(degree + 1, count);
  std::ptrdiff_t first = static_cast<std::ptrdiff_t>(std::floor(place)) - (width - 1) / 2;
  if (!is_periodic) {
    first = std::clamp<std::ptrdiff_t>(first, 0, count - width);
  }
  AxisStencil stencil;
  for (std::ptrdiff_t j = first; j < first + width; ++j) {
    double weight = 1;
    for (std::ptrdiff_t m = first; m < first + width; ++m) {
      weight *= m == j ? 1 : (place - static_cast<double>(m)) / static_cast<double>(j - m);
    }
    if (weight != 0) {
      stencil.index[stencil.size] = static_cast<std::size_t>((j % count + count) % count);
      stencil.weight[stencil.size++] = weight;
    }
  }
  return stencil;
}

double weighted_sum(std::span<const double> values, std::span<const AxisStencil> stencils,
                    std::span<const std::size_t> shape, std::size_t offset) {
  if (stencils.empty()) {
    return values[offset];
  }
  const AxisStencil& stencil = stencils.front();
  double sum = 0;
  for (std::size_t j = 0; j < stencil.size; ++j) {
    sum += stencil.weight[j] * weighted_sum(values, stencils.subspan(1), shape.subspan(1),
                                            offset * shape.front() + stencil.index[j]);
  }
  return sum;
}

}  // namespace

Interpolation Interpolation::on(const Layout& grid, const Setup& setup) {
  Interpolation between{grid};
  for (int axis = 0; axis < setup.dimension(); ++axis) {
    between.is_periodic[axis] = setup.axes[axis].boundary == Boundary::periodic;
  }
  return between;
}

double Interpolation::value(std::span<const double> values, const Position& x, int degree) const {
  PerAxis<AxisStencil> stencils;
  for (int axis = 0; axis < grid.dimension; ++axis) {
    stencils[axis] =
        axis_stencil((x[axis] - grid.origin[axis]) / grid.spacing[axis],
                     static_cast<std::ptrdiff_t>(grid.shape[axis]), is_periodic[axis], degree);
  }
  const double sum = weighted_sum(values, std::span(stencils).first(grid.dimension), grid.shape, 0);
  // Beside a wall, where φ is infinite, only the nodes round the point can count.
  if (!std::isfinite(sum) && degree > 1) {
    return value(values, x, 1);
  }
  return sum;
}

}  // namespace hjlab

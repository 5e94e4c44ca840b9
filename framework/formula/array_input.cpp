#include "array_input.hpp"

namespace hjlab::formula {

ArrayInput::ArrayInput(NodalArray array, const std::vector<Axis>& axes)
    : array_(std::move(array)),
      values_(array_.values.get(), array_.size()),
      between_{{.dimension = static_cast<int>(axes.size()), .shape = array_.shape}} {
  for (std::size_t k = 0; k < axes.size(); ++k) {
    const Axis& axis = axes[k];
    const bool is_periodic =
        array_.is_periodic.empty() ? axis.boundary == Boundary::periodic : array_.is_periodic[k];
    const std::size_t cells = array_.shape[k] - (is_periodic || array_.is_cell_centred ? 0 : 1);
    const double spacing = (axis.upper - axis.lower) / static_cast<double>(cells);
    between_.is_periodic[k] = is_periodic;
    between_.grid.spacing.push_back(spacing);
    between_.grid.origin.push_back(axis.lower + (array_.is_cell_centred ? spacing / 2 : 0));
    rounding_[k] = between_.rounding(static_cast<int>(k));
  }
}

Position ArrayInput::position(const Points& points, std::size_t point) const {
  Position x{};
  for (int k = 0; k < between_.grid.dimension; ++k) {
    x[k] = points.x[k][point];
  }
  return between_.clamped(x);
}

/// Most points are nodes of the array, and those are looked up a vector at a time.
void ArrayInput::evaluate(const Points& points, double* out) const {
  // Adding it and taking it away rounds to a whole number.
  constexpr double rounder = 0x1.8p52;
  const Layout& grid = between_.grid;
  for (std::size_t first = 0; first < points.count; first += vector_width) {
    Real offset = 0;
    Mask is_off_node{};
    for (int k = 0; k < grid.dimension; ++k) {
      const auto count = static_cast<double>(grid.shape[k]);
      const Real cells = (points.x[k].load(first) - grid.origin[k]) / Real(grid.spacing[k]);
      const Real node = (cells + rounder) - rounder;
      is_off_node =
          is_off_node || !(abs(cells - node) <= rounding_[k] && node >= 0 && node < count);
      offset = offset * count + node;
    }
    for (std::size_t lane = 0; lane < vector_width; ++lane) {
      const std::size_t point = first + lane;
      out[point] = point >= points.count ? out[first]
                   : is_off_node.lanes[lane] != 0
                       ? between_.value(values_, position(points, point), 1)
                       : values_[static_cast<std::ptrdiff_t>(offset[lane])];
    }
  }
}

void ArrayInput::evaluate_slope(const Points& points, int axis, double* out) const {
  // Initial slopes are taken a hair beside the nodes.
  constexpr double hair = 1e-4;
  const double origin = between_.grid.origin[axis], spacing = between_.grid.spacing[axis];
  for (std::size_t point = 0; point < points.count; ++point) {
    Position x = position(points, point);
    const double node = origin + std::round((x[axis] - origin) / spacing) * spacing;
    const bool is_on_node = abs(x[axis] - node) <= hair * spacing;
    x[axis] = is_on_node ? node : x[axis];
    out[point] = between_.slope(values_, x, axis, is_on_node ? 6 : 1);
  }
}

}  // namespace hjlab::formula

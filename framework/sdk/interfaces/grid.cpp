#include "hjlab/grid.hpp"

namespace hjlab {

Grid::Grid(const std::vector<Axis>& axes, const std::vector<std::int64_t>& intervals,
           Centering centering)
    : axes_(axes), intervals_(intervals), centering_(centering) {
  box_.dimension = static_cast<int>(axes.size());
  for (int k = 0; k < dimension(); ++k) {
    box_.extent[k] = intervals[k] + (is_periodic(k) || centering == Centering::cell ? 0 : 1);
    spacing_[k] = (axes[k].upper - axes[k].lower) / static_cast<double>(intervals[k]);
  }
}

double Grid::largest_spacing() const { return *std::max_element(spacing_.begin(), spacing_.end()); }

double Grid::coordinate(int axis, std::ptrdiff_t index) const {
  double x = 0;
  write_coordinates(axis, index, {&x, 1});
  return x;
}

void Grid::write_coordinates(int axis, std::ptrdiff_t first, std::span<double> out) const {
  // Measured from the middle, so that a symmetric domain has exactly symmetric points.
  const auto intervals = static_cast<double>(intervals_[axis]);
  const double start = static_cast<double>(first) + (centering_ == Centering::cell ? 0.5 : 0);
  const double length = axes_[axis].upper - axes_[axis].lower;
  const double middle = (axes_[axis].lower + axes_[axis].upper) / 2;
  for (int i = 0, count = static_cast<int>(out.size()); i < count; ++i) {
    // The division comes last, so that a point at a round number is exactly there.
    out[i] = middle + length * (2 * (start + i) - intervals) / (2 * intervals);
  }
}

std::ptrdiff_t Grid::nearest(int axis, double x) const {
  return std::lround((x - coordinate(axis, 0)) / spacing_[axis]);
}

Layout Grid::layout() const {
  Layout layout{.geometry = Geometry::grid, .dimension = dimension()};
  for (int k = 0; k < dimension(); ++k) {
    layout.shape.push_back(static_cast<std::size_t>(box_.extent[k]));
    layout.origin.push_back(coordinate(k, 0));
    layout.spacing.push_back(spacing_[k]);
  }
  return layout;
}

}  // namespace hjlab

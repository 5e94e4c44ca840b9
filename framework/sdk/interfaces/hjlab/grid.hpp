// Grid: where the points of a uniform grid lie.
#pragma once

#include <cstdint>
#include <vector>

#include "hjlab/box.hpp"
#include "hjlab/problem.hpp"
#include "hjlab/solution.hpp"

namespace hjlab {

enum class Centering { node, cell };

class Grid {
 public:
  Grid(const std::vector<Axis>& axes, const std::vector<std::int64_t>& intervals,
       Centering centering);

  int dimension() const { return box_.dimension; }
  /// All points.
  const Box& box() const { return box_; }
  const Axis& axis(int index) const { return axes_[index]; }
  bool is_periodic(int axis) const { return axes_[axis].boundary == Boundary::periodic; }
  Centering centering() const { return centering_; }
  const PerAxis<double>& spacing() const { return spacing_; }
  double largest_spacing() const;

  /// It may lie outside the domain.
  double coordinate(int axis, std::ptrdiff_t index) const;
  /// Those of the indices from `first` on.
  void write_coordinates(int axis, std::ptrdiff_t first, std::span<double> out) const;
  /// The index of the point nearest to `x` along an axis, inside the grid or not.
  std::ptrdiff_t nearest(int axis, double x) const;
  Layout layout() const;

 private:
  std::vector<Axis> axes_;
  std::vector<std::int64_t> intervals_;
  Centering centering_;
  Box box_;
  PerAxis<double> spacing_{};
};

}  // namespace hjlab

// ArrayInput: an array that a formula reads as a function of x.
#pragma once

#include "hjlab/interpolation.hpp"

namespace hjlab::formula {

/// Multilinear between the nodes, so it stays within their values, and exact on them. Past the
/// outermost nodes of an axis that is not periodic, it is constant.
class ArrayInput {
 public:
  ArrayInput(NodalArray array, const std::vector<Axis>& axes);

  void evaluate(const Points& points, double* out) const;
  /// Between nodes along `axis` it is the interpolant's own slope, and on them, where that jumps,
  /// a difference of up to sixth order.
  void evaluate_slope(const Points& points, int axis, double* out) const;

 private:
  Position position(const Points& points, std::size_t point) const;

  NodalArray array_;
  std::span<const double> values_;
  Interpolation between_;
  PerAxis<double> rounding_{};
};

}  // namespace hjlab::formula

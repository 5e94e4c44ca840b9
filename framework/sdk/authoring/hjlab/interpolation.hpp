// Interpolation: values between the points of a grid, from an array in C order.
#pragma once

#include <span>

#include "hjlab/problem.hpp"
#include "hjlab/solution.hpp"

namespace hjlab {

/// At a point of the grid, both kinds of value are that point's own, even beside an infinite one.
struct Interpolation {
  static constexpr int max_degree = 5;

  Layout grid;
  PerAxis<bool> is_periodic = {};

  static Interpolation on(const Layout& grid, const Setup& setup);

  /// By Lagrange polynomials along each axis, on the points nearest to x. Past the outermost points
  /// they are extrapolated.
  double value(std::span<const double> values, const Position& x, int degree) const;
  /// The derivative of that polynomial along `axis`, where its degree may be 6 too. Along the other
  /// axes it is linear.
  double slope(std::span<const double> values, const Position& x, int axis, int degree) const;
  /// By WENO along each axis (Carlini, Ferretti and Russo 2005): of degree 5 where the values are
  /// smooth, and 3 beside a kink or a face. Past the outermost points it is constant.
  double non_oscillatory(std::span<const double> values, const Position& x) const;
  /// The same at `count` points, several at a time.
  void non_oscillatory(std::span<const double> values, const Fields& x, std::size_t count,
                       double* out) const;

  /// The nearest place that is not past the outermost points.
  Position clamped(Position x) const;
  /// In spacings: how far rounding may have moved a coordinate from its point.
  double rounding(int axis) const;
};

}  // namespace hjlab

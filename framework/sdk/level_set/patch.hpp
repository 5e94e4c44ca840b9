// Patch: the polynomial through φ around one edge of the grid, and the points nearest to its zeros.
#pragma once

#include "../interpolation/lagrange.hpp"
#include "nodes.hpp"

namespace hjlab::level_set {

/// The search for the points of a zero set that are nearest to several nodes, one in each lane.
struct FootSearch {
  /// The nodes, in index coordinates, and whether their feet must lie in the box.
  PerAxis<Real> from;
  Mask stays_in_box;

  /// Where the search ended.
  PerAxis<Real> foot;
  /// NaN unless that is a foot.
  Real distance;
  /// It left the patch, and should go on in another.
  Mask has_strayed;
};

class Patch {
 public:
  static constexpr int widest = 6;

  /// Round the edge from `node` to the next along `axis`. It takes `width` nodes along the edge, an
  /// even number, and one fewer along each other axis, so that it is centred.
  Patch(const Nodes& nodes, std::span<const double> phi, const NodeIndex& node, int axis,
        int width);

  /// A cautious estimate of its error near the edge, in the units of φ, from its highest
  /// differences. Across a kink or a jump they are as large as the first differences. It is ∞ if
  /// it would exceed `most`, or if a value is NaN.
  double uncertainty(double most) const;

  /// Where it is 0 on the edge, from 0 to 1, given the straight line's answer.
  double root(double guess) const;

  /// By Newton's method on the Lagrange conditions (Saye 2014), from a zero at `start`.
  void find_feet(const Place& start, FootSearch& search) const;

 private:
  double largest_difference(int along, const double* values, int axis) const;
  template <int Dimension>
  void find_feet_in(const Place& start, FootSearch& search) const;

  const Nodes& nodes_;
  const double* phi_;
  NodeIndex node_;
  int axis_;
  PerAxis<lagrange::Stencil> stencils_;
};

}  // namespace hjlab::level_set

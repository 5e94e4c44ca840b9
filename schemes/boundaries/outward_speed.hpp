#pragma once

#include "edge_polynomial.hpp"

namespace hjlab {

/// Beside another face, the lines' points can lie outside the domain.
inline ProblemBatch inside_domain(const GhostLines& lines) {
  ProblemBatch inside{lines.problem, lines.setup, lines.scratch, lines.points};
  for (int axis = 0; axis < lines.dimension(); ++axis) {
    const Axis& range = lines.setup.axes[axis];
    const double period = range.boundary == Boundary::periodic ? range.upper - range.lower : 0;
    inside.points.x[axis] = lines.map(
        [&](Real x) {
          x += select(x < range.lower, period, 0) - select(x > range.upper, period, 0);
          return min(max(x, range.lower), range.upper);
        },
        lines.points.x[axis]);
  }
  return inside;
}

/// The speed along the outward normal: the lesser of those for the last slope and the quartic's.
inline Field outward_speed(const GhostLines& lines, const ProblemBatch& inside) {
  const auto phi = nearest(lines.phi);
  const Reading face = slope_at(-lines.offset);
  double* plain = lines.scratch.take();
  double* sharp = lines.scratch.take();
  for (std::size_t line = 0; line < lines.points.count; line += vector_width) {
    const EdgePolynomial quartic(phi, line, 4);
    const Real last = quartic.read(face, 1), trust = quartic.trust(cells_along(lines));
    (inward_rate(lines) * last).store(plain + line);
    (inward_rate(lines) * blended(last, quartic.read(face), trust)).store(sharp + line);
  }
  const auto speed_for = [&](Field slope) {
    Fields p = lines.gradient;
    p[lines.axis] = slope;
    return inside.speed(p, lines.axis);
  };
  return lines.map([side = double(lines.side)](Real a, Real b) { return min(side * a, side * b); },
                   speed_for(plain), speed_for(sharp));
}

}  // namespace hjlab

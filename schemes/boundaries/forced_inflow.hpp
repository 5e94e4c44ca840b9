// Inflow is forced where characteristics enter whatever the slope across the face, as in a current
// that nothing can swim against. No ghost values can keep data from entering there.
#pragma once

#include "hjlab/boundary_condition.hpp"

namespace hjlab {

/// 1 on the lines where inflow is forced, among those where `enters` is 1, and else 0. The result
/// is uniform if there is none.
inline Field forced_inflow(const GhostLines& lines, const ProblemBatch& inside, Field enters) {
  const auto has_any = [&](Field flags) {
    for (std::size_t line = 0; line < lines.points.count; ++line) {
      if (flags[line] != 0) {
        return true;
      }
    }
    return false;
  };
  // A convex or concave H has its extreme speeds at the steepest slopes. The others test any H.
  constexpr double steep = 1e20;
  const double per_step = 1 / lines.spacing[lines.axis];
  const std::array<std::array<double, 2>, 7> constants_and_factors{
      {{steep, 0}, {-steep, 0}, {0, 0}, {0, 1}, {0, -1}, {0, 3}, {0, -3}}};
  Field forced = enters;
  for (const auto& [constant, factor] : constants_and_factors) {
    if (!has_any(forced)) {
      return {};
    }
    Fields p = lines.gradient;
    p[lines.axis] = lines.map([a = lines.side * constant, b = factor * per_step](
                                  Real edge, Real next) { return a + b * (edge - next); },
                              lines.phi[0], lines.phi[1]);
    forced = lines.map([side = double(lines.side)](
                           Real so_far, Real v) { return select(side * v < 0, so_far, 0); },
                       forced, inside.speed(p, lines.axis));
  }
  return has_any(forced) ? forced : Field();
}

}  // namespace hjlab

#pragma once

#include <numeric>

#include "hjlab/method.hpp"

namespace hjlab::triangles {

/// On a mesh, `outflow` mirrors φ where characteristics would enter. For a front, which can move
/// both ways across a wall, that is right only if its speed is the same in every direction.
inline std::vector<RunWarning> oblique_front_doubts(const Method& method) {
  if (method.reconstructor.traits().geometry == Geometry::grid ||
      method.setup.shape == Shape::radial) {
    return {};
  }
  Scratch scratch;
  ProblemBatch middle{method.problem,
                      method.setup,
                      scratch,
                      {.dimension = 2, .count = 1, .t = method.setup.start_time, .spacing = 1}};
  for (const int axis : {0, 1}) {
    const Axis& range = method.setup.axes[axis];
    middle.points.x[axis] = scratch.uniform(std::midpoint(range.lower, range.upper));
  }
  const auto moves_both_ways = [&](int axis) {
    const auto direction = [&](double slope) {
      Fields p;
      p[axis] = scratch.uniform(slope);
      return sign(middle.speed(p, axis)[0]);
    };
    constexpr double tiny = 1e-100;
    return direction(tiny) * direction(-tiny) < 0;
  };
  if (!moves_both_ways(0) && !moves_both_ways(1)) {
    return {};
  }
  return {{"oblique-front",
           "H depends on the direction of ∇φ, and on a mesh a front can then run too fast along an "
           "outflow wall; keep fronts away from it, or use a grid"}};
}

}  // namespace hjlab::triangles

#include "hjlab/method.hpp"

#include <algorithm>

namespace hjlab {

std::vector<const BoundaryCondition*> Method::boundaries() const {
  std::vector<const BoundaryCondition*> all;
  for (int axis = 0; axis < setup.dimension(); ++axis) {
    all.insert(all.end(), faces[axis].begin(), faces[axis].end());
  }
  for (const auto& group : groups) {
    all.push_back(group.second);
  }
  return all;
}

bool Method::has_boundary_that(bool BoundaryTraits::*trait) const {
  return std::ranges::any_of(boundaries(), [&](const auto* face) { return face->traits().*trait; });
}

std::vector<FixedPoint> Method::pinned_points(const Layout& layout) const {
  std::vector<FixedPoint> all;
  for (const Modifier* modifier : modifiers) {
    const std::vector<FixedPoint> its = modifier->pinned_points(problem, layout);
    all.insert(all.end(), its.begin(), its.end());
  }
  return all;
}

bool gradient_can_grow(const Method& method) {
  const Setup& setup = method.setup;
  bool can_grow = method.traits.uses_x || method.traits.uses_phi || !setup.fixed_points.empty() ||
                  !setup.sources.empty();
  for (const Modifier* modifier : method.modifiers) {
    const ModifierTraits traits = modifier->traits();
    can_grow = can_grow || traits.steepens;
  }
  return can_grow || method.has_boundary_that(&BoundaryTraits::steepens);
}

bool ignores_boundary_value(const Method& method) {
  return method.setup.gives_boundary_value &&
         !method.has_boundary_that(&BoundaryTraits::takes_value);
}

std::string implied_boundary(Boundary boundary) {
  constexpr std::array names{"periodic", "extrapolate", "dirichlet", "away-from-zero"};
  return names.at(static_cast<std::size_t>(boundary));
}

Words implied_modifiers(const Setup& setup) {
  Words names;
  if (setup.tube) {
    names.emplace_back("tube");
  }
  if (!setup.fixed_points.empty() || !setup.sources.empty()) {
    names.emplace_back("fixed-points");
  }
  return names;
}

std::string implied_limiter(const Setup& setup, bool a_face_needs_one, Geometry geometry) {
  const bool has_spikes = a_face_needs_one || !setup.fixed_points.empty() || !setup.sources.empty();
  return geometry == Geometry::grid && has_spikes ? "near-pinned" : no_limiter;
}

Boundary nearest_boundary(const BoundaryTraits& traits) {
  if (traits.is_periodic) {
    return Boundary::periodic;
  }
  return traits.takes_value ? Boundary::dirichlet : Boundary::extrapolate;
}

}  // namespace hjlab

// Method: a problem with the plugins and settings that solve it.
#pragma once

#include "hjlab/boundary_condition.hpp"
#include "hjlab/integrator.hpp"
#include "hjlab/limiter.hpp"
#include "hjlab/modifier.hpp"

namespace hjlab {

class Discretisation;
class Driver;

struct Method {
  const Problem& problem;
  const Reconstructor& reconstructor;
  const NumericalHamiltonian& hamiltonian;
  const Integrator& integrator;
  Setup setup = problem.setup();
  Traits traits = problem.traits();
  double cfl = 0.6;
  double step_power = 1;
  /// A fixed step, or 0 to let the driver choose.
  double step = 0;
  double max_step = infinity;

  /// The lower and the upper face of each axis.
  PerAxis<std::array<const BoundaryCondition*, 2>> faces = {};
  /// On a mesh, by the name of a group of edges.
  std::vector<std::pair<std::string, const BoundaryCondition*>> groups = {};
  /// Null for none.
  const Limiter* limiter = nullptr;
  std::vector<const Modifier*> modifiers = {};
  const Driver* driver = nullptr;
  const Discretisation* discretisation = nullptr;

  /// `side` is −1 or 1.
  const BoundaryCondition& face(int axis, int side) const { return *faces[axis][side > 0 ? 1 : 0]; }
  /// Those of all faces and groups.
  std::vector<const BoundaryCondition*> boundaries() const;
  /// Whether one of those has this trait.
  bool has_boundary_that(bool BoundaryTraits::*trait) const;
  /// Those of all modifiers.
  std::vector<FixedPoint> pinned_points(const Layout& layout) const;
};

/// If not, the exact solution keeps the range of its gradient.
bool gradient_can_grow(const Method& method);

/// Whether the user gave a boundary value that no face takes, and what to say then.
bool ignores_boundary_value(const Method& method);
inline constexpr const char* unused_boundary_value =
    R"(problem.boundary_value: no boundary is "dirichlet" or "inflow")";

/// The names of the plugins that a Setup asks for.
std::string implied_boundary(Boundary boundary);
Words implied_modifiers(const Setup& setup);
std::string implied_limiter(const Setup& setup, bool a_face_needs_one, Geometry geometry);
inline constexpr const char* no_limiter = "none";
inline constexpr const char* default_driver = "marching";
/// The one of a Setup's boundaries that is most like a plugin.
Boundary nearest_boundary(const BoundaryTraits& traits);

}  // namespace hjlab

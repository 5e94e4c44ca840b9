// Plugins by their names, and those that serve where a run names none.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "hjlab/parameters.hpp"

namespace hjlab {

/// A plugin, by its name. Each value must have the type of its parameter.
struct Named {
  std::string name = {};
  std::vector<std::pair<std::string, Value>> parameters = {};
};

/// The one table of defaults. Boundaries, the limiter and some modifiers follow from the problem;
/// see method.hpp.
namespace default_choice {

struct ForGeometry {
  const char* discretisation;
  const char* reconstructor;
  const char* hamiltonian;
};
inline constexpr ForGeometry on_grid{"method-of-lines", "weno5-z", "local-lax-friedrichs"};
inline constexpr ForGeometry on_mesh{"triangles", "chweno4-tri", "abgrall"};
inline constexpr const char* integrator = "ssp-rk3";
inline constexpr const char* mesh_source = "gmsh";
inline constexpr double cfl = 0.6;

}  // namespace default_choice
}  // namespace hjlab

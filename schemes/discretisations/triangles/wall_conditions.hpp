#pragma once

#include "hjlab/method.hpp"
#include "mesh.hpp"

namespace hjlab::triangles {

/// One for each side of Mesh::boundary().
using WallConditions = std::vector<const BoundaryCondition*>;

/// A wall takes the condition of its group, or else of the box's face whose normal is nearest its
/// own. Throws InputError, with the reason, if the groups or the conditions do not fit the mesh.
WallConditions wall_conditions(const Mesh& mesh, const Method& method,
                               bool groups_cover_all = false);

}  // namespace hjlab::triangles

#include "wall_conditions.hpp"

#include <algorithm>

#include "hjlab/text.hpp"

namespace hjlab::triangles {
namespace {

const std::vector<Id>& sides_of_group(const Mesh& mesh, const std::string& name) {
  const auto group = mesh.groups.find(name);
  if (group == mesh.groups.end()) {
    Words names;
    for (const auto& known : mesh.groups) {
      names.push_back(known.first);
    }
    throw InputError("the mesh has no group of edges named \"" + name + "\"; it has " +
                     (names.empty() ? "no groups" : join(names, ", ")));
  }
  if (group->second.empty()) {
    throw InputError("the group \"" + name + "\" has no edge on the boundary");
  }
  return group->second;
}

const BoundaryCondition& nearest_face(const Method& method, Point normal) {
  int axis = abs(normal.x) >= abs(normal.y) ? 0 : 1;
  axis = method.setup.axes[axis].boundary == Boundary::periodic ? 1 - axis : axis;
  return method.face(axis, normal[axis] > 0 ? 1 : -1);
}

}  // namespace

WallConditions wall_conditions(const Mesh& mesh, const Method& method, bool groups_cover_all) {
  const std::vector<Id> walls = mesh.boundary();
  WallConditions conditions(walls.size());
  for (const auto& [name, condition] : method.groups) {
    for (const Id side : sides_of_group(mesh, name)) {
      if (mesh.opposite[side] != no_id) {
        throw InputError("the group \"" + name + "\" lies on a periodic boundary");
      }
      const BoundaryCondition*& chosen =
          conditions[std::ranges::lower_bound(walls, side) - walls.begin()];
      if (chosen != nullptr && chosen != condition) {
        throw InputError(mesh.name(side / 3) + " has an edge in \"" + name +
                         "\" and in another group that has a boundary condition");
      }
      chosen = condition;
    }
  }
  for (std::size_t n = 0; n < walls.size(); ++n) {
    const Segment edge = mesh.segment(walls[n]);
    if (conditions[n] == nullptr && groups_cover_all) {
      throw InputError("the boundary edge at " + point_text(edge.at(0.5)) +
                       " is in none of the groups that have a boundary condition");
    }
    conditions[n] = conditions[n] != nullptr ? conditions[n] : &nearest_face(method, edge.normal());
    if (conditions[n]->wall_rule() == nullptr) {
      throw InputError("the boundary " + conditions[n]->plugin_name() +
                       " cannot serve the edge of a mesh");
    }
  }
  return conditions;
}

}  // namespace hjlab::triangles

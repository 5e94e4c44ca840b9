// Domain: where a run's points lie, on a grid or on a mesh.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>

#include "hjlab/grid.hpp"
#include "hjlab/mesh_source.hpp"

namespace hjlab {

using GridValues = std::function<double(const Index&)>;

struct Domain {
  /// Along each axis of a grid. Empty for the problem's.
  std::vector<std::int64_t> intervals = {};
  Centering centering = Centering::node;
  /// [lower, upper] along each axis. Empty for the problem's.
  Ranges box = {};
  /// If set, it gives φ₀ on the grid, in place of the problem's. It may throw InputError.
  std::function<GridValues(const Grid&)> initial = {};

  /// Triangles, in place of a grid.
  std::shared_ptr<const MeshData> mesh = {};
  /// How often every triangle is split in four.
  int refinements = 0;
  /// Where the mesh is from, for messages.
  std::string mesh_origin = "the mesh";
  /// If not, an edge in none of the method's groups takes the condition of the nearest face.
  bool groups_cover_all = false;

  Geometry geometry() const { return mesh ? Geometry::triangles : Geometry::grid; }
  /// As results report it: the intervals, or the number of triangles.
  std::vector<std::int64_t> resolution() const {
    return mesh ? std::vector<std::int64_t>{std::ssize(mesh->triangles) << (2 * refinements)}
                : intervals;
  }
  Grid grid(const Setup& setup) const { return {setup.axes, intervals, centering}; }
};

}  // namespace hjlab

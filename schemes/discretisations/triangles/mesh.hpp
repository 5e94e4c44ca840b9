// Mesh: triangles that run anticlockwise, in an order that keeps neighbours close in memory.
#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "hjlab/mesh_source.hpp"
#include "hjlab/plane.hpp"
#include "hjlab/solution.hpp"

namespace hjlab::triangles {

using Id = std::uint32_t;
inline constexpr Id no_id = ~Id{0};
/// Ids must also count the values that the sweep keeps for each cell.
inline constexpr double max_cells = 7e7;

/// Side 3c + e is edge e of cell c, from its vertex e to the next.
struct Mesh {
  /// Throws InputError, naming the element, for data that are not such a mesh.
  explicit Mesh(const MeshData& data);

  Id size() const { return static_cast<Id>(cells.size()); }
  Triangle triangle(Id cell) const {
    return {{vertices[cells[cell][0]], vertices[cells[cell][1]], vertices[cells[cell][2]]}};
  }
  Id first_vertex(Id side) const { return cells[side / 3][side % 3]; }
  Id last_vertex(Id side) const { return cells[side / 3][(side + 1) % 3]; }
  Segment segment(Id side) const {
    return {vertices[first_vertex(side)], vertices[last_vertex(side)]};
  }
  double area() const;
  /// The sides that have none opposite, in rising order.
  std::vector<Id> boundary() const;
  /// "element 7": the one in the source that the cell is, or is a part of.
  std::string name(Id cell) const;

  /// Splits each triangle into four.
  void refine();
  Layout layout() const;

  std::vector<Point> vertices;
  std::vector<std::array<Id, 3>> cells;
  /// For each side, the other cell's side along the same edge, or no_id on the boundary.
  std::vector<Id> opposite;
  /// The sides on the boundary, periodic or not, that each of the source's groups holds.
  std::map<std::string, std::vector<Id>> groups;

 private:
  std::vector<std::uint64_t> element_numbers_;
  int refinements_ = 0;
};

}  // namespace hjlab::triangles

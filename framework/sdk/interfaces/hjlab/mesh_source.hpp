// MeshSource: reads or makes a mesh. The discretisation checks, orients, orders and refines it.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "hjlab/problem.hpp"

namespace hjlab {

/// Nodes and triangles under the numbers that their file gives them, which messages quote.
struct MeshData {
  struct Node {
    std::uint64_t number;
    double x, y, z;
  };
  struct Triangle {
    std::uint64_t number;
    std::array<std::uint64_t, 3> nodes;
  };

  /// Named edges, by which a manifest chooses boundary conditions. Each is a pair of nodes.
  struct Group {
    std::string name;
    std::vector<std::array<std::uint64_t, 2>> edges;
  };

  std::vector<Node> nodes;
  std::vector<Triangle> triangles;
  std::vector<Group> groups = {};
};

/// Both members throw InputError with the cause; the host adds the file's name.
class MeshSource : public Plugin {
 public:
  static constexpr Kind kind = Kind::mesh_source;

  virtual MeshData read(const std::string& file) const = 0;
  /// Meshes a box with edges of about `size`. The two sides of a periodic axis must match.
  /// Its groups are left, right, bottom and top.
  virtual MeshData generate(const Axis& x, const Axis& y, double size) const = 0;
};

}  // namespace hjlab

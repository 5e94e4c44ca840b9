// Patches: the ten cells around each cell, across periodic seams and into mirror images beyond the
// boundary.
#pragma once

#include "hjlab/triangle_reconstructor.hpp"
#include "mesh.hpp"

namespace hjlab::triangles {

/// A cell or a ghost, where another cell sees it. Ghosts are numbered after the cells.
struct Placed {
  Id id;
  Triangle shape;
};

/// The mirror image of a cell, or of another ghost, in a boundary side.
struct Ghost {
  Id source;
  /// How far the source's barycentre lies inside the side's line.
  double depth;
  Triangle shape;
};

class Patches {
 public:
  /// Each boundary side mirrors its own cell and then that cell's two other neighbours.
  static constexpr Id ghosts_per_side = 3;

  explicit Patches(const Mesh& mesh);

  /// Throws InputError if the mesh is too coarse for it.
  std::array<Placed, patch_size> around(Id cell) const;
  Placed neighbour(Id side) const;
  /// The cell, and the nearest ones inside the mesh: ten in all, if it has as many.
  std::vector<Placed> nearest_cells(Id cell) const;

  /// In rising order.
  const std::vector<Id>& boundary() const { return boundary_; }
  Id place_on_boundary(Id side) const;
  const std::vector<Ghost>& ghosts() const { return ghosts_; }

 private:
  Placed ghost(Id side, Id which) const;
  /// The neighbour across `side` of a cell that lies where `from` says.
  Placed neighbour(Id side, const Placed& from) const;
  void replace_repeats(std::array<Placed, patch_size>& patch) const;

  const Mesh& mesh_;
  std::vector<Id> boundary_;
  std::vector<Ghost> ghosts_;
};

}  // namespace hjlab::triangles

// Which sides of a mesh belong together. Each function throws InputError, naming the elements.
#pragma once

#include "mesh.hpp"

namespace hjlab::triangles {

/// Mesh::opposite, from the vertices that cells share.
std::vector<Id> pair_shared_edges(const Mesh& mesh);

/// Refuses cells that touch without sharing an edge, which would pass for a boundary.
void require_no_slits(const Mesh& mesh);

/// Joins the two sides of each periodic axis by their coordinates, and removes the rounding by
/// which they differ.
void pair_periodic_edges(Mesh& mesh, const std::vector<Axis>& axes);

}  // namespace hjlab::triangles

// CellGeometry: what the sweep needs of each cell's shape, computed once.
#pragma once

#include "cell_table.hpp"
#include "hjlab/triangle_stage.hpp"
#include "patches.hpp"

namespace hjlab::triangles {

class CellGeometry {
 public:
  /// In place of a Gauss point.
  static constexpr int barycentre = gauss_points;

  using Entry = TriangleStage::Shape;
  static constexpr int entries = TriangleStage::shapes_per_edge;
  static constexpr int rows = 3 * entries + 2 * (barycentre + 1);

  CellGeometry(const Mesh& mesh, const Patches& patches, Upwinding upwinding);

  const double* of_edge(const Chunk& chunk, int edge, Entry entry) const {
    return table_.row(chunk, edge_row(edge, entry));
  }
  /// A Gauss point, or the barycentre, of each cell of the chunk.
  Points points(const Chunk& chunk, int point, double t) const;

  double area() const { return area_; }
  /// √(area / cells)
  double spacing() const { return spacing_; }
  /// What the step goes by. That of a cell with stiff sectors counts for less.
  double least_inradius() const { return least_inradius_; }

 private:
  static int edge_row(int edge, Entry entry) { return edge * entries + entry; }
  static int point_row(int point, int axis) { return 3 * entries + 2 * point + axis; }
  void write(std::size_t slot, const Triangle& shape, const std::array<Point, 3>& rays);

  CellTable table_;
  double area_ = 0;
  double spacing_ = 0;
  double least_inradius_ = infinity;
};

}  // namespace hjlab::triangles

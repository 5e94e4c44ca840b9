// GhostFiller: hands the grid lines that meet a face to its boundary plugin, and stores the ghosts.
#pragma once

#include <deque>

#include "grid/block.hpp"
#include "grid/tile_points.hpp"
#include "hjlab/grid_evolution.hpp"

namespace hjlab {

/// One component of a state at one stage. Component 0 is φ.
struct Component {
  const double* state;
  int index;
  const StageTime& stage;
};

/// How many layers of `box` lie beyond a face; 0 on a periodic axis.
inline std::ptrdiff_t ghost_layers(const Grid& grid, const Box& box, int axis, int side) {
  const std::ptrdiff_t beyond =
      side < 0 ? -box.lower[axis] : box.upper(axis) - grid.box().upper(axis);
  return beyond <= 0 || grid.is_periodic(axis) ? 0 : beyond;
}

/// Copies into `out`, a C-order array of `box`, all but the points beyond a face.
void copy_from_state(const Grid& grid, const Block& block, const double* array, const Box& box,
                     double* out);

/// What a face's plugin is told, apart from the points. `derivative_axis` is negative for φ.
FaceLines face_lines(const Grid& grid, const Method& method, Scratch& scratch, int axis, int side,
                     const StageTime& stage, int derivative_axis);

class GhostFiller {
 public:
  GhostFiller(const Grid& grid, const Block& block, const Method& method);

  /// Lets `evolution` make the ghosts of the components beside φ.
  void serve(const GridEvolution& evolution);

  bool reflects(int axis, int side) const { return traits(axis, side).reflects; }
  /// The axis whose ghosts of this component are made from φ, or −1. They must be made first, for
  /// a plugin is given no true φ beyond the other faces.
  int leading_axis(int component) const;
  /// `box`, grown inwards from each face that it passes until the plugin has what it reads.
  Box with_inner_points(const Box& box) const;
  /// Fills the ghosts beyond one face in `values`, a C-order array of `box`.
  void fill(const Component& component, const Box& box, double* values, int axis, int side);

 private:
  /// For a plugin that reads the solution: φ from the face inwards, and its slopes along the face.
  struct SolutionLayers {
    std::vector<const double*> phi;
    Fields gradient;
  };

  const BoundaryTraits& traits(int axis, int side) const { return traits_[axis][side > 0 ? 1 : 0]; }
  int inner_points(const Box& box, int axis, int side) const;
  Box copy_solution(const double* state, const Box& face, int axis, int side);
  SolutionLayers solution_layers(const double* state, const Box& face, int axis, int side);
  /// An array for the points of `face`, until the next fill().
  double* take_layer(const Box& face);
  const double* copy_layer(const Box& face, const double* corner, const Index& strides);

  const Grid& grid_;
  const Block& block_;
  const Method& method_;
  PerAxis<std::array<BoundaryTraits, 2>> traits_;
  const GridEvolution* evolution_ = nullptr;
  std::vector<int> derivative_axes_{-1};
  TilePoints face_points_;
  Scratch scratch_;
  /// φ beside the face, for a plugin that reads the solution.
  Buffer solution_;
  std::deque<Buffer> layers_;
  std::size_t layers_taken_ = 0;
};

}  // namespace hjlab

// Sweep: one stage, in two passes over the chunks of a mesh. trace() has each cell reconstructed
// and keeps its values on its edges; advance() has those of neighbours joined into rates.
#pragma once

#include <functional>

#include "cell_geometry.hpp"
#include "hjlab/discretisation.hpp"
#include "hjlab/triangle_hamiltonian.hpp"
#include "walls.hpp"

namespace hjlab::triangles {

class Sweep {
 public:
  Sweep(const Mesh& mesh, const Method& method);

  /// All that a Sweep keeps for a cell.
  static double bytes_per_cell(const Method& method);

  const CellGeometry& geometry() const { return geometry_; }
  Walls& walls() { return walls_; }
  Upwinding upwinding() const { return upwinding_; }
  /// A state holds φ, ū and v̄, this far apart.
  std::size_t component_stride() const { return component_stride_; }

  /// Runs `work` for every chunk, on all threads.
  void on_chunks(const std::function<void(const Chunk&, Scratch&)>& work);
  /// The thread that on_chunks() gives this scratch to.
  int worker_of(const Scratch& scratch) const {
    return static_cast<int>(&scratch - scratches_.data());
  }

  /// Returns the range of the gradients that it reconstructs.
  GradientRange trace(const double* state, double t);
  /// These two need the traces of the same state and time.
  void advance(const double* state, double t, const Dissipation& alpha, const StageUpdate& update);
  /// A gradient or a problem's field at the barycentres.
  Field derive(Quantity quantity, const double* state, double t, const Chunk& chunk,
               Scratch& scratch) const;

 private:
  struct Stage;

  void link_sides();
  void fit_patches();
  /// Returns GroupState::spread.
  Point load(const double* state);
  void reconstruct(const Chunk& chunk, Point spread) const;
  void write_fluxes(const Chunk& chunk, double t, Scratch& scratch) const;
  GradientRange range_of(const Chunk& chunk) const;
  void advance(const Stage& stage, const Chunk& chunk, Scratch& scratch) const;

  Fields centre_gradient(const ProblemBatch& batch, const Chunk& chunk) const;
  HessianFields hessian(const Chunk& chunk, int point) const;
  /// h − G, as the modifiers leave it.
  Field completed(const ProblemBatch& batch, Field h, const Fields& gradient, const Chunk& chunk,
                  int point) const;
  std::byte* stored(std::size_t cell) const;

  const Mesh& mesh_;
  const Method& method_;
  const TriangleReconstructor& reconstructor_;
  std::vector<const Modifier*> rate_modifiers_;
  Upwinding upwinding_;
  std::size_t component_stride_;
  Patches patches_;
  CellGeometry geometry_;
  Walls walls_;
  bool wants_phi_;
  CellTable traces_;

  std::size_t stored_bytes_;
  Buffer stored_;
  std::vector<std::array<Id, patch_size>> members_;
  /// [chunk][edge][cell]: where the traces of the side opposite begin.
  std::vector<Id> outside_;
  /// A copy of the state that is quick to gather from, followed by the ghosts.
  std::vector<CellState> states_;
  std::vector<GradientRange> ranges_;
  std::vector<Scratch> scratches_;
};

}  // namespace hjlab::triangles

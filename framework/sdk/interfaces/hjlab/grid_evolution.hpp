// GridEvolution: what a grid reconstructor evolves beside φ, with its initial values, ghosts and
// rates. Each thread of a run has its own, so it may keep buffers.
#pragma once

#include <functional>

#include "hjlab/grid.hpp"
#include "hjlab/method.hpp"

namespace hjlab {

/// The kernel's services to one thread. Component 0 is φ.
class TileAccess {
 public:
  static constexpr int slots = 3;

  virtual ~TileAccess() = default;

  virtual const Method& method() const = 0;
  virtual const Grid& grid() const = 0;
  /// The part of the grid that this rank stores. A view that leaves it is a copy.
  virtual const Box& stored() const = 0;

  /// A component of the stage's state on a box, with its ghosts. The box may pass the tile by the
  /// reconstructor's halo, along two axes at most. The view lasts until its slot is used again.
  virtual View view(int slot, int component, const Box& box) = 0;
  /// The same, but always a copy in C order.
  virtual const double* copy(int slot, int component, const Box& box) = 0;
  /// Calls `use(batch, offset in the box)` for the points of any box, at the stage's time.
  virtual void for_each_batch(const Box& box,
                              const std::function<void(const ProblemBatch&, std::size_t)>& use) = 0;
};

/// What a stage knows of the whole grid, as in a Batch.
struct StageRanges {
  FieldBox global_box;
  PerAxis<double> global_speed;
};

class GridEvolution {
 public:
  virtual ~GridEvolution() = default;

  /// For each component from 1 on, the axis along which it is a derivative of φ. Boundaries and
  /// modifiers treat it as that derivative.
  virtual std::vector<int> derivative_axes() const = 0;
  /// Whether it reads `global_speed`.
  virtual bool needs_global_speed() const { return false; }

  /// A component's initial values, from the problem's.
  virtual Field initial(const ProblemBatch& batch, int component) = 0;
  /// The same where φ is only known at the grid's points: by default, a central difference.
  /// `is_mean` is the reconstructor's trait `cell_means`.
  virtual double initial_from_values(const Grid& grid,
                                     const std::function<double(const Index&)>& phi,
                                     const Index& point, int axis, bool is_mean);
  virtual void fill_ghosts(const BoundaryCondition& boundary, const GhostLines& lines) const {
    boundary.fill_ghosts(lines);
  }

  /// Adds to `lines` what reconstruct() needs beyond the slopes of φ.
  virtual void supply(const Box& tile, int axis, Tile& lines) = 0;
  /// Comes once for a tile in a stage, after reconstruct() and before rates().
  virtual void prepare_rates(const Box& tile, const StageRanges& ranges) = 0;
  /// Sets `rates[k]` so that component k + 1 has the derivative −rates[k] in time, for the batch
  /// that starts at point `in_tile` of the tile.
  virtual void rates(const Batch& batch, std::size_t in_tile, std::span<Field> rates) = 0;
};

}  // namespace hjlab

// TileWorker: one thread's fused pass over a tile: reconstruct, then Ĥ, then the stage update.
#pragma once

#include "grid/lookahead_plan.hpp"
#include "grid/published.hpp"
#include "grid/tile_derivatives.hpp"
#include "hjlab/central_differences.hpp"
#include "hjlab/discretisation.hpp"
#include "hjlab/pointwise.hpp"
#include "hjlab/stage_update.hpp"

namespace hjlab {

/// What all tiles of one stage share.
struct GridStage {
  const double* input;
  const StageTime& time;
  const GradientRange& range;
  PerAxis<double> global_speed;
  const StageUpdate& update;
};

class TileWorker final : public TileAccess {
 public:
  TileWorker(const Grid& grid, const Block& block, const Method& method,
             std::span<const Index> pinned_nodes, const StoredTermArrays* stored_terms);

  void advance(const GridStage& stage, const Box& tile);
  /// Reconstructs, and widens `found_range`.
  void measure(const double* state, double t, const Box& tile);
  /// Widens `found_speeds`.
  void measure_speeds(const double* state, double t, const GradientRange& range, const Box& tile,
                      IncludeLimits include_limits);
  /// A gradient or a problem's field on the tile, in C order, until the next call.
  const double* derive(Quantity quantity, const double* state, double t, const Box& tile);
  /// The same for what a scheme publishes.
  const double* publish(const PublishedField& field, const double* state, double t,
                        const GradientRange& range, const PerAxis<double>& speed, const Box& tile);

  /// Chooses what view() and copy() read.
  void look_at(const double* state, const StageTime& stage) {
    state_ = state;
    stage_ = stage;
  }
  /// On the tile, in C order, until the next call.
  OneSided one_sided(const double* state, const StageTime& stage, const Box& tile);
  /// Writes G on the tile to `out`, which is laid out as the state is.
  void write_second_order(const double* state, const StageTime& stage, const Box& tile,
                          double* out);

  /// Null if the reconstructor evolves φ alone.
  GridEvolution* evolution() const { return evolution_.get(); }

  const Method& method() const override { return method_; }
  const Grid& grid() const override { return grid_; }
  const Box& stored() const override { return block_.stored(); }
  View view(int slot, int component, const Box& box) override;
  const double* copy(int slot, int component, const Box& box) override;
  void for_each_batch(const Box& box,
                      const std::function<void(const ProblemBatch&, std::size_t)>& use) override;

  GradientRange found_range;
  PerAxis<double> found_speeds{};
  TilePoints points;
  Scratch scratch;

 private:
  void reconstruct(const double* state, const StageTime& stage, const Box& tile,
                   const PerAxis<Lookahead>& lookahead = {});
  Batch batch_for(const GradientRange& range, const PerAxis<double>& speed);
  Field with_second_order(const Batch& batch, Field hamiltonian, std::size_t in_tile) const;

  const Grid& grid_;
  const Block& block_;
  const Method& method_;
  const StoredTermArrays* stored_terms_;
  Needs needs_;
  std::vector<const Modifier*> rate_modifiers_;
  GhostFiller ghosts_;
  std::array<Window, slots> windows_;
  TilePoints other_points_;
  TileDerivatives derivatives_;
  CentralDifferences central_;
  LookaheadPlan lookahead_;
  std::unique_ptr<GridEvolution> evolution_;
  std::vector<Field> rates_;
  Buffer derived_;
  /// What view() and copy() read.
  const double* state_ = nullptr;
  StageTime stage_;
};

}  // namespace hjlab

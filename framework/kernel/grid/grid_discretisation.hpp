// GridDiscretisation: assigns the tiles of one rank's block to threads.
#pragma once

#include <deque>
#include <functional>
#include <optional>

#include "grid/initial_data.hpp"
#include "grid/pinned_faces.hpp"
#include "hjlab/known_speeds.hpp"

namespace hjlab {

/// How far a method reads from a point, along each axis.
int halo_of(const Method& method);
/// The values per point in a state.
int components_of(const Grid& grid, const Method& method);

/// Members that are not const are collective: every rank of the run calls them, and a failure on
/// one throws RunFailure on all. Rank 0 gets what is read, and every rank passes what is written.
class GridDiscretisation final : public Semidiscretisation {
 public:
  GridDiscretisation(const Grid& grid, const Method& method, const Communicator& ranks,
                     GridValues initial = nullptr);

  void initialise(double* state) override;
  void restart_from_phi(double* state) override;
  void measure(double* state, double t) override;
  void evaluate(double* input, const StageTime& time, const StageUpdate& update) override;
  void pin(double* state, double t) override;
  void for_each_batch(double t, const BatchWork& work) override;
  void for_each_boundary_batch(double t, const BoundaryWork& work) override;

  double step_rate(const double* state, double t) override;

  void prepare_reading(double* state) override;
  void read(Quantity quantity, const double* state, double t, std::size_t first,
            std::span<double> out) override;
  void write(int component, double* state, std::size_t first,
             std::span<const double> values) override;

  // Its parts, which whole-field schemes use too.
  using TileWork = std::function<void(TileWorker&, const Box&)>;
  void for_each_tile(const std::vector<Box>& tiles, const TileWork& work);
  void pin_stage(double* state, const StageTime& stage);
  /// A mirror image beyond a face belongs to the solution too.
  GradientRange with_mirror_images(GradientRange gradients) const;
  PerAxis<double> speeds_over(const GradientRange& gradients, const double* state, double t);
  /// The two terms of step_rate().
  double advective_rate(const PerAxis<double>& speed) const;
  double diffusive_rate(const double* state, double t) {
    return rate_of({}, diffusivity(state, t));
  }

 private:
  /// Returns this rank's failure, for the next reduction to share.
  [[nodiscard]] std::string on_tiles(const std::vector<Box>& tiles, const TileWork& work);
  /// Works on all tiles while the halo arrives, then shares `range`, and whether the update is
  /// finite.
  void sweep(double* state, const StageTime& stage, const TileWork& work,
             const StageUpdate* update = nullptr);
  void start_exchange(double* state);
  [[nodiscard]] std::string pin_nodes(double* state, const StageTime& stage);
  PerAxis<double> global_speed(const double* state, double t);
  PerAxis<double> measure_speeds(const double* state, double t, const GradientRange& gradients,
                                 IncludeLimits include = include_speeds);
  double diffusivity(const double* state, double t);
  double rate_of(const PerAxis<double>& speed, double diffusivity) const;

  Grid grid_;
  const Method& method_;
  const Communicator& ranks_;
  GridValues initial_;
  Block block_;
  std::unique_ptr<HaloExchange> exchange_;
  std::vector<Box> tiles_;
  std::vector<Box> inner_tiles_;
  std::vector<Box> halo_tiles_;
  std::vector<FaceTiles> pinned_faces_;
  std::vector<FaceTiles> valued_faces_;
  /// The nodes that modifiers pin, and their values.
  std::vector<Index> pinned_nodes_;
  std::vector<double> pinned_values_;
  std::optional<StoredTermArrays> stored_terms_;
  std::deque<TileWorker> workers_;
  /// h^step_power, or h if that is less
  PerAxis<double> step_length_{};
  KnownSpeeds known_speeds_;
  KnownSpeeds known_diffusivity_{known_speeds_};
};

}  // namespace hjlab

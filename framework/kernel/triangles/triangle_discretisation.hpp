#pragma once

#include <optional>

#include "solver/known_speeds.hpp"
#include "triangles/sweep.hpp"

namespace hjlab::triangles {

/// The cell that holds a fixed point. Throws InputError if the mesh does not cover it.
Id cell_holding(const Mesh& mesh, const FixedPoint& fixed);

/// Runs on one rank.
class TriangleDiscretisation : public Discretisation {
 public:
  TriangleDiscretisation(Mesh mesh, const Method& method);

  const Layout& layout() const override { return layout_; }
  double spacing() const override { return sweep_.geometry().spacing(); }
  std::vector<int> derivative_axes() const override { return {0, 1}; }
  std::size_t state_size() const override { return 3 * sweep_.component_stride(); }

  void initialise(double* state) override;
  void restart_from_phi(double* state) override;
  void measure(double* state, double t) override;
  void evaluate(const Combination& combination, const StageTime& stage, double* out) override;
  void pin(double* state, double t) override;
  void for_each_batch(double t, const BatchWork& work) override;
  void for_each_boundary_batch(double t, const BoundaryWork& work) override;

  double step_rate(const double* state, double t) override;
  double unit_step_rate() const override { return rate_of(1); }
  double largest_change(const double* before, const double* after) override;

  void prepare_reading(double* /*state*/) override { traces_are_for_reading_ = false; }
  void read(Quantity quantity, const double* state, double t, std::size_t first,
            std::span<double> out) override;
  void write(int component, double* state, std::size_t first,
             std::span<const double> values) override;
  const double* whole_phi(const double* state) const override { return state; }

 private:
  PerAxis<double> measure_speeds(const double* state, double t, const GradientRange& gradients);
  Dissipation dissipation(const double* state, double t);
  double rate_of(double speed) const;

  Mesh mesh_;
  const Method& method_;
  Layout layout_;
  Sweep sweep_;
  std::vector<std::pair<Id, double>> pinned_cells_;
  KnownSpeeds known_speeds_{method_.traits, 2};
  bool traces_are_for_reading_ = false;
  Scratch scratch_;
};

}  // namespace hjlab::triangles

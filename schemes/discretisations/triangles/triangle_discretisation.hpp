#pragma once

#include "hjlab/known_speeds.hpp"
#include "hjlab/pointwise.hpp"
#include "sweep.hpp"

namespace hjlab::triangles {

/// The cell that holds a fixed point. Throws InputError if the mesh does not cover it.
Id cell_holding(const Mesh& mesh, const FixedPoint& fixed);

class TriangleDiscretisation : public Semidiscretisation {
 public:
  TriangleDiscretisation(Mesh mesh, const Method& method);

  void initialise(double* state) override;
  void restart_from_phi(double* state) override;
  void measure(double* state, double t) override;
  void evaluate(double* input, const StageTime& stage, const StageUpdate& update) override;
  void pin(double* state, double t) override;
  void for_each_batch(double t, const BatchWork& work) override;
  void for_each_boundary_batch(double t, const BoundaryWork& work) override;

  double step_rate(const double* state, double t) override;

  void prepare_reading(double* /*state*/) override { traces_are_for_reading_ = false; }
  void read(Quantity quantity, const double* state, double t, std::size_t first,
            std::span<double> out) override;

 private:
  PerAxis<double> measure_speeds(const double* state, double t, const GradientRange& gradients,
                                 IncludeLimits include = include_speeds);
  Dissipation dissipation(const double* state, double t);
  double spacing() const { return sweep_.geometry().spacing(); }
  double rate_of(double speed, double diffusivity) const;

  Mesh mesh_;
  const Method& method_;
  Sweep sweep_;
  std::vector<std::pair<Id, double>> pinned_cells_;
  KnownSpeeds known_speeds_{method_.traits, 2};
  KnownSpeeds known_diffusivity_{known_speeds_};
  bool traces_are_for_reading_ = false;
  Scratch scratch_;
};

}  // namespace hjlab::triangles

// StepModifiers: applies a method's modifiers between steps, and stores the fields that they keep.
#pragma once

#include "hjlab/buffer.hpp"
#include "hjlab/discretisation.hpp"

namespace hjlab {

/// The names of the fields that a method's modifiers keep, in order.
Words kept_fields(const Method& method);

class StepModifiers {
 public:
  StepModifiers(const Method& method, Semidiscretisation& system);

  /// Pins and constrains the state that a step of length dt made from `before`.
  void constrain(double* state, const double* before, double t, double dt);
  /// Updates the kept fields once that step is accepted.
  void keep(double* state, const double* before, double t, double dt);
  /// Returns whether any modifier rewrote φ.
  bool rewrite(double* state, double t, std::int64_t steps);

  /// Laid out as the φ of a state.
  double* kept(std::size_t field) const { return kept_.at(field).data(); }

 private:
  void apply(const Modifier& modifier, std::size_t first_kept, double* state, const double* before,
             double t, double dt);

  const Method& method_;
  Semidiscretisation& system_;
  std::vector<Buffer> kept_;
};

}  // namespace hjlab

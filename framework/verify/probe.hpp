// Probe: a problem's formulas at one point at a time.
#pragma once

#include "hjlab/numerical_hamiltonian.hpp"
#include "verify/examination.hpp"

namespace hjlab::check {

using Vector = PerAxis<double>;
using Hessian = std::array<double, hessian_size>;

struct Sample {
  Position x = {};
  double t = 0;
  double phi = 0;
  Vector p = {};
};

class Probe {
 public:
  explicit Probe(const PluginChoice& choice, std::optional<std::array<double, 2>> times = {});
  /// The formula problem with this H, on [−1, 1] along each axis.
  Probe(const Registry& registry, const char* hamiltonian, int dimension);

  int dimension() const { return setup.dimension(); }
  double length(int axis) const { return setup.axes[axis].upper - setup.axes[axis].lower; }
  /// A place that keeps a hundredth of the box from its sides.
  Position inside(Random& random) const;
  /// "x = (0.5, 1), t = 0.25"
  std::string place_text(const Sample& at) const;
  std::string text(const Vector& vector) const { return tuple_text(vector.data(), dimension()); }

  double initial(const Sample& at) const;
  double initial_slope(const Sample& at, int axis) const;
  double boundary(const Sample& at) const;
  double exact(const Sample& at) const;
  double H(const Sample& at) const;
  double speed(const Sample& at, int axis) const;
  /// Over the box from `at.p` to `upper`.
  std::array<double, 2> speed_bounds(const Sample& at, const Vector& upper, int axis) const;
  /// max |∂H/∂p| over the gradients whose components lie within `reach` of 0.
  double largest_speed(Sample at, double reach, int axis) const;
  /// The derivative of H when x, φ and p change at the rates in `direction`.
  double change(const Sample& at, const Sample& direction) const;
  double G(const Sample& at, const Hessian& hessian) const;

  /// These fields last until the end of the caller's Scratch::Scope.
  ProblemBatch batch(const Sample& at) const;
  Fields fields(const Vector& vector) const;

  const std::unique_ptr<Problem> problem;
  Setup setup;
  const Traits traits;
  mutable Scratch scratch;

 private:
  double value(const Sample& at, const std::function<void(const Points&, double*)>& evaluate) const;
};

}  // namespace hjlab::check

// NumericalHamiltonian: Ĥ from one-sided gradients and a Problem.
//
// H lives in another library, so Ĥ is written on a Batch of points: map() applies a pointwise
// formula, and H(), speed() and speed_bounds() call the problem once for the whole batch.
#pragma once

#include "hjlab/interval.hpp"
#include "hjlab/problem.hpp"

namespace hjlab {

/// What a numerical Hamiltonian reads beyond the one-sided gradients and their global ranges.
/// What it does not ask for is NaN.
struct Needs {
  /// Batch::global_speed, renewed at every stage.
  bool global_speed = false;
  /// Batch::first_order.
  bool first_order = false;
  /// Batch::local_box(gradient). It works without this, but takes a pass of its own.
  bool local_box = false;
  /// Batch::points.x, even if H does not read x.
  bool coordinates = false;
  /// Batch::mean(gradient). It works without this too; a scheme that never calls it saves a little.
  bool mean = true;
};

class NumericalHamiltonian : public Plugin {
 public:
  static constexpr Kind kind = Kind::numerical_hamiltonian;

  virtual Geometry geometry() const = 0;
  virtual Needs needs() const { return {}; }
  /// Throws InputError, with the reason, for a problem that it cannot serve.
  virtual void accept(const Setup& /*setup*/, const Traits& /*traits*/) const {}
};

/// φ_x⁻ and φ_x⁺ along each axis.
struct OneSided {
  Fields minus;
  Fields plus;
};

struct SpeedBounds {
  Field lower;
  Field upper;
};

/// A problem at a batch of points. The fields it returns last as long as the batch.
struct ProblemBatch {
  const Problem& problem;
  const Setup& setup;
  Scratch& scratch;
  Points points;

  int dimension() const { return points.dimension; }

  /// The field `formula(fields...)`, for a formula on Reals.
  template <class Formula, class... Inputs>
  [[gnu::always_inline]] Field map(Formula formula, Inputs... fields) const {
    double* out = scratch.take();
    map_into(out, points.count, formula, fields...);
    return out;
  }

  Field H(const Fields& p) const;
  /// ∂H/∂p along `axis`.
  Field speed(const Fields& p, int axis) const;
  /// Bounds on ∂H/∂p along `axis`, for every p in the box.
  SpeedBounds speed_bounds(const FieldBox& p, int axis) const;
  /// H(p), and max |∂H/∂p| along each axis over its box.
  HamiltonianAndSpeeds H_and_speeds(const Fields& p, const AxisBoxes& boxes) const;
};

struct Batch : ProblemBatch {
  /// Which gradients the α of an axis must cover.
  enum class Alpha {
    /// The grid's range, at every point of the grid: `global_speed`.
    global,
    /// Those between p⁻ and p⁺ along that axis, and the grid's range along the others.
    local,
    /// Those between p⁻ and p⁺ along every axis.
    local_local,
  };

  OneSided gradient = {};
  /// The slopes to the two neighbours.
  OneSided first_order = {};
  /// The range of the one-sided gradients over the whole grid, at the stage before this one.
  FieldBox global_box = {};
  /// max |∂H/∂p| over the whole grid and `global_box`.
  PerAxis<double> global_speed = {};
  PerAxis<double> spacing = {};
  /// mean(gradient) and local_box(gradient), if the kernel has them already.
  const Fields* known_mean = nullptr;
  const FieldBox* known_box = nullptr;
  /// The gradient that those two were made from. In a copy of the batch, it is not `gradient`.
  const OneSided* known_for = nullptr;

  /// For the host: makes NaN what `needs` does not ask for, so that reading it cannot go unseen.
  void withhold_all_but(Needs needs);

  /// (p⁻ + p⁺) / 2
  Fields mean(const OneSided& p) const;
  /// The box between p⁻ and p⁺.
  FieldBox local_box(const OneSided& p) const;
  /// `local` along `axis`, and `global_box` along the others.
  FieldBox local_along(const FieldBox& local, int axis) const;
  /// H((p⁻ + p⁺)/2) − Σ α (p⁺ − p⁻)/2 with α = max |∂H/∂p|, and those α. The problem computes it
  /// in one pass.
  HamiltonianAndSpeeds lax_friedrichs(const OneSided& p, Alpha alpha) const;
};

class GridHamiltonian : public NumericalHamiltonian {
 public:
  Geometry geometry() const override { return Geometry::grid; }

  virtual Field evaluate(const Batch& batch) const = 0;

  virtual std::vector<Published> published() const { return {}; }
  virtual Field publish(const Batch& /*batch*/, int /*which*/) const { return {}; }
};

/// h − Σ α (p⁺ − p⁻)/2
Field with_dissipation(const Batch& batch, Field h, const Fields& alpha, const OneSided& p);

/// H((p⁻ + p⁺)/2) − Σ α (p⁺ − p⁻)/2, where α along an axis is the magnitude of `bounds(axis)`.
template <class Bounds>
Field lax_friedrichs(const Batch& batch, const OneSided& p, Bounds bounds) {
  const auto dissipate = [](Real h, Real lower, Real upper, Real minus, Real plus) {
    return h - Interval(lower, upper).magnitude() * (plus - minus) / 2;
  };
  Field h = batch.H(batch.mean(p));
  for (int axis = 0; axis < batch.dimension(); ++axis) {
    const SpeedBounds speed = bounds(axis);
    h = batch.map(dissipate, h, speed.lower, speed.upper, p.minus[axis], p.plus[axis]);
  }
  return h;
}

}  // namespace hjlab

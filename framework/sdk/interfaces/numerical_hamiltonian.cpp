#include "hjlab/numerical_hamiltonian.hpp"

namespace hjlab {
namespace {

FieldBox box_between(const ProblemBatch& batch, const Fields& from, const Fields& to) {
  FieldBox box;
  for (int axis = 0; axis < batch.dimension(); ++axis) {
    const Field first = from[axis];
    const Field second = to[axis];
    double* lower = batch.scratch.take();
    double* upper = batch.scratch.take();
    for (std::size_t i = 0, count = batch.points.count; i < count; i += vector_width) {
      const Interval between = Interval::between(first.load(i), second.load(i));
      between.lower.store(lower + i);
      between.upper.store(upper + i);
    }
    box.lower[axis] = lower;
    box.upper[axis] = upper;
  }
  return box;
}

}  // namespace

Field ProblemBatch::H(const Fields& p) const {
  double* out = scratch.take();
  problem.blame([&] { problem.evaluate_hamiltonian(points, p, out); });
  return out;
}

Field ProblemBatch::speed(const Fields& p, int axis) const {
  double* out = scratch.take();
  problem.blame([&] { problem.evaluate_speed(points, p, axis, out); });
  return out;
}

SpeedBounds ProblemBatch::speed_bounds(const FieldBox& p, int axis) const {
  double* lower = scratch.take();
  double* upper = scratch.take();
  problem.blame([&] { problem.evaluate_speed_bounds(points, p, axis, lower, upper); });
  return {lower, upper};
}

HamiltonianAndSpeeds ProblemBatch::H_and_speeds(const Fields& p, const AxisBoxes& boxes) const {
  const FieldBox own = box_between(*this, boxes.from, boxes.to);
  HamiltonianAndSpeeds found{H(p), {}};
  for (int axis = 0; axis < dimension(); ++axis) {
    FieldBox box = boxes.across != nullptr ? *boxes.across : own;
    box.lower[axis] = own.lower[axis];
    box.upper[axis] = own.upper[axis];
    const auto [lower, upper] = speed_bounds(box, axis);
    found.speed[axis] =
        map([](Real a, Real b) { return Interval(a, b).magnitude(); }, lower, upper);
  }
  return found;
}

HamiltonianAndSpeeds Batch::lax_friedrichs(const OneSided& p, Alpha alpha) const {
  Fields given;
  for (int axis = 0; alpha == Alpha::global && axis < dimension(); ++axis) {
    given[axis] = scratch.uniform(global_speed[axis]);
  }
  const AxisBoxes sides{p.minus, p.plus, alpha == Alpha::local ? &global_box : nullptr};
  return problem.blame([&] {
    return problem.evaluate_lax_friedrichs(points, sides, alpha == Alpha::global ? &given : nullptr,
                                           scratch);
  });
}

Field with_dissipation(const Batch& batch, Field h, const Fields& alpha, const OneSided& p) {
  const auto one_axis = [](Real sum, Real a, Real minus, Real plus) {
    return sum - a * (plus - minus) / 2;
  };
  const auto two_axes = [&](Real sum, Real a, Real x_minus, Real x_plus, Real b, Real y_minus,
                            Real y_plus) {
    return one_axis(one_axis(sum, a, x_minus, x_plus), b, y_minus, y_plus);
  };
  int x = 0;
  for (int y = 1; y < batch.dimension(); x += 2, y += 2) {
    h = batch.map(two_axes, h, alpha[x], p.minus[x], p.plus[x], alpha[y], p.minus[y], p.plus[y]);
  }
  return x < batch.dimension() ? batch.map(one_axis, h, alpha[x], p.minus[x], p.plus[x]) : h;
}

void Batch::withhold_all_but(Needs needs) {
  constexpr double missing = std::numeric_limits<double>::quiet_NaN();
  if (!needs.global_speed) {
    global_speed.fill(missing);
  }
  if (!needs.first_order) {
    first_order.minus.fill(scratch.uniform(missing));
    first_order.plus = first_order.minus;
  }
}

Fields Batch::mean(const OneSided& p) const {
  if (&p == known_for && known_mean != nullptr) {
    return *known_mean;
  }
  Fields result;
  for (int axis = 0; axis < dimension(); ++axis) {
    result[axis] = map([](Real a, Real b) { return (a + b) / 2; }, p.minus[axis], p.plus[axis]);
  }
  return result;
}

FieldBox Batch::local_box(const OneSided& p) const {
  return &p == known_for && known_box != nullptr ? *known_box : box_between(*this, p.minus, p.plus);
}

FieldBox Batch::local_along(const FieldBox& local, int axis) const {
  FieldBox box = global_box;
  box.lower[axis] = local.lower[axis];
  box.upper[axis] = local.upper[axis];
  return box;
}

}  // namespace hjlab

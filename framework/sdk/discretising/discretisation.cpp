#include "hjlab/discretisation.hpp"

#include <algorithm>

namespace hjlab {

void GradientRange::include(const GradientRange& other) {
  for (int axis = 0; axis < max_dimension; ++axis) {
    lower[axis] = min(lower[axis], other.lower[axis]);
    upper[axis] = max(upper[axis], other.upper[axis]);
  }
}

void GradientRange::include(int axis, const double* minus, const double* plus, std::size_t count) {
  Real least = lower[axis];
  Real most = upper[axis];
  for (std::size_t i = 0; i < count; i += vector_width) {
    const Real a = Real::load(minus + i);
    const Real b = Real::load(plus + i);
    least = min(min(a, b), least);
    most = max(max(a, b), most);
  }
  include(axis, Interval(least, most));
}

void GradientRange::include(int axis, Interval lanes) {
  for (std::size_t lane = 0; lane < vector_width; ++lane) {
    // Adding 0 turns −0 into 0, which would otherwise depend on the order of the points.
    lower[axis] = min(lanes.lower[lane] + 0.0, lower[axis]);
    upper[axis] = max(lanes.upper[lane] + 0.0, upper[axis]);
  }
}

FieldBox GradientRange::as_box(Scratch& scratch, int dimension) const {
  FieldBox box;
  for (int axis = 0; axis < dimension; ++axis) {
    box.lower[axis] = scratch.uniform(lower[axis]);
    box.upper[axis] = scratch.uniform(upper[axis]);
  }
  return box;
}

double GradientRange::magnitude() const {
  double largest = 0;
  for (int axis = 0; axis < max_dimension; ++axis) {
    largest = max(largest, max(upper[axis], -lower[axis]));
  }
  return largest;
}

State Semidiscretisation::step(const Integrator& integrator, System& L, const State& u, double t,
                               double dt) {
  return integrator.blame([&] { return integrator.step(L, u, t, dt); });
}

void Semidiscretisation::write(int component, double* state, std::size_t first,
                               std::span<const double> values) {
  std::ranges::copy(values, state + component * shape.component_stride + first);
}

}  // namespace hjlab

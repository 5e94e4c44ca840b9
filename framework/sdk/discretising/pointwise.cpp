#include "hjlab/pointwise.hpp"

#include <algorithm>
#include <stdexcept>

namespace hjlab {

void include_speeds(const ProblemBatch& batch, const FieldBox& box, PerAxis<double>& speeds) {
  for (int axis = 0; axis < batch.dimension(); ++axis) {
    const Scratch::Scope scope(batch.scratch);
    const SpeedBounds bounds = batch.speed_bounds(box, axis);
    const Field speed = batch.map(
        [](Real lower, Real upper) {
          return select(lower <= upper, Interval(lower, upper).magnitude(), infinity);
        },
        bounds.lower, bounds.upper);
    Real fastest = speeds[axis];
    std::size_t i = 0;
    for (; i + vector_width <= batch.points.count; i += vector_width) {
      fastest = max(fastest, speed.load(i));
    }
    for (; i < batch.points.count; ++i) {
      fastest = max(fastest, speed[i]);
    }
    for (std::size_t lane = 0; lane < vector_width; ++lane) {
      speeds[axis] = max(speeds[axis], fastest[lane]);
    }
  }
}

void include_diffusivity(const ProblemBatch& batch, const FieldBox& box, PerAxis<double>& largest) {
  const Scratch::Scope scope(batch.scratch);
  double* bounds = batch.scratch.take();
  batch.problem.blame([&] { batch.problem.evaluate_diffusivity(batch.points, box, bounds); });
  for (std::size_t i = 0; i < batch.points.count; ++i) {
    if (!(bounds[i] < 1e100)) {
      throw std::runtime_error(
          "∂G/∂(∇²φ) has no finite bound, so the problem must give a diffusivity");
    }
    largest[0] = std::max(largest[0], bounds[i]);
  }
}

std::vector<const Modifier*> modifiers_with(bool ModifierTraits::*trait, const Method& method) {
  std::vector<const Modifier*> found;
  std::copy_if(method.modifiers.begin(), method.modifiers.end(), std::back_inserter(found),
               [&](const Modifier* modifier) { return modifier->traits().*trait; });
  return found;
}

void modify_rates(const std::vector<const Modifier*>& modifiers, const ProblemBatch& batch,
                  Field& h, std::span<Field> derivative_rates) {
  for (const Modifier* modifier : modifiers) {
    modifier->blame([&] {
      for (Field& rate : derivative_rates) {
        rate = modifier->modify_derivative_rate(batch, rate, h);
      }
      h = modifier->modify_rate(batch, h);
    });
  }
}

}  // namespace hjlab

// A bound need hold only for the gradients that the run meets. Those of φ₀ are among them. Fronts
// also turn, so where a speed does not depend on |p|, every direction is tried.
#include "given_speed_bounds.hpp"

#include "hjlab/numerical_hamiltonian.hpp"
#include "hjlab/text.hpp"

namespace hjlab::formula {
namespace {

constexpr std::size_t sampled_batches = 16;

struct Excess {
  /// Of the speed to its bound. A bound may have been typed to a few digits.
  double ratio = 1.01;
  std::optional<std::string> sentence;
};

/// The samples' gradients, each turned in a direction of its own, and of length 1 if it was 0.
Fields turned_gradients(const SamplePoints& samples, std::size_t batch, Scratch& scratch) {
  const int dimension = samples.points.dimension;
  PerAxis<double*> columns{};
  Fields turned;
  for (int axis = 0; axis < dimension; ++axis) {
    turned[axis] = columns[axis] = scratch.take();
  }
  for (std::size_t i = 0; i < SamplePoints::count; ++i) {
    double length = 0;
    for (int axis = 0; axis < dimension; ++axis) {
      length = std::hypot(length, samples.gradient[axis][i]);
    }
    const PerAxis<double> direction = spread_direction(batch * SamplePoints::count + i, dimension);
    for (int axis = 0; axis < dimension; ++axis) {
      columns[axis][i] = (length > 0 ? length : 1) * direction[axis];
    }
  }
  return turned;
}

void compare(const ProblemBatch& batch, const Fields& p, bool only_if_free_of_scale,
             Excess& worst) {
  Fields longer;
  for (int axis = 0; axis < batch.dimension(); ++axis) {
    longer[axis] = batch.map([](Real component) { return 3 * component; }, p[axis]);
  }
  for (int axis = 0; axis < batch.dimension(); ++axis) {
    const Field speeds = batch.speed(p, axis), at_longer = batch.speed(longer, axis);
    const Field bounds = batch.speed_bounds({p, p}, axis).upper;
    for (std::size_t i = 0; i < batch.points.count; ++i) {
      const double speed = std::abs(speeds[i]);
      const bool counts =
          !only_if_free_of_scale || std::abs(at_longer[i] - speeds[i]) < 1e-6 * speed;
      if (counts && std::isfinite(speed) && speed > worst.ratio * bounds[i] &&
          worst.ratio < infinity) {
        worst = {speed / bounds[i],
                 "speed_bounds is too small: along axis " + std::to_string(axis + 1) + " it is " +
                     rounded_text(bounds[i]) + ", but |∂H/∂p| is " + rounded_text(speed) +
                     " at x = " + vector_text(batch.points.x, batch.dimension(), i) +
                     ", t = " + rounded_text(batch.points.t) + " and p = " +
                     vector_text(p, batch.dimension(), i) + ". Raise it, or leave it out"};
      }
    }
  }
}

}  // namespace

std::optional<std::string> speed_beyond_bound(const Problem& problem, const Setup& setup,
                                              const InitialData& initial) {
  const double span = std::isfinite(setup.end_time) ? setup.end_time - setup.start_time : 0;
  Excess worst;
  Scratch scratch;
  for (std::size_t n = 0; n < sampled_batches; ++n) {
    const Scratch::Scope scope(scratch);
    const SamplePoints samples(setup, initial, n);
    ProblemBatch batch{problem, setup, scratch, samples.points};
    compare(batch, samples.gradient, false, worst);
    // Later on φ and its gradient are not known, so only what does not depend on them is tested.
    if (!problem.traits().uses_phi) {
      batch.points.t += span * (n == 0 ? 1 : evenly_spread(n, 0));
    }
    compare(batch, turned_gradients(samples, n, scratch), true, worst);
  }
  return worst.sentence;
}

}  // namespace hjlab::formula

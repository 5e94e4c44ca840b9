#include "nature.hpp"

#include "advice.hpp"
#include "samples.hpp"

namespace hjlab::trust {
namespace {

/// A formula may guard a root or a quotient by a small constant.
constexpr double homogeneity_tolerance = 1e-3;

/// The largest of values, without those that are not numbers.
struct Largest {
  double value = 0;

  void include(double other) { value = other > value && std::isfinite(other) ? other : value; }
};

Field second_order(const ProblemBatch& batch, const Fields& p, const HessianFields& hessian) {
  if (batch.setup.diffusivity <= 0) {
    return {};
  }
  double* g = batch.scratch.take();
  batch.problem.blame([&] { batch.problem.evaluate_second_order(batch.points, p, hessian, g); });
  return g;
}

}  // namespace

Numbers sample_times(const kernel::Run& run, bool depends_on_time) {
  Numbers times;
  for (const double share : {0.0, 0.19, 0.43, 0.71, 1.0}) {
    if (times.empty() || depends_on_time) {
      times.push_back(std::lerp(run.method().setup.start_time, run.time(), share));
    }
  }
  return times;
}

Nature::Nature(const kernel::Run& run, const Position& slopes, double height) {
  constexpr std::size_t count = 96;
  const Layout& layout = run.layout();
  const auto place = [&](std::size_t n) {
    const auto point = static_cast<std::size_t>(spread(n) * static_cast<double>(layout.points()));
    return position_of(layout, point);
  };
  Largest size, unscaled, bends_up, bends_down;
  PerAxis<Largest> fastest;
  const auto sample = [&](ProblemBatch& batch, std::size_t /*first*/) {
    const auto random = [&](std::size_t sequence, double scale) {
      return field_of(batch, [&](std::size_t n) { return scale * (2 * spread(n, sequence) - 1); });
    };
    const auto doubled = [&](Field f) { return batch.map([](Real v) { return 2 * v; }, f); };
    Fields p, q, middle, twice_p;
    HessianFields hessian, twice_hessian;
    for (int axis = 0; axis < layout.dimension; ++axis) {
      p[axis] = random(1 + axis, slopes[axis]);
      q[axis] = random(7 + axis, slopes[axis]);
      middle[axis] = batch.map([](Real a, Real b) { return 0.5 * (a + b); }, p[axis], q[axis]);
      twice_p[axis] = doubled(p[axis]);
      const int k = hessian_index(axis, axis);
      hessian[k] = random(7 + axis, slopes[axis] / run.spacing());
      twice_hessian[k] = doubled(hessian[k]);
    }
    batch.points.phi = random(13, height);
    const Field at_p = batch.H(p), at_q = batch.H(q), at_middle = batch.H(middle);
    const Field g = second_order(batch, p, hessian);
    for (int axis = 0; axis < layout.dimension; ++axis) {
      const Field speed = batch.speed(p, axis);
      for (std::size_t n = 0; n < count; ++n) {
        fastest[axis].include(abs(speed[n]));
      }
    }
    batch.points.phi = doubled(batch.points.phi);
    const Field twice = batch.H(twice_p), twice_g = second_order(batch, twice_p, twice_hessian);
    for (std::size_t n = 0; n < count; ++n) {
      size.include(abs(at_p[n]) + abs(g[n]));
      unscaled.include(abs(twice[n] - 2 * at_p[n]) + abs(twice_g[n] - 2 * g[n]));
      const double bend = at_p[n] + at_q[n] - 2 * at_middle[n];
      if (abs(bend) > 1e-9 * (abs(at_p[n]) + abs(at_q[n]))) {
        bends_up.include(bend);
        bends_down.include(-bend);
      }
    }
  };
  for (const double t : sample_times(run, run.method().traits.uses_t)) {
    for_each_batch(run.method(), count, t, run.spacing(), place, sample);
  }
  is_homogeneous = unscaled.value <= homogeneity_tolerance * size.value;
  is_convex = bends_down.value == 0;
  is_concave = bends_up.value == 0;
  is_linear = is_convex && is_concave;
  for (int axis = 0; axis < layout.dimension; ++axis) {
    speeds[axis] = fastest[axis].value;
  }
}

}  // namespace hjlab::trust

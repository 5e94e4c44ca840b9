#include "verify/problem.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "verify/trial.hpp"

namespace hjlab::check {
namespace {

Finding initial_data(const Probe& probe) {
  const Reach reach(probe);
  Random random;
  for (int n = 0; n < 500; ++n) {
    Sample at = reach.sample(random);
    at.t = 0;
    at.phi = probe.initial(at);
    for (int axis = 0; axis < probe.dimension(); ++axis) {
      at.p[axis] = probe.initial_slope(at, axis);
    }
    if (!std::isfinite(probe.H(at))) {
      return {Status::fail, fmt::format("H is not finite at {}, φ = {:.5g}, p = {}",
                                        probe.place_text(at), at.phi, probe.text(at.p))};
    }
  }
  return {Status::pass, "φ₀, its gradient and H there are finite"};
}

/// The time in which the fastest wave crosses the box once.
double crossing_time(const Probe& probe) {
  const Reach reach(probe);
  Random random;
  double rate = 0;
  for (int n = 0; n < 200; ++n) {
    const Sample at = reach.sample(random);
    for (int axis = 0; axis < probe.dimension(); ++axis) {
      const double length = probe.length(axis);
      rate = max(abs(probe.speed(at, axis)) / length + 40 * probe.setup.diffusivity / sqr(length),
                 rate);
    }
  }
  return 1 / rate;
}

/// A formula can satisfy the equation between its kinks and still not be the viscosity solution,
/// which is the one that a monotone scheme approaches.
Finding monotone_run(const Examination& examination, const Probe& probe) {
  const PerAxis<std::array<int, 2>> levels{
      {{100, 400}, {20, 60}, {12, 28}, {6, 14}, {4, 8}, {3, 6}}};
  const bool has_exact = has_exact_solution(probe);
  const double horizon = has_exact ? exact_horizon(probe) : probe.setup.end_time;
  const double end =
      has_exact && probe.setup.steady_tolerance > 0 ? horizon : min(horizon, crossing_time(probe));
  const auto& both = levels[probe.dimension() - 1];
  Trial trial =
      Trial::of(examination.registry, examination.plugin).with(Kind::reconstructor, {"upwind1"});
  trial.recipe.end = end;
  trial.measures_errors = has_exact;
  const Outcome first = trial.run(both[0]);
  if (!has_exact) {
    return {Status::pass, fmt::format("upwind1 runs to t = {:.3g}", first.clock.time)};
  }
  const Outcome second = trial.run(both[1]);
  const double coarse = first.l1, fine = second.l1;
  const bool approaches = fine < 0.8 * coarse || fine < 1e-9 * Reach(probe).phi_size();
  return {approaches ? Status::pass : Status::warn,
          fmt::format("upwind1 {} the exact solution at t = {:.3g}: L1 error {:.1e} at N = {}, "
                      "{:.1e} at N = {}{}",
                      approaches ? "approaches" : "does not approach", second.clock.time, coarse,
                      both[0], fine, both[1], approaches ? "" : "; is it the viscosity solution?"),
          {{"coarse_error", coarse}, {"fine_error", fine}}};
}

}  // namespace

Reach::Reach(const Probe& probe) : probe_(probe) {
  lower.phi = infinity;
  upper.phi = -infinity;
  lower.p.fill(infinity);
  upper.p.fill(-infinity);
  Random random;
  for (int n = 0; n < 500; ++n) {
    const Sample at{probe.inside(random)};
    const auto include = [&](const char* what, double value, double& least, double& most) {
      if (!std::isfinite(value)) {
        throw std::runtime_error(fmt::format("{} is not finite at x = {}", what, probe.text(at.x)));
      }
      least = min(least, value);
      most = max(most, value);
    };
    include("φ₀", probe.initial(at), lower.phi, upper.phi);
    for (int axis = 0; axis < probe.dimension(); ++axis) {
      include("∇φ₀", probe.initial_slope(at, axis), lower.p[axis], upper.p[axis]);
      slope_ = max(slope_, max(upper.p[axis], -lower.p[axis]));
    }
  }
  const bool can_grow = slope_ == 0 || probe.traits.uses_x || probe.traits.uses_phi;
  slope_ = slope_ > 0 ? slope_ : 1;
  for (int axis = 0; axis < probe.dimension() && can_grow; ++axis) {
    lower.p[axis] -= slope_;
    upper.p[axis] += slope_;
  }
  upper.phi += upper.phi == lower.phi ? max(abs(upper.phi), 1) : 0;
}

Sample Reach::sample(Random& random) const {
  Sample at{probe_.inside(random), random.between(probe_.setup.start_time, probe_.setup.end_time),
            random.between(lower.phi, upper.phi)};
  for (int axis = 0; axis < probe_.dimension(); ++axis) {
    at.p[axis] = random.between(lower.p[axis], upper.p[axis]);
  }
  return at;
}

void examine_problem(Examination& examination) {
  const Probe probe(examination.plugin, examination.times);
  const auto direct = [&](const char* name, Finding (*check)(const Probe&)) {
    examination.run(name, [&] { return check(probe); });
  };
  direct("initial data", initial_data);
  if (examination.status() == Status::fail) {
    return;
  }
  direct("periodicity", data_are_periodic);
  direct("derivatives", derivatives_agree);
  direct("speed bounds", bounds_hold);
  direct("shape", shape_holds);
  if (probe.setup.diffusivity > 0) {
    direct("diffusivity", diffusivity_holds);
  }
  direct("exact: data", exact_meets_data);
  direct("exact: equation", exact_solves_equation);
  examination.run_if_sound("monotone run", [&] { return monotone_run(examination, probe); });
}

}  // namespace hjlab::check

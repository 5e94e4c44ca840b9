#include "verify/reconstructor.hpp"

#include <fmt/format.h>

#include "verify/riemann.hpp"
#include "verify/stability.hpp"
#include "verify/trial.hpp"

namespace hjlab::check {
namespace {

/// A run's order may fall this far short: its grids are coarser than those of the direct checks.
constexpr double run_slack = 0.5;
/// Coarse grids explain no order below this share of the declared one.
constexpr double least_share_of_order = 0.6;

/// The L1 order on burgers-1d, between the finest grids on which the error is far above rounding.
/// The steps are so short that the integrator plays no part.
Finding smooth_run(const Examination& examination, const GridReconstructor& scheme) {
  Trial trial = Trial::of(examination.registry, Named{"burgers-1d"}).with(examination.plugin);
  trial.recipe.end = 0.02;
  trial.recipe.scheme.cfl = scheme.traits().order > 5 ? 0.002 : 0.01;
  std::vector<Outcome> runs;
  for (const int intervals : {20, 30, 40, 60, 80, 120, 160, 240}) {
    runs.push_back(trial.run(intervals));
  }
  std::size_t fine = 2;
  while (fine + 1 < runs.size() && runs[fine + 1].l1 > 1e-12) {
    ++fine;
  }
  const double error = runs[fine].l1;
  const double measured = std::log2(runs[fine - 2].l1 / error);
  const int declared = scheme.traits().order;
  Finding finding{Status::pass,
                  fmt::format("order {:.1f} on burgers-1d, {} declared (L1 error {:.1e} at N = {})",
                              measured, declared, error, runs[fine].phi.size()),
                  {{"error", error}, {"order", measured}, {"expected", declared}}};
  const double in_maximum = std::log2(runs[fine - 2].linf / runs[fine].linf);
  // A loss of order at isolated points costs one order less in the mean, so WENO's usual loss of
  // one is free. A greater one lowers the order of runs on any grid.
  if (const double at_inflections = order_at_inflections(scheme);
      at_inflections < declared - 1 - run_slack &&
      min(measured, in_maximum) < declared - run_slack) {
    finding.status = Status::fail;
    finding.message += fmt::format(
        ", and {:.1f} in the maximum norm. Where φ_xx = 0 its order is {:.1f}, and sound "
        "smoothness indicators lose at most one order there",
        in_maximum, at_inflections);
  } else if (!(measured >= least_share_of_order * declared)) {
    finding.status = Status::fail;
  } else if (measured < declared - run_slack) {
    finding.status = Status::warn;
    finding.message += "; it needs finer grids to show its order";
  }
  return finding;
}

/// In two dimensions, at the usual step.
Finding plane_run(const Examination& examination) {
  const Trial trial = Trial::of(examination.registry, Named{"burgers-2d"}).with(examination.plugin);
  const Outcome coarse = trial.run(32), fine = trial.run(64);
  const double measured = order_between(coarse, fine);
  return {measured > 0.5 ? Status::pass : Status::fail,
          fmt::format("burgers-2d at the default cfl: L1 error {:.1e} at 64x64, order {:.1f}",
                      fine.l1, measured),
          {{"error", fine.l1}, {"order", measured}}};
}

Finding cost(const Examination& examination) {
  Trial trial = Trial::of(examination.registry, Named{"burgers-2d"});
  trial.recipe.end = 0.01;
  trial.measures_errors = false;
  const auto nanoseconds = [](const Trial& timed) {
    const Outcome run = timed.run(192);
    return 1e9 * run.seconds / static_cast<double>(std::ssize(run.phi) * run.clock.stages);
  };
  double own = infinity, yardstick = infinity;
  for (int repeat = 0; repeat < 3; ++repeat) {
    own = min(own, nanoseconds(trial.with(examination.plugin)));
    yardstick = min(yardstick, nanoseconds(trial.with(Kind::reconstructor, {"weno5-jp"})));
  }
  return {Status::pass,
          fmt::format("{:.2f} times weno5-jp: {:.1f} ns per point and stage", own / yardstick, own),
          {{"ratio", own / yardstick}, {"nanoseconds", own}}};
}

}  // namespace

void examine_reconstructor(Examination& examination) {
  const auto plugin = examination.plugin.make<Reconstructor>();
  const ReconstructorTraits traits = plugin->blame([&] { return plugin->traits(); });
  if (traits.order < 1 || traits.halo < 1 || traits.halo > 16) {
    throw InputError(fmt::format(
        "it declares order {} and halo {}; the order must be positive and the halo from 1 to 16",
        traits.order, traits.halo));
  }
  if (traits.geometry == Geometry::triangles) {
    examine_on_mesh(examination);
    if (examination.against) {
      examination.findings.emplace_back(
          "against", Finding{Status::skip, "only reconstructors on grids can be compared"});
    }
    return;
  }
  const auto& scheme = static_cast<const GridReconstructor&>(*plugin);
  const auto direct = [&](const char* name, Finding (*check)(const GridReconstructor&)) {
    examination.run(name, [&] { return check(scheme); });
  };
  direct("polynomials", polynomial_exactness);
  direct("order", smooth_order);
  direct("critical points", critical_point_order);
  if (traits.hermite && !traits.cell_means) {
    direct("second derivative", second_derivative_order);
    direct("mixed derivatives", mixed_derivative_order);
  }
  direct("mirror symmetry", mirror_symmetry);
  direct("shift invariance", shift_invariance);
  direct("halo", reads_within_halo);
  direct("kink", kink_overshoot);
  direct("linear stability", linear_stability);
  direct("finite results", finite_results);

  if (examination.against) {
    examination.run("against", [&] {
      const auto other = examination.against->make<Reconstructor>();
      if (other->traits().geometry != Geometry::grid) {
        throw NotApplicable(other->plugin_name() + " works on triangles");
      }
      return compare_on_noise(scheme, static_cast<const GridReconstructor&>(*other));
    });
  }

  const Registry& registry = examination.registry;
  examination.run("smooth run", [&] { return smooth_run(examination, scheme); });
  examination.run_if_sound("2D run", [&] { return plane_run(examination); });
  examination.run_if_sound("viscosity solution", [&] {
    return reconstructor_on_riemann_problem(registry, examination.plugin);
  });
  examination.run_if_sound("cost", [&] { return cost(examination); });
}

}  // namespace hjlab::check

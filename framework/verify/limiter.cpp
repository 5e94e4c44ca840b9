#include <fmt/format.h>

#include <algorithm>

#include "verify/trial.hpp"

namespace hjlab::check {
namespace {

Finding keeps_planes(const Examination& examination) {
  double error = 0;
  for (const char* scheme : {"weno5-z", "hweno5-zq"}) {
    const Trial trial =
        Trial::of_formula(examination.registry, "px + py/2", "x - 3*y + t/2", 0.1, 2)
            .with(Kind::reconstructor, {scheme})
            .with(Kind::boundary, {"extrapolate"});
    error = max(error, trial.with(examination.plugin).error(13));
  }
  return {error < 1e-11 ? Status::pass : Status::fail,
          fmt::format("a plane has the error {:.2g}", error),
          {{"error", error}}};
}

Finding keeps_order(const Examination& examination) {
  const Trial plain =
      Trial::of_formula(examination.registry, "px", "sin(2*pi*(x - t))", 0.25).for_order(5);
  const Trial limited = plain.with(examination.plugin);
  const double order = limited.order(40), growth = limited.error(80) / plain.error(80);
  const Status status = order < 0.5 ? Status::fail : growth > 1.1 ? Status::warn : Status::pass;
  return {status,
          fmt::format(
              "on a sine wave, weno5-z has order {:.2f} with it, and {:.3g} times its own error",
              order, growth),
          {{"order", order}, {"growth", growth}}};
}

Finding digs_no_minimum(const Examination& examination) {
  const Trial run = Trial::of_formula(
      examination.registry, "(0.05 + 0.95*mod(43758.5*sin(129.9*x + 782.3*y), 1))*hypot(px, py)",
      "hypot(x - 0.5, y - 0.5) - 0.05", 0.25, 2);
  const double least = std::ranges::min(run.with(examination.plugin).run(48).phi);
  return {
      least > -0.055 ? Status::pass : Status::warn,
      fmt::format(
          "with a speed that jumps from point to point, min φ is {:.3g}, and cannot be below -0.05",
          least),
      {{"least", least}}};
}

}  // namespace

void examine_limiter(Examination& examination) {
  examination.run("planes", [&] { return keeps_planes(examination); });
  examination.run_if_sound("smooth run", [&] { return keeps_order(examination); });
  examination.run_if_sound("rough speed", [&] { return digs_no_minimum(examination); });
}

}  // namespace hjlab::check

#include <fmt/format.h>

#include "hjlab/modifier.hpp"
#include "verify/trial.hpp"

namespace hjlab::check {
namespace {

Trial front(const Registry& registry, const char* scheme) {
  return Trial::of_formula(registry, "px + hypot(px, py)/2", "(x - 0.4)^2 + (y - 0.5)^2 - 0.04",
                           0.2, 2)
      .with(Kind::reconstructor, {scheme})
      .with(Kind::boundary, {"outflow"});
}

Finding repeats(const Examination& examination, const char* scheme) {
  const Trial run = front(examination.registry, scheme).with(examination.plugin);
  const double difference = largest_difference(run.run(24).phi, run.run(24).phi);
  return {
      difference == 0 ? Status::pass : Status::fail,
      fmt::format("a front with {} ends well, and two runs differ by {:.2g}", scheme, difference)};
}

Finding is_as_declared(const Examination& examination) {
  const ModifierTraits traits = examination.plugin.make<Modifier>()->traits();
  const Trial plain = front(examination.registry, "weno5-z");
  const double change =
      largest_difference(plain.run(24).phi, plain.with(examination.plugin).run(24).phi);
  if (!traits.changes_solution && change > 1e-3) {
    return {Status::fail,
            fmt::format("its traits say that it leaves the solution alone, but φ changes by {:.2g}",
                        change)};
  }
  if (traits.changes_solution && change == 0) {
    return {Status::warn, "it changed nothing; hjlab calls only the members that its traits name"};
  }
  return {Status::pass, fmt::format("it changes φ by {:.2g}", change), {{"change", change}}};
}

}  // namespace

void examine_modifier(Examination& examination) {
  examination.run("WENO run", [&] { return repeats(examination, "weno5-z"); });
  examination.run("Hermite run", [&] { return repeats(examination, "hweno5-zq"); });
  examination.run_if_sound("traits", [&] { return is_as_declared(examination); });
}

}  // namespace hjlab::check

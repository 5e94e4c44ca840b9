#include <fmt/format.h>

#include <algorithm>

#include "hjlab/boundary_condition.hpp"
#include "verify/trial.hpp"

namespace hjlab::check {
namespace {

Finding keeps_constants(const Examination& examination) {
  double change = 0;
  for (const char* scheme : {"weno5-z", "hweno5-zq"}) {
    const Trial trial = Trial::of_formula(examination.registry, "px + py/2", "3", 0.1, 2);
    change =
        max(change, trial.with(Kind::reconstructor, {scheme}).with(examination.plugin).error(12));
  }
  // A condition with data of its own, such as a slope, rightly changes a constant.
  const bool has_own_data = !examination.plugin.parameters.empty() &&
                            examination.plugin.make<BoundaryCondition>()->traits().steepens;
  return {change < 1e-12 ? Status::pass
          : has_own_data ? Status::warn
                         : Status::fail,
          fmt::format("a constant changes by {:.2g}, with WENO and Hermite schemes", change),
          {{"change", change}}};
}

Finding treats_faces_alike(const Examination& examination) {
  constexpr int cells = 16;
  const auto solved = [&](const char* hamiltonian, const char* solution) {
    return Trial::of_formula(examination.registry, hamiltonian, solution, 0.05, 2)
        .with(examination.plugin)
        .run(cells)
        .phi;
  };
  const Numbers plain = solved("px + py/2", "2 + sin(2*x + 3*y - 3.5*t)");
  const Numbers turned = solved("-py - px/2", "2 + sin(2*(1 - y) + 3*(1 - x) - 3.5*t)");
  Numbers back(plain.size());
  for (int n = 0; n < cells * cells; ++n) {
    back[n] = turned[(cells - 1 - n % cells) * cells + cells - 1 - n / cells];
  }
  const double difference = largest_difference(plain, back);
  return {
      difference < 1e-8 ? Status::pass : Status::warn,
      fmt::format("exchanging the axes and their ends changes the result by {:.2g}", difference),
      {{"difference", difference}}};
}

/// A wave that comes in on the left and leaves on the right, with the plugin at one of those ends.
Trial wave(const Examination& examination, bool is_entry) {
  const Registry& registry = examination.registry;
  const PluginChoice& plugin = examination.plugin;
  if (plugin.make<BoundaryCondition>()->traits().is_periodic) {
    return Trial::of_formula(registry, "px", "sin(2*pi*(x - t))", 1).for_order(5).with(plugin);
  }
  Trial trial = Trial::of_formula(registry, "px", "2 + sin(3*(x - t))", 1).for_order(5);
  trial.recipe.faces = {{is_entry ? plugin : registry.choose(Kind::boundary, {"inflow"}),
                         is_entry ? registry.choose(Kind::boundary, {"outflow"}) : plugin}};
  return trial;
}

Finding order_at(const Examination& examination, bool is_entry) {
  double order = 0;
  try {
    order = wave(examination, is_entry).order(32);
  } catch (const std::runtime_error&) {
    if (!is_entry) {
      throw;
    }
  }
  if (is_entry && order < 0.5) {
    return {Status::skip, "it does not bring in the problem's boundary value"};
  }
  return {order > 0.5 ? Status::pass : Status::warn,
          fmt::format("order {:.2f} in Linf, with weno5-z", order),
          {{"order", order}}};
}

Finding stays_bounded(const Examination& examination) {
  const bool takes_value = examination.plugin.make<BoundaryCondition>()->traits().takes_value;
  Trial run = wave(examination, takes_value);
  run.recipe.end = 40;
  run.recipe.scheme.step_power = 1;
  const double error = run.error(32);
  return {error < 3 ? Status::pass : Status::fail,
          fmt::format("after 40 crossings the error is {:.2g}, for a wave of height 1", error),
          {{"error", error}}};
}

}  // namespace

void examine_boundary(Examination& examination) {
  examination.run("constants", [&] { return keeps_constants(examination); });
  examination.run_if_sound("symmetry", [&] { return treats_faces_alike(examination); });
  examination.run_if_sound("where characteristics leave",
                           [&] { return order_at(examination, false); });
  examination.run_if_sound("where characteristics enter",
                           [&] { return order_at(examination, true); });
  examination.run_if_sound("stability", [&] { return stays_bounded(examination); });
}

}  // namespace hjlab::check

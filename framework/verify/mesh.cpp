// Plugins for triangles are checked by runs on a mesh and its refinements.
#include <fmt/format.h>

#include "hjlab/reconstructor.hpp"
#include "verify/trial.hpp"

namespace hjlab::check {
namespace {

/// Meshes that are quick to run are coarse, so the order may fall this far short.
constexpr double mesh_order_slack = 0.7;

Trial trial_of(const Examination& examination, const Named& problem) {
  const PluginChoice& plugin = examination.plugin;
  return Trial::of(examination.registry, problem)
      .with(plugin)
      .on_mesh(0.4, plugin.entry->kind == Kind::mesh_source ? plugin : PluginChoice());
}

/// A wave of this height that drifts across the mesh.
Named wave(double height) {
  return {"formula",
          {{"domain", Ranges{{-2, 2}, {-2, 2}}},
           {"parameters", NamedNumbers{{"a", height}}},
           {"hamiltonian", std::string("px + py/2")},
           {"initial", std::string("a*sin(pi*(x + y)/2)")},
           {"exact", std::string("a*sin(pi*(x + y - 1.5*t)/2)")},
           {"end_time", 0.05}}};
}

Finding order_on(const Examination& examination, const Named& problem, const char* name, int order,
                 Status if_short) {
  const Trial trial = trial_of(examination, problem).for_order(order);
  const Outcome coarse = trial.run(1), fine = trial.run(2);
  const double measured = order_between(coarse, fine);
  return {measured >= order - mesh_order_slack ? Status::pass : if_short,
          fmt::format("{:.2f} measured on {}, {} expected (L1 error {:.1e} on {} cells)", measured,
                      name, order, fine.l1, fine.phi.size()),
          {{"measured", measured}, {"expected", order}}};
}

Finding past_the_kink(const Examination& examination) {
  Trial trial = trial_of(examination, {"burgers-2d"});
  trial.recipe.end = 1.5 / (pi * pi);
  double coarse = 0, fine = 0;
  try {
    coarse = trial.run(0).l1;
    fine = trial.run(1).l1;
  } catch (const std::runtime_error& failure) {
    return {Status::warn, fmt::format("past the kink of {}", failure.what())};
  }
  return {fine < 0.7 * coarse ? Status::pass : Status::warn,
          fmt::format("past the kink of burgers-2d, one refinement takes the L1 error from {:.1e} "
                      "to {:.1e}",
                      coarse, fine),
          {{"coarse_error", coarse}, {"fine_error", fine}}};
}

Finding finite_results(const Examination& examination) {
  for (const double height : {0.0, 1e-30, 1e30}) {
    try {
      trial_of(examination, wave(height)).run(0);
    } catch (const std::runtime_error& failure) {
      return {Status::fail, fmt::format("on data of size {}: {}", height, failure.what())};
    }
  }
  return {Status::pass, "on flat data, and on data of size 1e-30 and 1e30"};
}

}  // namespace

void examine_on_mesh(Examination& examination) {
  const Kind kind = examination.plugin.entry->kind;
  const Named burgers{"burgers-2d"};
  if (kind == Kind::reconstructor) {
    const int order = examination.plugin.make<Reconstructor>()->traits().order;
    // On a small wave, ε fixes the weights, so a low order is a mistake and not a trait.
    examination.run("order", [&] {
      return order_on(examination, wave(1e-9), "a small wave", order, Status::fail);
    });
    examination.run("smooth run", [&] {
      return order_on(examination, burgers, "burgers-2d", order, Status::warn);
    });
  } else {
    examination.run_if_sound(
        "order", [&] { return order_on(examination, burgers, "burgers-2d", 4, Status::fail); });
  }
  if (kind != Kind::mesh_source) {
    examination.run_if_sound("kink", [&] { return past_the_kink(examination); });
    examination.run_if_sound("finite results", [&] { return finite_results(examination); });
  }
}

}  // namespace hjlab::check

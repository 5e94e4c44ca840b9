// Plugins for triangles are checked by runs on a mesh and its refinements.
#include <fmt/format.h>

#include "hjlab/reconstructor.hpp"
#include "verify/trial.hpp"

namespace hjlab::check {
namespace {

/// Meshes that are quick to run are coarse, so the order may fall this far short.
constexpr double mesh_order_slack = 0.7;

/// A study with the plugin in its place.
Trial trial_of(const Examination& examination, const std::string& problem,
               const std::string& refinements) {
  const auto if_kind = [&](Kind kind, const std::string& otherwise = "") {
    return examination.plugin.entry->kind == kind ? json_plugin(examination.plugin) : otherwise;
  };
  return {
      .problem = problem,
      .reconstructor = if_kind(Kind::reconstructor, json_string(mesh_reconstructor)),
      .hamiltonian = if_kind(Kind::numerical_hamiltonian),
      .mesh = json_object(
          {{"size", "0.4"}, {"refinements", refinements}, {"source", if_kind(Kind::mesh_source)}})};
}

/// A wave of this height that drifts across the mesh.
std::string wave(double height) {
  return json_object({{"name", json_string("formula")},
                      {"domain", "[[-2, 2], [-2, 2]]"},
                      {"parameters", value_text(NamedNumbers{{"a", height}})},
                      {"hamiltonian", json_string("px + py/2")},
                      {"initial", json_string("a*sin(pi*(x + y)/2)")},
                      {"exact", json_string("a*sin(pi*(x + y - 1.5*t)/2)")},
                      {"end_time", "0.05"}});
}

Finding order_on(const Examination& examination, const std::string& problem, const char* name,
                 int order, Status if_short) {
  Trial trial = trial_of(examination, problem, "[1, 2]");
  trial.time = time_for_order(order);
  const RunRecord fine = trial.run(examination.registry).runs.back();
  const double measured = fine.orders.l1.value_or(0);
  return {measured >= order - mesh_order_slack ? Status::pass : if_short,
          fmt::format("{:.2f} measured on {}, {} expected (L1 error {:.1e} on {} cells)", measured,
                      name, order, fine.errors.l1.value(), fine.points),
          {{"measured", measured}, {"expected", order}}};
}

Finding past_the_kink(const Examination& examination) {
  Trial trial = trial_of(examination, json_string("burgers-2d"), "[0, 1]");
  trial.time = json_object({{"end", json_string("1.5/pi^2")}});
  std::vector<RunRecord> runs;
  try {
    runs = trial.run(examination.registry).runs;
  } catch (const std::runtime_error& failure) {
    return {Status::warn, fmt::format("past the kink of {}", failure.what())};
  }
  const double coarse = runs[0].errors.l1.value(), fine = runs[1].errors.l1.value();
  return {fine < 0.7 * coarse ? Status::pass : Status::warn,
          fmt::format("past the kink of burgers-2d, one refinement takes the L1 error from {:.1e} "
                      "to {:.1e}",
                      coarse, fine),
          {{"coarse_error", coarse}, {"fine_error", fine}}};
}

Finding finite_results(const Examination& examination) {
  for (const double height : {0.0, 1e-30, 1e30}) {
    try {
      trial_of(examination, wave(height), "[0]").run(examination.registry);
    } catch (const std::runtime_error& failure) {
      return {Status::fail, fmt::format("on data of size {}: {}", height, failure.what())};
    }
  }
  return {Status::pass, "on flat data, and on data of size 1e-30 and 1e30"};
}

}  // namespace

void examine_on_mesh(Examination& examination) {
  const Kind kind = examination.plugin.entry->kind;
  const std::string burgers = json_string("burgers-2d");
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

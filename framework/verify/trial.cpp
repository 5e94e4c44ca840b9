#include "verify/trial.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "study/errors/reference_solution.hpp"
#include "verify/line.hpp"

namespace hjlab::check {
namespace {

Numbers exact_on(const Layout& layout, const Problem& problem, double t) {
  std::vector<Position> places(layout.points());
  for (std::size_t n = 0; n < places.size(); ++n) {
    for (int axis = 0; axis < layout.dimension; ++axis) {
      places[n][axis] = layout.coordinate(n, axis);
    }
  }
  return exact_values(problem, places, t);
}

void measure_errors(const kernel::Run& run, Outcome& outcome) {
  const Layout& layout = run.layout();
  const Numbers exact = exact_on(layout, run.method().problem, run.time());
  double total = 0;
  for (std::size_t n = 0; n < exact.size(); ++n) {
    const double weight = layout.areas.empty() ? 1 : layout.areas[n];
    total += weight;
    outcome.l1 += weight * abs(outcome.phi[n] - exact[n]);
  }
  outcome.l1 /= total;
  outcome.linf = largest_difference(outcome.phi, exact);
}

}  // namespace

double order_between(const Outcome& coarse, const Outcome& fine) {
  return coarse.l1 > 0 && fine.l1 > 0
             ? std::log(coarse.l1 / fine.l1) / std::log(coarse.spacing / fine.spacing)
             : 0;
}

Trial Trial::of(const Registry& registry, const PluginChoice& problem) {
  return {{.registry = &registry, .problem = kernel::make_problem(problem)}};
}

Trial Trial::of(const Registry& registry, const Named& problem) {
  return of(registry, registry.choose(Kind::problem, problem));
}

Trial Trial::of_formula(const Registry& registry, const std::string& hamiltonian,
                        const std::string& solution, double end, int dimension) {
  Trial trial = of(registry, Named{"formula",
                                   {{"domain", Ranges(dimension, {0, 1})},
                                    {"hamiltonian", hamiltonian},
                                    {"initial", std::string("0")},
                                    {"exact", solution},
                                    {"end_time", end}}});
  trial.recipe.domain.centering = Centering::cell;
  trial.recipe.domain.initial = [problem = trial.recipe.problem](const Grid& grid) -> GridValues {
    return [values = exact_on(grid.layout(), *problem, 0), box = grid.box()](const Index& point) {
      return values[box.offset(point)];
    };
  };
  return trial;
}

Trial Trial::with(const PluginChoice& plugin) const {
  Trial trial = *this;
  kernel::Scheme& scheme = trial.recipe.scheme;
  const Kind kind = plugin.entry->kind;
  for (const auto& [its, place] : {std::pair{Kind::discretisation, &scheme.discretisation},
                                   {Kind::reconstructor, &scheme.reconstructor},
                                   {Kind::numerical_hamiltonian, &scheme.hamiltonian},
                                   {Kind::integrator, &scheme.integrator},
                                   {Kind::limiter, &scheme.limiter},
                                   {Kind::driver, &scheme.driver}}) {
    if (its == kind) {
      *place = plugin;
    }
  }
  if (kind == Kind::boundary) {
    trial.recipe.faces.assign(recipe.problem->setup().axes.size(), {plugin, plugin});
  } else if (kind == Kind::modifier) {
    trial.recipe.modifiers.push_back(plugin);
  }
  return trial;
}

Trial Trial::with(Kind kind, const Named& plugin) const {
  return with(recipe.registry->choose(kind, plugin));
}

Trial Trial::for_order(int order) const {
  Trial trial = *this;
  trial.recipe.scheme.step_power = std::clamp(order, 3, 7) / 3.0;
  return trial;
}

Trial Trial::on_mesh(double size, const PluginChoice& source) const {
  Trial trial = *this;
  const std::vector<Axis> axes = recipe.problem->setup().axes;
  try {
    const PluginChoice chosen =
        source.entry != nullptr
            ? source
            : recipe.registry->choose(Kind::mesh_source, {default_choice::mesh_source});
    trial.recipe.domain.mesh =
        std::make_shared<MeshData>(chosen.make<MeshSource>()->generate(axes[0], axes[1], size));
  } catch (const InputError& refusal) {
    throw NotApplicable(refusal.what());
  }
  return trial;
}

Outcome Trial::run(int resolution) const {
  kernel::Recipe sized = recipe;
  if (sized.domain.mesh) {
    sized.domain.refinements = resolution;
  } else {
    sized.domain.intervals.assign(recipe.problem->setup().axes.size(), resolution);
    sized.domain.intervals.back() = std::llround(aspect * resolution);
  }
  const auto solve = [&] {
    kernel::Run run(sized);
    const Instant start = now();
    run.advance();
    const double seconds = (now() - start).count();
    Outcome outcome{run.read("phi"),        0, 0, run.spacing(), run.clock(), seconds,
                    run.findings().warnings};
    if (measures_errors) {
      measure_errors(run, outcome);
    }
    return outcome;
  };
  try {
    return recipe.scheme.discretisation.entry != nullptr ? unless_refused(solve) : solve();
  } catch (const InputError& refusal) {
    throw NotApplicable(refusal.what());
  } catch (const RunFailure& failure) {
    throw std::runtime_error(fmt::format("{} at {}: {}", recipe.problem->plugin_name(),
                                         sized.domain.resolution().front(), failure.what()));
  }
}

double largest_difference(const Numbers& a, const Numbers& b) {
  double largest = 0;
  for (std::size_t n = 0; n < a.size(); ++n) {
    largest = worse(largest, a[n] - b[n]);
  }
  return largest;
}

}  // namespace hjlab::check

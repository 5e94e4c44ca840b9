#include "hjlab/solve.hpp"

#include <algorithm>

#include "hjlab/run.hpp"
#include "hjlab/search_path.hpp"
#include "hjlab/text.hpp"

namespace hjlab {
namespace {

/// All but the problem and the grid.
kernel::Recipe recipe_of(const Registry& registry, const SolveOptions& options, std::size_t axes) {
  const auto part = [&](Kind kind, const Named& named) {
    return named.name.empty() ? PluginChoice() : registry.choose(kind, named);
  };
  kernel::Recipe recipe{.registry = &registry, .step = options.step, .max_step = options.max_step};
  recipe.domain.centering = options.centering;
  recipe.scheme.discretisation = part(Kind::discretisation, options.discretisation);
  recipe.scheme.reconstructor = part(Kind::reconstructor, options.reconstructor);
  recipe.scheme.hamiltonian = part(Kind::numerical_hamiltonian, options.hamiltonian);
  recipe.scheme.integrator = part(Kind::integrator, options.integrator);
  recipe.scheme.limiter = part(Kind::limiter, options.limiter);
  recipe.scheme.driver = part(Kind::driver, options.driver);
  recipe.scheme.step_power = options.step_power;
  if (options.cfl != default_choice::cfl) {
    recipe.scheme.cfl = options.cfl;
  }
  const std::size_t given = options.boundary.size();
  if (given > 1 && given != axes && given != 2 * axes) {
    throw InputError("give one boundary, one for each axis, or one for each face");
  }
  recipe.faces.resize(given > 0 ? axes : 0);
  for (std::size_t face = 0; face < 2 * recipe.faces.size(); ++face) {
    recipe.faces[face / 2][face % 2] =
        registry.choose(Kind::boundary, options.boundary[face * given / (2 * axes)]);
  }
  for (const Named& modifier : options.modifiers) {
    recipe.modifiers.push_back(registry.choose(Kind::modifier, modifier));
  }
  return recipe;
}

void require_fit(const Setup& setup, std::span<const double> phi,
                 const std::vector<std::size_t>& shape) {
  std::size_t points = 1;
  for (const std::size_t extent : shape) {
    points *= extent;
  }
  if (shape.empty() || shape.size() != setup.axes.size() || points != phi.size() ||
      std::ranges::min(shape) < 2) {
    throw InputError("the shape " + tuple_text(shape) + " does not fit " +
                     std::to_string(phi.size()) + " values on " +
                     std::to_string(setup.axes.size()) + " axes");
  }
  const auto bad = std::ranges::find_if(phi, [](double value) { return !std::isfinite(value); });
  if (bad != phi.end()) {
    throw InputError("value " + std::to_string(bad - phi.begin()) + " of φ is not finite");
  }
}

SolveResult solve_recipe(kernel::Recipe recipe, std::span<double> phi,
                         const std::vector<std::size_t>& shape, const SolveOptions& options) {
  require_fit(recipe.problem->setup(), phi, shape);
  recipe = kernel::with_defaults(recipe);
  const std::vector<bool> is_periodic = kernel::periodic_axes(recipe.faces);
  for (std::size_t axis = 0; axis < shape.size(); ++axis) {
    const bool has_both_ends = options.centering == Centering::node && !is_periodic[axis];
    recipe.domain.intervals[axis] =
        static_cast<std::int64_t>(shape[axis]) - (has_both_ends ? 1 : 0);
  }
  recipe.domain.initial = [phi](const Grid& grid) -> GridValues {
    return [phi, box = grid.box()](const Index& point) { return phi[box.offset(point)]; };
  };

  kernel::Run run(recipe);
  trust::watch(run, options.safeguards);
  const auto present_phi = [&] {
    const double* values = nullptr;
    run.show([&](const Solution& solution) { values = solution.data("phi"); });
    return std::span(values, phi.size());
  };
  for (bool goes_on = true; goes_on && !run.is_finished();) {
    run.step();
    goes_on = !options.watch || options.watch(run.time(), present_phi());
  }
  kernel::Findings findings = run.conclude();
  if (ignores_boundary_value(run.method())) {
    findings.warn({"unused-boundary-value", unused_boundary_value});
  }
  std::ranges::copy(present_phi(), phi.begin());
  SolveResult result{run.time(), run.clock().steps, run.is_steady(),
                     {},         findings.notes,    findings.figures};
  for (const RunWarning& warning : findings.warnings) {
    result.warnings.push_back(warning.message);
  }
  return result;
}

}  // namespace

SolveResult solve(const Problem& problem, std::span<double> phi,
                  const std::vector<std::size_t>& shape, const SolveOptions& options) {
  const auto registry = Registry::cached(plugin_search_path(options.plugin_path));
  kernel::Recipe recipe = recipe_of(*registry, options, problem.setup().axes.size());
  recipe.problem = {&problem, [](const Problem* /*the callers*/) {}};
  return solve_recipe(recipe, phi, shape, options);
}

SolveResult solve(const Named& problem, std::span<double> phi,
                  const std::vector<std::size_t>& shape, const SolveOptions& options) {
  const auto registry = Registry::cached(plugin_search_path(options.plugin_path));
  kernel::Recipe recipe = recipe_of(*registry, options, shape.size());
  recipe.problem = kernel::make_problem(registry->choose(Kind::problem, problem), recipe.faces,
                                        options.centering);
  return solve_recipe(recipe, phi, shape, options);
}

}  // namespace hjlab

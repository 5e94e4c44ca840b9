#include "hjlab/solve.hpp"

#include "api/named_plugin.hpp"
#include "grid/grid_domain.hpp"
#include "hjlab/text.hpp"
#include "loading/search_path.hpp"
#include "solver/made_method.hpp"
#include "solver/solver.hpp"

namespace hjlab {
namespace {

MethodChoice choose_method(const Registry& registry, const SolveOptions& options,
                           std::size_t axes) {
  if (!(options.cfl > 0 && options.step >= 0 && options.max_step > 0 && options.step_power >= 1)) {
    throw InputError(
        "cfl and max_step must be positive, step at least 0, and step_power at least 1");
  }
  const SolveOptions usual;
  const auto part = [&](Kind kind, Named SolveOptions::*member) {
    const Named& named = (options.*member).name.empty() ? usual.*member : options.*member;
    return named.name.empty() ? PluginChoice() : choose(registry, kind, named);
  };
  MethodChoice choice{.reconstructor = part(Kind::reconstructor, &SolveOptions::reconstructor),
                      .hamiltonian = part(Kind::numerical_hamiltonian, &SolveOptions::hamiltonian),
                      .integrator = part(Kind::integrator, &SolveOptions::integrator),
                      .limiter = part(Kind::limiter, &SolveOptions::limiter),
                      .driver = part(Kind::driver, &SolveOptions::driver),
                      .cfl = options.cfl,
                      .step_power = options.step_power,
                      .step = options.step,
                      .max_step = options.max_step};
  const std::size_t given = options.boundary.size();
  if (given > 1 && given != axes && given != 2 * axes) {
    throw InputError("give one boundary, one for each axis, or one for each face");
  }
  for (std::size_t face = 0; given > 0 && face < 2 * axes; ++face) {
    choice.faces[face / 2][face % 2] =
        choose(registry, Kind::boundary, options.boundary[face * given / (2 * axes)]);
  }
  for (const Named& modifier : options.modifiers) {
    choice.modifiers.push_back(choose(registry, Kind::modifier, modifier));
  }
  return choice;
}

void require_fit(const Setup& setup, std::span<const double> phi,
                 const std::vector<std::size_t>& shape) {
  std::size_t points = 1;
  for (const std::size_t extent : shape) {
    points *= extent;
  }
  if (shape.empty() || shape.size() > max_dimension || shape.size() != setup.axes.size() ||
      points != phi.size() || std::ranges::min(shape) < 2) {
    throw InputError("the shape " + tuple_text(shape) + " does not fit " +
                     std::to_string(phi.size()) + " values on " +
                     std::to_string(setup.axes.size()) + " axes");
  }
  for (const Axis& axis : setup.axes) {
    if (!(axis.lower < axis.upper && axis.upper - axis.lower < infinity)) {
      throw InputError("each axis needs finite ends, lower below upper");
    }
  }
  if (!(setup.start_time <= setup.end_time && setup.end_time - setup.start_time < infinity)) {
    throw InputError("the end time must be finite, and at least the start time");
  }
  const auto bad = std::ranges::find_if(phi, [](double value) { return !std::isfinite(value); });
  if (bad != phi.end()) {
    throw InputError("value " + std::to_string(bad - phi.begin()) + " of φ is not finite");
  }
  if (setup.hamiltonian_uses_initial) {
    throw InputError(
        "this H is built on the problem's own initial data, so an array cannot replace them");
  }
}

SolveResult solve_with(const Registry& registry, const Problem& problem, std::span<double> phi,
                       const std::vector<std::size_t>& shape, const SolveOptions& options) {
  const Setup setup = problem.setup();
  require_fit(setup, phi, shape);
  const MadeMethod made(registry, problem, setup, choose_method(registry, options, shape.size()));
  const Method& method = made.method();
  require_compatible(method, Geometry::grid);

  GridPlan plan{.resolutions = {{}}, .centering = options.centering};
  for (std::size_t axis = 0; axis < shape.size(); ++axis) {
    const bool has_both_ends = options.centering == Centering::node &&
                               method.setup.axes[axis].boundary != Boundary::periodic;
    plan.resolutions[0].push_back(static_cast<std::int64_t>(shape[axis]) - (has_both_ends ? 1 : 0));
  }
  plan.initial = [phi](const Grid& grid) -> GridValues {
    return [phi, box = grid.box()](const Index& point) { return phi[box.offset(point)]; };
  };
  const auto domain = make_grid_domain(plan);
  domain->accept(method, 0);
  const Communicator alone;
  const auto discretisation = domain->discretise(method, 0, alone);
  Solver solver(method, *discretisation, alone);
  solver.start();
  for (bool goes_on = true; goes_on && !solver.is_finished();) {
    solver.step_towards(setup.end_time);
    goes_on = !options.watch || options.watch(solver.clock.time, {solver.state(), phi.size()});
  }
  std::copy_n(solver.state(), phi.size(), phi.begin());
  SolveResult result{solver.clock.time, solver.clock.steps, solver.is_steady()};
  for (const auto& warning : solver.warnings) {
    result.warnings.push_back(warning.second);
  }
  return result;
}

}  // namespace

SolveResult solve(const Problem& problem, std::span<double> phi,
                  const std::vector<std::size_t>& shape, const SolveOptions& options) {
  return solve_with(Registry(plugin_search_path(options.plugin_path)), problem, phi, shape,
                    options);
}

SolveResult solve(const Named& problem, std::span<double> phi,
                  const std::vector<std::size_t>& shape, const SolveOptions& options) {
  const Registry registry(plugin_search_path(options.plugin_path));
  return solve_with(registry, *choose(registry, Kind::problem, problem).make<Problem>(), phi, shape,
                    options);
}

}  // namespace hjlab

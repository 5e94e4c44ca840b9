#include "hjlab/recipe.hpp"

#include <algorithm>

namespace hjlab::kernel {
namespace {

BoundaryTraits traits_of(const PluginChoice& face) {
  return face.make<BoundaryCondition>()->traits();
}

void require_range(const char* name, double value, double lowest) {
  try {
    require_in_range(value, lowest, infinity);
  } catch (const InputError& error) {
    throw InputError(std::string(name) + ": " + error.what());
  }
}

void require_above_zero(const char* name, double value) {
  try {
    require_positive(value);
  } catch (const InputError& error) {
    throw InputError(std::string(name) + ": " + error.what());
  }
}

void require_one_per_axis(const char* name, std::size_t count, const Setup& setup) {
  if (count != 0 && count != setup.axes.size()) {
    throw InputError(std::string(name) + ": found " + std::to_string(count) +
                     " entries; give one for each axis of the domain (" +
                     std::to_string(setup.axes.size()) + ")");
  }
}

void require_sound_domain(const Recipe& recipe, const Setup& setup) {
  const Domain& domain = recipe.domain;
  if (setup.dimension() < 1 || setup.dimension() > max_dimension) {
    throw InputError("it has " + std::to_string(setup.dimension()) + " axes; 1 to 6 are possible");
  }
  if (domain.mesh && setup.dimension() != 2) {
    throw InputError("triangles need a problem with 2 axes");
  }
  if (domain.initial && (domain.mesh || setup.hamiltonian_uses_initial)) {
    throw InputError(domain.mesh ? "initial data from an array need a grid, not a mesh"
                                 : "this H is built on the problem's own initial data, so an array "
                                   "cannot replace them");
  }
  require_one_per_axis("faces", recipe.faces.size(), setup);
  require_one_per_axis("intervals", domain.intervals.size(), setup);
  require_one_per_axis("box", domain.box.size(), setup);
  for (std::size_t k = 0; k < setup.axes.size(); ++k) {
    const Axis& axis = setup.axes[k];
    const auto [lower, upper] =
        domain.box.empty() ? std::array{axis.lower, axis.upper} : domain.box[k];
    if (!(lower < upper && upper - lower < infinity) ||
        (domain.intervals.empty() ? axis.resolution : domain.intervals[k]) < 1) {
      throw InputError("each axis needs finite ends, lower below upper, and a positive resolution");
    }
  }
  if (domain.refinements < 0 || domain.refinements > 15) {
    throw InputError("a mesh can be refined from 0 to 15 times");
  }
}

void require_sound_numbers(const Recipe& recipe) {
  const double cfl = recipe.scheme.cfl.value_or(default_choice::cfl);
  require_above_zero("cfl", cfl);
  require_range("cfl", cfl, 0);
  require_range("step_power", recipe.scheme.step_power.value_or(1), 1);
  require_range("step", recipe.step, 0);
  require_above_zero("max_step", recipe.max_step);
  require_range("steady", recipe.steady_tolerance.value(), 0);
  require_range("start", recipe.start.value(), -infinity);
  require_range("end", recipe.end.value(), recipe.start.value());
}

}  // namespace

Recipe with_defaults(Recipe recipe) {
  if (recipe.registry == nullptr || !recipe.problem) {
    throw InputError("a recipe needs a registry and a problem");
  }
  const Setup setup = recipe.problem->blame([&] { return recipe.problem->setup(); });
  require_sound_domain(recipe, setup);
  const auto fill_in = [&](PluginChoice& choice, Kind kind, const std::string& name) {
    if (choice.entry == nullptr) {
      choice = recipe.registry->choose(kind, {name});
    } else if (choice.entry->kind != kind) {
      throw InputError(choice.entry->name + " is not a plugin of kind " + kind_name(kind));
    }
  };

  bool needs_limiter = false;
  recipe.faces.resize(setup.axes.size());
  for (std::size_t axis = 0; axis < setup.axes.size(); ++axis) {
    for (PluginChoice& face : recipe.faces[axis]) {
      fill_in(face, Kind::boundary, implied_boundary(setup.axes[axis].boundary));
      needs_limiter = needs_limiter || traits_of(face).needs_limiter;
    }
    if (recipe.domain.intervals.size() == axis) {
      recipe.domain.intervals.push_back(setup.axes[axis].resolution);
    }
  }

  Scheme& scheme = recipe.scheme;
  const auto& usual = recipe.domain.mesh ? default_choice::on_mesh : default_choice::on_grid;
  fill_in(scheme.discretisation, Kind::discretisation, usual.discretisation);
  fill_in(scheme.reconstructor, Kind::reconstructor, usual.reconstructor);
  fill_in(scheme.hamiltonian, Kind::numerical_hamiltonian, usual.hamiltonian);
  fill_in(scheme.integrator, Kind::integrator, default_choice::integrator);
  fill_in(scheme.limiter, Kind::limiter,
          implied_limiter(setup, needs_limiter, recipe.domain.geometry()));
  fill_in(scheme.driver, Kind::driver, default_driver);
  if (const double own = scheme.discretisation.make<Discretisation>()->traits().cfl; own > 0) {
    scheme.cfl = scheme.cfl.value_or(own);
  }

  recipe.start = recipe.start.value_or(setup.start_time);
  recipe.end = recipe.end.value_or(setup.end_time);
  recipe.steady_tolerance = recipe.steady_tolerance.value_or(setup.steady_tolerance);
  recipe.tube = recipe.tube.value_or(setup.tube);
  require_sound_numbers(recipe);
  return recipe;
}

std::vector<bool> periodic_axes(const Faces& faces) {
  std::vector<bool> is_periodic;
  for (const auto& [lower, upper] : faces) {
    is_periodic.push_back(traits_of(lower).is_periodic);
    if (is_periodic.back() != traits_of(upper).is_periodic) {
      throw InputError("axis " + std::to_string(is_periodic.size()) +
                       " is periodic at one end only; give both ends a boundary, or neither");
    }
  }
  return is_periodic;
}

std::shared_ptr<const Problem> make_problem(PluginChoice problem, const Faces& faces,
                                            Centering centering) {
  for (auto& parameter : problem.parameters) {
    if (auto* arrays = std::get_if<NodalArrays>(&parameter.second)) {
      for (auto& [name, array] : *arrays) {
        array.is_cell_centred = array.is_cell_centred || centering == Centering::cell;
        if (array.is_periodic.empty() && faces.size() == array.shape.size()) {
          array.is_periodic = periodic_axes(faces);
        }
      }
    }
  }
  return problem.make<Problem>();
}

}  // namespace hjlab::kernel

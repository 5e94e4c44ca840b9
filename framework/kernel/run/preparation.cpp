#include "grid/method_of_lines.hpp"
#include "hjlab/pointwise.hpp"
#include "hjlab/recipe.hpp"
#include "hjlab/text.hpp"
#include "run/step_modifiers.hpp"
#include "whole_field/field_host.hpp"

namespace hjlab::kernel {
namespace {

constexpr int max_halo = 16;
constexpr double max_points = 1e13;

template <class Check>
void serving(const Plugin& plugin, const Problem& problem, Check check) {
  try {
    check();
  } catch (const std::runtime_error& error) {
    throw InputError(plugin.plugin_name() + " cannot serve " + problem.plugin_name() + ": " +
                     error.what());
  }
}

void require_reach(const Plugin& plugin, const char* what, int points) {
  if (points < 1 || points > max_halo) {
    throw InputError(plugin.plugin_name() + " declares a " + what + " of " +
                     std::to_string(points) + "; 1 to 16 are possible");
  }
}

Setup setup_of(const Recipe& recipe) {
  Setup setup = recipe.problem->setup();
  setup.start_time = recipe.start.value();
  setup.end_time = recipe.end.value();
  setup.steady_tolerance = recipe.steady_tolerance.value();
  setup.tube = recipe.tube.value();
  return setup;
}

}  // namespace

Preparation::Preparation(const Recipe& recipe)
    : recipe_(with_defaults(recipe)),
      method_{.problem = *recipe_.problem,
              .reconstructor = make<Reconstructor>(recipe_.scheme.reconstructor),
              .hamiltonian = make<NumericalHamiltonian>(recipe_.scheme.hamiltonian),
              .integrator = make<Integrator>(recipe_.scheme.integrator),
              .setup = setup_of(recipe_),
              .cfl = recipe_.scheme.cfl.value_or(default_choice::cfl),
              .step_power = recipe_.scheme.step_power.value_or(1),
              .step = recipe_.step,
              .max_step = recipe_.max_step,
              .driver = &make<Driver>(recipe_.scheme.driver),
              .discretisation = &whole_field::hosted(
                  make<Discretisation>(recipe_.scheme.discretisation), recipe_)} {
  if (const Limiter& limiter = make<Limiter>(recipe_.scheme.limiter);
      !limiter.traits().is_identity) {
    method_.limiter = &limiter;
  }
  make_boundaries();
  make_modifiers();
  // The box comes last, since the arrays that formulas read span the problem's own.
  for (std::size_t axis = 0; axis < recipe_.domain.box.size(); ++axis) {
    method_.setup.axes[axis].lower = recipe_.domain.box[axis][0];
    method_.setup.axes[axis].upper = recipe_.domain.box[axis][1];
  }
  require_compatible();
  require_domain();
}

void Preparation::make_boundaries() {
  periodic_axes(recipe_.faces);
  std::vector<BoundaryCondition*> made;
  for (int axis = 0; axis < method_.setup.dimension(); ++axis) {
    for (const int end : {0, 1}) {
      method_.faces[axis][end] =
          made.emplace_back(&make<BoundaryCondition>(recipe_.faces[axis][end]));
    }
    const BoundaryTraits lower = method_.face(axis, -1).traits();
    const Boundary nearest =
        nearest_boundary(lower.takes_value ? lower : method_.face(axis, 1).traits());
    Boundary& own = method_.setup.axes[axis].boundary;
    own = own == Boundary::away_from_zero && lower.extrapolates ? own : nearest;
  }
  for (const auto& [group, choice] : recipe_.groups) {
    method_.groups.emplace_back(group, made.emplace_back(&make<BoundaryCondition>(choice)));
  }
  for (BoundaryCondition* boundary : made) {
    serving(*boundary, method_.problem, [&] { boundary->bind(method_.setup); });
    require_reach(*boundary, "reach", boundary->traits().reach);
  }
}

void Preparation::make_modifiers() {
  std::vector<PluginChoice> all;
  for (const std::string& name : implied_modifiers(method_.setup)) {
    all.push_back({&recipe_.registry->get(Kind::modifier, name)});
  }
  all.insert(all.end(), recipe_.modifiers.begin(), recipe_.modifiers.end());
  for (const PluginChoice& choice : all) {
    auto& modifier = make<Modifier>(choice);
    serving(modifier, method_.problem,
            [&] { modifier.bind(method_.setup, recipe_.domain.geometry()); });
    method_.modifiers.push_back(&modifier);
  }
}

void Preparation::require_compatible() const {
  const auto require_geometry = [&](const Plugin& plugin, Geometry its) {
    if (its != recipe_.domain.geometry()) {
      throw InputError(plugin.plugin_name() + (its == Geometry::grid
                                                   ? " works on grids, and this study has a mesh"
                                                   : " works on triangles; give the study a mesh"));
    }
  };
  const ReconstructorTraits traits = method_.reconstructor.traits();
  require_geometry(*method_.discretisation, method_.discretisation->traits().geometry);
  require_geometry(method_.reconstructor, traits.geometry);
  require_geometry(method_.hamiltonian, method_.hamiltonian.geometry());
  require_reach(method_.reconstructor, "halo", traits.halo);
  if (method_.limiter != nullptr) {
    require_geometry(*method_.limiter, Geometry::grid);
    require_reach(*method_.limiter, "halo", method_.limiter->halo());
  }
  serving(method_.hamiltonian, method_.problem,
          [&] { method_.hamiltonian.accept(method_.setup, method_.traits); });
  serving(*method_.driver, method_.problem, [&] { method_.driver->accept(method_); });
}

void Preparation::require_domain() {
  try {
    points_ = method_.discretisation->footprint(method_, recipe_.domain).points;
    if (points_ > max_points) {
      throw InputError("more than 1e13 points; no memory can hold them");
    }
    method_.discretisation->accept(method_, recipe_.domain);
    method_.integrator.peak_states();
  } catch (const std::runtime_error& error) {
    Words counts;
    for (const std::int64_t count : recipe_.domain.resolution()) {
      counts.push_back(std::to_string(count));
    }
    throw InputError("at resolution " + join(counts, "x") + ": " + error.what());
  }
}

int Preparation::order() const {
  const int own = method_.discretisation->traits().order;
  return own > 0 ? own : method_.reconstructor.traits().order;
}

Words Preparation::fields() const {
  const Setup& setup = method_.setup;
  Words names{"phi"};
  for (int axis = 0; axis < setup.dimension(); ++axis) {
    names.push_back(gradient_name(axis, setup.dimension()));
  }
  for (const Words& more : {setup.fields, kept_fields(method_)}) {
    names.insert(names.end(), more.begin(), more.end());
  }
  for (const Published& field : method_.discretisation->published(method_)) {
    names.push_back(field.name);
  }
  return names;
}

std::vector<RunWarning> Preparation::doubts() const {
  std::vector<RunWarning> all;
  const auto ask = [&](const Plugin& plugin) {
    std::ranges::copy(plugin.blame([&] { return plugin.doubts(method_); }),
                      std::back_inserter(all));
  };
  ask(method_.problem);
  for (const auto& plugin : plugins_) {
    ask(*plugin);
  }
  return all;
}

bool Preparation::can_split(int ranks) const {
  return dynamic_cast<const MethodOfLines*>(method_.discretisation) != nullptr &&
         !method_.driver->needs_whole_field() &&
         modifiers_with(&ModifierTraits::rewrites, method_).empty() &&
         MethodOfLines::can_split(ranks, method_, recipe_.domain);
}

double Preparation::bytes(int ranks) const {
  const Footprint footprint = ranks > 1
                                  ? MethodOfLines::footprint_on(ranks, method_, recipe_.domain)
                                  : method_.discretisation->footprint(method_, recipe_.domain);
  const auto kept = static_cast<double>(kept_fields(method_).size());
  return footprint.state_bytes * method_.integrator.peak_states() + footprint.other_bytes +
         footprint.points * kept * sizeof(double);
}

}  // namespace hjlab::kernel

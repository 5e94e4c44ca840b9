#include "study/run/recipes.hpp"

#include <algorithm>
#include <unordered_map>

#include "hjlab/plane.hpp"
#include "hjlab/text.hpp"

namespace hjlab {
namespace {

bool is_asked_for(const std::string& field, const Manifest& manifest) {
  for (const PluginChoice& output : manifest.outputs) {
    for (const auto& [name, value] : output.parameters) {
      const auto* word = std::get_if<std::string>(&value);
      const auto* words = std::get_if<Words>(&value);
      if ((word != nullptr && *word == field) || (words != nullptr && contains(*words, field))) {
        return true;
      }
    }
  }
  return false;
}

bool keeps_field(const PluginChoice& modifier, const std::string& field) {
  return contains(modifier.make<Modifier>()->traits().kept_fields, field);
}

std::shared_ptr<const MeshData> load_mesh(const MeshPlan& plan, const Setup& setup) {
  // Beyond this, meshing takes many minutes, while splitting takes no time.
  constexpr double max_generated_cells = 1e7;
  const Axis &x = setup.axes[0], &y = setup.axes[1];
  const double width = x.upper - x.lower, height = y.upper - y.lower;
  if (plan.file.empty() &&
      (width / plan.size + 1) * (height / plan.size + 1) * 4 / std::numbers::sqrt3 >
          max_generated_cells) {
    throw InputError("it would give more than 1e7 triangles; take a larger size, and refinements");
  }
  const auto source = plan.source.make<MeshSource>();
  return std::make_shared<MeshData>(plan.file.empty() ? source->generate(x, y, plan.size)
                                                      : source->read(plan.file));
}

/// The problem's axes, closed where the run's faces close them.
Setup with_periodic_axes(const kernel::Recipe& recipe) {
  Setup setup = recipe.problem->setup();
  const std::vector<bool> is_periodic = kernel::periodic_axes(kernel::with_defaults(recipe).faces);
  for (std::size_t axis = 0; axis < setup.axes.size(); ++axis) {
    setup.axes[axis].boundary = is_periodic[axis] ? Boundary::periodic : Boundary::extrapolate;
  }
  return setup;
}

struct Coverage {
  /// The mesh's area over that of the problem's box.
  double share = 0;
  bool is_inside = true;
};

/// For a mesh that a run has accepted.
Coverage coverage_of(const MeshData& mesh, const Setup& setup) {
  std::unordered_map<std::uint64_t, triangles::Point> in_unit_square;
  const auto scaled = [](double x, const Axis& axis) {
    return (x - axis.lower) / (axis.upper - axis.lower);
  };
  for (const MeshData::Node& node : mesh.nodes) {
    in_unit_square[node.number] = {scaled(node.x, setup.axes[0]), scaled(node.y, setup.axes[1])};
  }
  Coverage coverage;
  for (const MeshData::Triangle& cell : mesh.triangles) {
    triangles::Triangle shape{{in_unit_square.at(cell.nodes[0]), in_unit_square.at(cell.nodes[1]),
                               in_unit_square.at(cell.nodes[2])}};
    coverage.share += abs(shape.area());
    for (const std::uint64_t node : cell.nodes) {
      const triangles::Point at = in_unit_square.at(node);
      coverage.is_inside = coverage.is_inside && max(abs(at.x - 0.5), abs(at.y - 0.5)) < 0.5 + 1e-6;
    }
  }
  return coverage;
}

/// The study's finest mesh, split twice more. With a resolution, it is split at least once more,
/// and until its cells are as small as those of that grid on the problem's box.
int reference_refinements(const Manifest& manifest, const MeshData& mesh, double share_of_box) {
  const std::vector<std::int64_t>& resolution = manifest.reference->resolution;
  const int finest = std::ranges::max(manifest.mesh->refinements);
  if (resolution.empty()) {
    return finest + 2;
  }
  constexpr double past_any_limit = 1.4e8;
  const double wanted =
      share_of_box * static_cast<double>(resolution[0]) * static_cast<double>(resolution[1]);
  int splits = finest + 1;
  while (std::ldexp(mesh.triangles.size(), 2 * splits) < min(wanted, past_any_limit)) {
    ++splits;
  }
  return splits;
}

void set_scheme(kernel::Recipe& recipe, const Manifest& manifest, const SchemeChoice& scheme) {
  recipe.scheme = static_cast<const kernel::Scheme&>(scheme);
  recipe.scheme.cfl = scheme.cfl.value_or(manifest.cfl);
  recipe.scheme.step_power = scheme.step_power.value_or(manifest.step_power);
}

void set_faces(kernel::Recipe& recipe, const Manifest& manifest, const kernel::Faces& faces) {
  if (!manifest.trajectories.empty() &&
      kernel::periodic_axes(faces) != kernel::periodic_axes(kernel::with_defaults(recipe).faces)) {
    throw InputError(
        "with trajectories, a scheme's boundary must be periodic where the study's is");
  }
  recipe.faces = faces;
  recipe.problem = kernel::make_problem(manifest.problem, faces, manifest.grid.centering);
}

}  // namespace

void add_modifiers(const Reachability& reachability, kernel::Recipe& recipe) {
  std::vector<PluginChoice>& all = recipe.modifiers;
  const auto add = [&](const Named& named) {
    all.push_back(recipe.registry->choose(Kind::modifier, named));
  };
  if (!reachability.target.empty()) {
    add({"target", {{"formula", reachability.target}}});
  }
  if (!reachability.obstacle.empty()) {
    add({"obstacle",
         {{"formula", reachability.obstacle}, {"in_stages", reachability.obstacle_in_stages}}});
  }
  if (reachability.keeps_arrival_time &&
      std::ranges::none_of(all, [](const auto& its) { return keeps_field(its, "arrival_time"); })) {
    add({"arrival-time"});
  }
}

kernel::Recipe shared_recipe(const Manifest& manifest) {
  kernel::Recipe recipe{
      .registry = manifest.registry,
      .problem = kernel::make_problem(manifest.problem, manifest.faces, manifest.grid.centering),
      .domain = {.centering = manifest.grid.centering, .initial = manifest.grid.initial},
      .faces = manifest.faces,
      .modifiers = manifest.modifiers,
      .start = manifest.start,
      .end = manifest.end,
      .steady_tolerance = manifest.steady,
      .tube = manifest.tube,
      .step = manifest.step,
      .max_step = manifest.max_step > 0 ? manifest.max_step : infinity};
  Reachability reachability = manifest.reachability;
  reachability.keeps_arrival_time |= is_asked_for("arrival_time", manifest);
  add_modifiers(reachability, recipe);
  if (const std::optional<MeshPlan>& mesh = manifest.mesh) {
    Domain& domain = recipe.domain;
    domain.mesh_origin = mesh->file.empty() ? "mesh.size" : "mesh.file: " + mesh->file;
    domain.groups_cover_all = mesh->groups_cover_all;
    recipe.groups = mesh->groups;
    try {
      domain.mesh = load_mesh(*mesh, with_periodic_axes(recipe));
    } catch (const std::runtime_error& error) {
      throw InputError(domain.mesh_origin + ": " + error.what());
    }
  }
  return recipe;
}

kernel::Recipe recipe_at(kernel::Recipe shared, const Manifest& manifest,
                         const SchemeChoice& scheme, std::size_t level) {
  set_scheme(shared, manifest, scheme);
  if (!scheme.faces.empty()) {
    set_faces(shared, manifest, scheme.faces);
  }
  if (manifest.mesh) {
    shared.domain.refinements = manifest.mesh->refinements[level];
  } else {
    shared.domain.intervals = manifest.grid.resolutions[level];
  }
  return shared;
}

kernel::Recipe reference_recipe(kernel::Recipe shared, const Manifest& manifest) {
  const ReferencePlan& reference = *manifest.reference;
  if (shared.domain.initial) {
    throw InputError("a reference run cannot refine initial data that come from a file");
  }
  set_scheme(shared, manifest, reference.scheme);
  // A step that suits the study's grids is too long for a finer one.
  shared.max_step = min(shared.max_step, shared.step > 0 ? shared.step : infinity);
  shared.step = 0;
  if (shared.domain.mesh) {
    const Coverage coverage = coverage_of(*shared.domain.mesh, shared.problem->setup());
    if (reference.is_on_mesh) {
      shared.domain.refinements =
          reference_refinements(manifest, *shared.domain.mesh, coverage.share);
      return shared;
    }
    if (!shared.groups.empty() || !coverage.is_inside || abs(coverage.share - 1) > 4e-6) {
      throw InputError(
          reference.scheme.reconstructor.entry->name +
          " would solve on the problem's box, and this mesh has another shape or other "
          "boundary conditions; name a reconstructor for triangles, or none");
    }
  }
  shared.domain = {.intervals = reference.resolution};
  return shared;
}

}  // namespace hjlab

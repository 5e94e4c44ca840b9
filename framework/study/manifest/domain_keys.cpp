// The keys that say what is solved, and where: the problem, its grid or mesh, and initial arrays.
#include <algorithm>
#include <nlohmann/json.hpp>

#include "study/manifest/initial_array.hpp"
#include "study/manifest/manifest_keys.hpp"
#include "study/manifest/plugin_reader.hpp"

namespace hjlab {
namespace {

constexpr NumberRange intervals_range{1, 1e9};
constexpr NumberRange refinements_range{0, 12};

/// Checks the problem's setup, and takes the manifest's defaults from it.
void adopt_setup(KeyContext& context, const Node& node) {
  Manifest& manifest = context.manifest;
  context.problem = manifest.problem.make<Problem>();
  const Setup& setup = context.setup =
      context.problem->blame([&] { return context.problem->setup(); });
  if (!(setup.end_time >= 0 && setup.end_time < infinity)) {
    node.fail("its end time must be finite and not negative");
  }
  manifest.grid.resolutions = {
      node.locate([&] { return context.filled_in({}, false).domain.intervals; })};
  manifest.start = setup.start_time;
  manifest.end = setup.end_time;
  manifest.steady = setup.steady_tolerance;
  manifest.tube = setup.tube;
}

/// One level or a list of them. Two equal levels would share a folder.
template <class Level, class Read>
KeyType levels_type(std::vector<Level>& levels, const std::string& schema, Read read_level) {
  const auto read = [&levels, read_level](const Node& node) {
    levels.clear();
    for (const Node& item : node.one_or_more()) {
      const Level level = read_level(item);
      if (std::ranges::find(levels, level) != levels.end()) {
        item.fail(
            "this one is listed twice; each entry is a run, and one grid with a number for each "
            "axis is [[…]]");
      }
      if (levels.size() == ManifestReader::max_runs) {
        node.fail("more than " + std::to_string(ManifestReader::max_runs) + " runs");
      }
      levels.push_back(level);
    }
  };
  return {R"({"uniqueItems": true, "allOf": [)" + one_or_list_schema(schema) + "]}", read,
          [&levels] { return Json(levels); }};
}

KeyType path_type(const KeyContext& context, std::string& member) {
  KeyType type = text_type(member);
  type.read = [&context, &member](const Node& node) { member = read_path(node, context.folder); };
  return type;
}

Keys mesh_keys(const KeyContext& context, MeshPlan& mesh) {
  const auto read_refinement = [](const Node& item) {
    return static_cast<int>(item.integer(refinements_range.lowest, refinements_range.highest));
  };
  return {
      {"file", "A mesh file", path_type(context, mesh.file)},
      {"size", "Meshes the problem's own box with edges of this length",
       number_type(mesh.size, above_zero)},
      {"refinements", "How often each triangle is split into four; one run for each",
       levels_type(mesh.refinements, refinements_range.schema("integer"), read_refinement), "0",
       [&mesh](const Node& /*parent*/) { mesh.refinements = {0}; }},
      {"source", "The plugin that reads or makes the mesh",
       plugin_type(context, mesh.source, Kind::mesh_source), default_choice::mesh_source,
       [&context, &mesh](const Node& parent) {
         mesh.source = context.plugin_named(parent, Kind::mesh_source, default_choice::mesh_source);
       }},
  };
}

}  // namespace

std::string resolution_schema() { return one_or_list_schema(intervals_range.schema("integer")); }

std::vector<std::int64_t> KeyContext::resolution(const Node& node) const {
  std::vector<std::int64_t> intervals;
  for (const Node& item : node.one_or_more()) {
    intervals.push_back(item.integer(intervals_range.lowest, intervals_range.highest));
  }
  if (node.is_list() && intervals.size() != setup.axes.size()) {
    node.fail("expected one number, or one for each of the problem's " +
              std::to_string(setup.dimension()) + " axes");
  }
  intervals.resize(setup.axes.size(), intervals.front());
  return intervals;
}

Key problem_key(KeyContext& context) {
  KeyType type = plugin_type(context, context.manifest.problem, Kind::problem);
  type.read = [&context, read = type.read](const Node& node) {
    const Json plain = with_plain_boundaries(context, node);
    read(Node(plain, node.path()));
    adopt_setup(context, node);
  };
  return required({"problem", "A benchmark, or your own equation as `formula`", type});
}

Key grid_key(KeyContext& context) {
  GridPlan& grid = context.manifest.grid;
  KeyType type = section_type({
      {"resolutions", "Intervals; one run for each. Each is one number, or one for each axis",
       levels_type(grid.resolutions, resolution_schema(),
                   [&context](const Node& item) { return context.resolution(item); }),
       "the problem's"},
      {"centering", "Where the points lie", enum_type(grid.centering, {"node", "cell"})},
  });
  type.write = [&context, write = type.write] { return context.manifest.mesh ? Json() : write(); };
  return {"grid", "A uniform grid on the problem's box", type};
}

Key mesh_key(KeyContext& context) {
  std::optional<MeshPlan>& mesh = context.manifest.mesh;
  const auto read = [&context, &mesh](const Node& node) {
    if (context.setup.dimension() != 2) {
      node.fail("triangles need a problem with 2 axes; " + context.manifest.problem.entry->name +
                " has " + std::to_string(context.setup.dimension()));
    }
    read_keys(mesh_keys(context, mesh.emplace()), node);
    if (node.find("file").has_value() == node.find("size").has_value()) {
      node.fail("give either file or size");
    }
  };
  return {
      "mesh",
      "Triangles, in place of a grid",
      {R"({"allOf": ["#keys"], "oneOf": [{"required": ["file"]}, {"required": ["size"]}]})", read,
       [&context, &mesh] { return mesh ? write_keys(mesh_keys(context, *mesh)) : Json(); },
       mesh_keys(context, context.blank.mesh)}};
}

Key initial_key(KeyContext& context) {
  const auto check = [&context](const Node& node) {
    if (context.manifest.mesh) {
      node.fail("initial data from a file need a grid, not a mesh");
    }
    if (context.setup.hamiltonian_uses_initial) {
      node.fail("the H of " + context.manifest.problem.entry->name +
                " is built on its own initial data, so a file cannot replace them");
    }
    context.manifest.grid.initial = initial_array(context.manifest.initial_file);
  };
  return {"initial", "A .npy file that replaces the initial data",
          checked(path_type(context, context.manifest.initial_file), check)};
}

}  // namespace hjlab

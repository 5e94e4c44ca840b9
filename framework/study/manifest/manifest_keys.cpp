#include "study/manifest/manifest_keys.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "hjlab/field_formula.hpp"
#include "hjlab/text.hpp"
#include "study/manifest/plugin_reader.hpp"

namespace hjlab {
namespace {

KeyType snapshots_type(Manifest& manifest) {
  const auto read = [&manifest](const Node& node) {
    std::vector<double>& times = manifest.snapshots;
    if (node.json().size() > ManifestReader::max_snapshots) {
      node.fail("more than " + std::to_string(ManifestReader::max_snapshots) + " snapshots");
    }
    for (const Node& item : node.items()) {
      times.push_back(item.number(manifest.start, max(manifest.start, manifest.end)));
    }
    std::sort(times.begin(), times.end());
    times.erase(std::unique(times.begin(), times.end()), times.end());
  };
  return {R"({"type": "array", "items": )" + NumberRange().schema() + "}", read,
          [&manifest] { return Json(manifest.snapshots); }};
}

Keys time_keys(Manifest& manifest) {
  return {
      {"start", "The time of the initial data", number_type(manifest.start, {})},
      {"end", "The last time", number_type(manifest.end, {}), "the problem's"},
      {"step", "A fixed step, in place of the automatic one",
       number_type(manifest.step, above_zero)},
      {"max_step", "A bound on the step", number_type(manifest.max_step, above_zero)},
      {"cfl", "Δt = cfl / Σ (α / h^step_power), with α = max |∂H/∂p| along each axis",
       number_type(manifest.cfl, cfl_range)},
      {"step_power", "Δt is proportional to h to this power",
       number_type(manifest.step_power, step_power_range)},
      {"snapshots", "Times at which steps end exactly, and outputs see the solution",
       snapshots_type(manifest)},
      {"steady", "Above 0, a run stops once max |φ_t| is below this",
       number_type(manifest.steady, from_zero), "the problem's"},
  };
}

KeyType field_formula_type(KeyContext& context, std::string& member) {
  return checked(text_type(member), [&context, &member](const Node& node) {
    node.locate([&] { return FieldFormula(member, context.setup); });
  });
}

KeyType starts_type(KeyContext& context) {
  const auto read = [&context](const Node& node) {
    if (context.manifest.mesh) {
      node.fail("trajectories need a grid, not a mesh");
    }
    const std::vector<Axis>& axes = context.setup.axes;
    for (const Node& item : node.items()) {
      if (!item.is_list() || item.items().size() != axes.size()) {
        item.fail("expected a point with " + std::to_string(axes.size()) + " coordinates");
      }
      Position& x = context.manifest.trajectories.emplace_back();
      for (std::size_t axis = 0; axis < axes.size(); ++axis) {
        x[axis] = item.items()[axis].number(axes[axis].lower, axes[axis].upper);
      }
    }
  };
  const auto write = [&manifest = context.manifest] {
    Json list;
    for (const Position& x : manifest.trajectories) {
      list.push_back(Numbers(x.begin(), x.begin() + std::ssize(manifest.grid.resolutions.front())));
    }
    return list;
  };
  return {
      R"({"type": "array", "items": {"type": "array", "items": )" + NumberRange().schema() + "}}",
      read, write};
}

Keys reachability_keys(KeyContext& context) {
  Manifest& manifest = context.manifest;
  return {
      {"tube", "φ may only fall", flag_type(manifest.tube), "the problem's"},
      {"obstacle",
       "A formula in the coordinates and t, negative inside. After each step φ = max(φ, −obstacle)",
       field_formula_type(context, manifest.reachability.obstacle)},
      {"obstacle_in_stages",
       "φ also stops at the obstacle within a step, so that a thin one cannot leak",
       flag_type(manifest.reachability.obstacle_in_stages)},
      {"target", "Such a formula too. After each step, and before the obstacle, φ = min(φ, target)",
       field_formula_type(context, manifest.reachability.target)},
      {"arrival_time", "Keep the field arrival_time, even if no output names it",
       flag_type(manifest.reachability.keeps_arrival_time)},
      {"trajectories", "Points from which optimal paths are followed, into trajectories.csv",
       starts_type(context)},
  };
}

Keys errors_keys(KeyContext& context) {
  Manifest& manifest = context.manifest;
  return {
      {"kink_margin", "Errors leave out the points this near to a kink of the exact solution",
       number_type(manifest.kink_margin, from_zero)},
      {"history", "Errors against an exact solution are measured this often, and at each snapshot",
       integer_type(manifest.error_history, {0, 1000})},
      reference_key(context),
      {"cross_check",
       "Estimate each run's error from runs on other grids and boxes: cheaply, where there is no "
       "exact solution (auto), always and at more cost (full), or never (off)",
       enum_type(manifest.safeguards.cross_check, {"auto", "full", "off"})},
      {"judge",
       "Which estimate warns: that of the zero set (front), that of all of φ (values), or as the "
       "problem suggests (auto)",
       enum_type(manifest.safeguards.judge, {"auto", "front", "values"})},
  };
}

KeyType plugin_list_type(const KeyContext& context, std::vector<PluginChoice>& member, Kind kind,
                         bool may_repeat) {
  const auto read = [&context, &member, kind, may_repeat](const Node& node) {
    for (const Node& item : node.is_list() ? node.items() : std::vector{node}) {
      const PluginChoice choice = context.plugin(item, kind);
      if (!may_repeat && std::ranges::count(member, choice.entry, &PluginChoice::entry) > 0) {
        item.fail(choice.entry->name + " is listed twice");
      }
      member.push_back(choice);
    }
  };
  const auto write = [&member] {
    Json list = Json::array();
    for (const PluginChoice& choice : member) {
      list.push_back(plugin_json(choice));
    }
    return list;
  };
  return {one_or_list_schema(definition_schema(kind_name(kind)), 0), read, write};
}

/// For a key that is looked at before the others are read, or never.
KeyType unread_type(std::string schema, const Json& written = {}) {
  return {std::move(schema), [](const Node& /*node*/) {}, [written] { return written; }};
}

}  // namespace

PluginChoice KeyContext::plugin(const Node& node, Kind kind) const {
  return read_plugin(node, kind, reader->registry, folder);
}

PluginChoice KeyContext::plugin_named(const Node& place, Kind kind, const std::string& name) const {
  return place.locate([&] { return reader->registry.choose(kind, {name}); });
}

kernel::Recipe KeyContext::filled_in(const kernel::Scheme& scheme, bool is_on_mesh,
                                     const kernel::Faces& own_faces) const {
  return kernel::with_defaults(
      {.registry = &reader->registry,
       .problem = problem,
       .domain = {.mesh = is_on_mesh ? std::make_shared<MeshData>() : nullptr},
       .scheme = scheme,
       .faces = own_faces.empty() ? manifest.faces : own_faces});
}

Json plugin_json(const PluginChoice& choice) {
  if (choice.entry == nullptr) {
    return {};
  }
  Json json{{"name", choice.entry->name}};
  for (const auto& [name, value] : choice.parameters) {
    json[name] = value_json(value);
  }
  return json;
}

KeyType plugin_type(const KeyContext& context, PluginChoice& member, Kind kind,
                    const std::string& definition) {
  return {definition_schema(definition.empty() ? kind_name(kind) : definition),
          [&context, &member, kind](const Node& node) { member = context.plugin(node, kind); },
          [&member] { return plugin_json(member); }};
}

Keys manifest_keys(KeyContext& context) {
  Manifest& manifest = context.manifest;
  return {
      {"$schema", "Where an editor finds the schema", unread_type(R"({"type": "string"})")},
      {"format", "The version of the manifest format",
       unread_type(R"({"enum": [1, "1"]})", manifest_format)},
      {"name", "Titles the study, and names its default folder", text_type(manifest.name, true),
       "the file's name"},
      {"description", "A note, kept with the results", text_type(manifest.description)},
      problem_key(context),
      grid_key(context),
      mesh_key(context),
      boundary_key(context),
      initial_key(context),
      schemes_key(context),
      {"time", "The time span and the step", section_type(time_keys(manifest))},
      {"reachability", "Tubes, obstacles and targets", section_type(reachability_keys(context))},
      {"modifiers", "Plugins that change the rate, or the state after each step, in this order",
       plugin_list_type(context, manifest.modifiers, Kind::modifier, true)},
      {"errors", "How results are judged", section_type(errors_keys(context))},
      {"outputs", "What to write beside results.json",
       plugin_list_type(context, manifest.outputs, Kind::output, false)},
      {"timing", "How `seconds` is measured",
       section_type({{"repeats",
                      "Where schemes are compared by their errors, a short run is timed until two "
                      "timings agree, and at most this often",
                      integer_type(manifest.timing_repeats, {1, 1000})}})},
      {"checkpoint", "Saving a run, so that --resume can go on with it",
       section_type({required({"seconds", "Wall time between checkpoints; 600 without this section",
                               number_type(manifest.checkpoint_seconds, above_zero)})})},
      {"cases",
       "Partial manifests, each with a name. Each is laid over the rest and run, into one report",
       unread_type(R"({"type": "array", "minItems": 1, "items": )" + definition_schema("case") +
                   "}")},
  };
}

}  // namespace hjlab

#include "verify/standard_examples.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "hjlab/run.hpp"
#include "hjlab/search_path.hpp"
#include "hjlab/text.hpp"
#include "study/manifest/manifest_keys.hpp"
#include "study/manifest/plugin_reader.hpp"
#include "study/manifest/rewrite.hpp"
#include "study/run/recipes.hpp"

namespace hjlab::check {
namespace {

constexpr const char* boundary_examples = R"json({
  "description": "Smooth solutions on a box, with one boundary condition on all its faces.",
  "cases": [
    {"name": "A wave that leaves at both ends", "grid": {"resolutions": [20, 40, 80, 160]},
     "time": {"end": 0.5, "step_power": "5/3"},
     "problem": {"name": "formula", "domain": [[-1, 1]], "hamiltonian": "x*px",
                 "initial": "sin(2*x + 1)", "exact": "sin(2*x*exp(-t) + 1)"}},
    {"name": "A wave that enters and leaves", "grid": {"resolutions": [20, 40, 80, 160]},
     "time": {"end": 0.5, "step_power": "5/3"},
     "problem": {"name": "formula", "domain": [[-1, 1]], "hamiltonian": "px",
                 "initial": "sin(pi*x)", "exact": "sin(pi*(x - t))"}},
    {"name": "A rotation", "grid": {"resolutions": [20, 40, 80]}, "time": {"end": 0.5},
     "problem": {"name": "formula", "domain": [[-1, 1], [-1, 1]], "hamiltonian": "x*py - y*px",
                 "initial": "sin(2*x)", "exact": "sin(2*(x*cos(t) + y*sin(t)))"}}]})json";

constexpr const char* steady_examples = R"json({
  "description": "Steady problems.",
  "schemes": [{"reconstructor": "upwind1", "numerical_hamiltonian": "godunov"}],
  "grid": {"resolutions": [20, 40, 80]},
  "cases": [
    {"name": "Shape from shading", "problem": "shape-from-shading"},
    {"name": "Computer vision", "problem": "computer-vision"}]})json";

/// The plugin that is compared.
struct Subject {
  const Entry* entry;
  /// Its name, and the parameters that were given.
  Json plugin;
  /// What else the scheme that it came in names.
  Json partners = Json::object();
  std::string label = {};
};

Subject read_subject(const Registry& registry, const Node& given) {
  if (const auto named = given.is_object() ? given.find("discretisation") : std::nullopt) {
    Subject subject = read_subject(registry, *named);
    subject.entry = &registry.get(Kind::discretisation, subject.entry->name);
    for (const auto& [key, value] : given.members()) {
      if (!same_name(key, "discretisation")) {
        subject.partners[key] = value.json();
      }
    }
    return subject;
  }
  const Entry* entry =
      registry.named((given.is_object() ? given.at("name") : given).text()).front();
  return {entry, given.is_object() ? given.json() : Json{{"name", entry->name}}};
}

/// A key of the manifest keeps its meaning, unless the plugin is a problem, which has such names.
bool is_parameter(const std::string& setting, const Entry& entry) {
  const std::string key = setting.substr(0, setting.find_first_of(".[="));
  const auto is_named = [&](const auto& other) { return same_name(other.name, key); };
  KeyContext blank;
  return std::ranges::any_of(DeclaredPlugin(entry).parameters.all(), is_named) &&
         (entry.kind == Kind::problem || std::ranges::none_of(manifest_keys(blank), is_named));
}

/// Gives the subject its settings and its label, and returns the other settings.
Words apply_settings(Subject& subject, const Words& settings) {
  Words own, others, shown;
  for (const std::string& setting : settings) {
    (is_parameter(setting, *subject.entry) ? own : others).push_back(setting);
  }
  apply_overrides(subject.plugin, own);
  for (const std::string& setting : own) {
    // A sweep adds its values to the label by itself.
    if (!setting.ends_with('}')) {
      shown.push_back(setting);
    }
  }
  subject.label = subject.entry->name + (shown.empty() ? "" : " (" + join(shown, ", ") + ")");
  return others;
}

template <class T>
std::unique_ptr<T> made(const Registry& registry, const Subject& subject) {
  std::unique_ptr<T> first;
  const auto make = [&](const Node& node, const std::string& /*values*/) {
    first = first ? std::move(first) : read_plugin(node, T::kind, registry, ".").template make<T>();
  };
  for_each_sweep_value(Node(subject.plugin, subject.entry->name), ManifestReader::max_runs, make);
  return first;
}

Geometry geometry_of(const Registry& registry, const Subject& subject) {
  switch (subject.entry->kind) {
    case Kind::reconstructor:
      return made<Reconstructor>(registry, subject)->traits().geometry;
    case Kind::numerical_hamiltonian:
      return made<NumericalHamiltonian>(registry, subject)->geometry();
    case Kind::discretisation:
      return made<Discretisation>(registry, subject)->traits().geometry;
    case Kind::mesh_source:
      return Geometry::triangles;
    default:
      return Geometry::grid;
  }
}

/// The first scheme, with each of the rivals and then the subject under this key.
void vary_part(Json& manifest, const std::string& key, const Words& rivals,
               const Subject& subject) {
  const Json first = manifest.at("schemes").front();
  Json schemes;
  const auto add = [&](const std::string& label, const Json& plugin) {
    Json scheme = first.is_object() ? first : Json{{"reconstructor", first}};
    scheme.update(Json{{"label", label}, {key, plugin}});
    schemes.push_back(scheme);
  };
  const bool is_plain = subject.plugin.size() == 1;
  for (const std::string& name : rivals) {
    add(name, name);
  }
  if (!is_plain || !contains(rivals, subject.entry->name)) {
    add(subject.label, subject.plugin);
  }
  manifest["schemes"] = schemes;
}

/// For what a whole study shares: each example as it is, and again with this change.
void vary_cases(Json& manifest, const Json& change, const Subject& subject) {
  Json cases;
  for (Json example : manifest.at("cases")) {
    cases.push_back(example);
    example.update(change);
    example["name"] = example.at("name").get<std::string>() + ", with " + subject.label;
    cases.push_back(example);
  }
  manifest["cases"] = cases;
  manifest["schemes"] = Json::array({manifest.at("schemes").front()});
}

void solve_problem(Json& manifest, const Registry& registry, const Subject& subject) {
  const Json alone{{"problem", subject.plugin}, {"schemes", manifest.at("schemes")}};
  const Manifest read = ManifestReader{registry}.from_json(alone, "compare");
  Json resolutions;
  for (const std::int64_t divisor : {4, 2, 1}) {
    std::vector<std::int64_t> intervals = read.grid.resolutions.front();
    for (std::int64_t& count : intervals) {
      count /= divisor;
    }
    if (constexpr int fewest = 8; divisor == 1 || std::ranges::min(intervals) >= fewest) {
      resolutions.push_back(intervals);
    }
  }
  manifest["description"] = "The baseline schemes on one problem.";
  manifest["cases"] = Json::array({Json{{"name", subject.entry->name},
                                        {"problem", subject.plugin},
                                        {"grid", {{"resolutions", resolutions}}}}});
}

void place(Json& manifest, const Registry& registry, const Subject& subject) {
  switch (subject.entry->kind) {
    case Kind::reconstructor:
      return vary_part(manifest, "reconstructor", manifest.at("schemes").get<Words>(), subject);
    case Kind::numerical_hamiltonian:
      return vary_part(manifest, "numerical_hamiltonian",
                       manifest.contains("mesh")
                           ? Words{"abgrall"}
                           : Words{"local-lax-friedrichs", "lax-friedrichs", "central-upwind"},
                       subject);
    case Kind::integrator:
      return vary_part(manifest, "integrator", {"ssp-rk3", "ssp-rk54", "ssp-rk104"}, subject);
    case Kind::limiter:
      return vary_part(manifest, "limiter", {"none", "sign-preserving"}, subject);
    case Kind::boundary:
      manifest.update(parse_json(boundary_examples));
      return vary_part(manifest, "boundary", {"outflow", "extrapolate", "inflow"}, subject);
    case Kind::driver:
      if (made<Driver>(registry, subject)->finds_steady_state()) {
        manifest.update(parse_json(steady_examples));
      }
      return vary_part(manifest, "driver", {default_driver}, subject);
    case Kind::discretisation: {
      Json scheme{{"label", subject.label}, {"discretisation", subject.plugin}};
      scheme.update(subject.partners);
      return manifest["schemes"].push_back(scheme);
    }
    case Kind::modifier:
      return vary_cases(manifest, {{"modifiers", Json::array({subject.plugin})}}, subject);
    case Kind::mesh_source:
      return vary_cases(manifest, {{"mesh", {{"source", subject.plugin}}}}, subject);
    case Kind::problem:
      return solve_problem(manifest, registry, subject);
    case Kind::output: {
      Words others = manifest.at("outputs");
      std::erase(others, subject.entry->name);
      return (manifest["outputs"] = others).push_back(subject.plugin);
    }
  }
}

/// A discretisation may refuse a problem only once it is running, so its coarsest run is tried.
std::optional<std::string> refusal_of(const kernel::Recipe& recipe, const Entry& subject) {
  try {
    const auto prepared = std::make_shared<const kernel::Preparation>(recipe);
    if (recipe.scheme.discretisation.entry == &subject) {
      kernel::Run(prepared).advance();
    }
  } catch (const Interruption&) {
    throw;
  } catch (const std::runtime_error& failure) {
    return kernel::refusal_in(failure);  // The study itself reports any other failure.
  }
  return std::nullopt;
}

StandardExamples without_refused(Manifest study, const Entry& subject) {
  Words reasons;
  std::vector<Manifest> kept;
  for (Manifest& example : study.cases) {
    const kernel::Recipe shared = shared_recipe(example);
    std::vector<SchemeChoice> schemes;
    for (const SchemeChoice& scheme : example.schemes) {
      if (const auto reason = refusal_of(recipe_at(shared, example, scheme, 0), subject)) {
        reasons.push_back("\"" + example.name + "\" is left out for " + scheme.label + ": " +
                          *reason + ".");
      } else {
        schemes.push_back(scheme);
      }
    }
    // The subject is the last scheme, and the baselines alone tell nothing.
    if (!schemes.empty() && schemes.back().label == example.schemes.back().label) {
      example.schemes = schemes;
      kept.push_back(example);
    }
  }
  if (!reasons.empty() && kept.empty()) {
    throw InputError("every example is refused. " + reasons.front());
  }
  study.cases = kept;
  for (const std::string& reason : reasons) {
    study.description += " " + reason;
  }
  return {std::move(study), reasons};
}

}  // namespace

StandardExamples comparison(const Registry& registry, const Json& given, const Words& settings) {
  Subject subject = read_subject(registry, Node(given, "scheme"));
  const Words overrides = apply_settings(subject, settings);
  const bool is_on_mesh = geometry_of(registry, subject) == Geometry::triangles;
  const std::string file = installation_prefix() + "/share/hjlab/experiments/" +
                           (is_on_mesh ? "compare-triangles.json" : "compare.json");
  Json manifest = parse_json(read_file(file, ManifestReader::max_bytes));
  manifest["name"] = "compare-" + subject.entry->name;
  place(manifest, registry, subject);
  // Paths that the user gives are relative to the working folder.
  return without_refused(ManifestReader{registry}.parse(json_text(manifest), "compare", overrides),
                         *subject.entry);
}

}  // namespace hjlab::check

#include "manuals/plugin_facts.hpp"

#include <fmt/format.h>

#include "command.hpp"
#include "hjlab/method.hpp"
#include "hjlab/text.hpp"
#include "study/manifest/manifest.hpp"

namespace hjlab {
namespace {

std::string type_text(const Parameter& parameter) {
  constexpr std::array names{
      "true or false",     "whole number", "number",           "text",
      "numbers",           "words",        "[[lower, upper]]", "{name: number}",
      "{name: .npy file}", "[[x, y, …]]",  "{name: formula}"};
  static_assert(names.size() == std::variant_size_v<Value>);
  std::string text = parameter.is_path ? "path" : names.at(parameter.member.index());
  if (parameter.length > 0) {
    text = std::to_string(parameter.length) + " " + text;
  }
  if (!parameter.choices.empty()) {
    text = join(parameter.choices, " | ");
  }
  if (parameter.lowest > -infinity) {
    text += (parameter.excludes_lowest ? " > " : " ≥ ") + number_text(parameter.lowest);
  }
  if (parameter.highest < infinity) {
    text += ", ≤ " + number_text(parameter.highest);
  }
  return text + (parameter.must_sum_to_one ? ", summing to 1" : "");
}

std::string geometry_text(Geometry geometry) {
  return geometry == Geometry::grid ? "grids" : "triangles";
}

std::vector<Words> problem_facts(const Problem& problem) {
  constexpr std::array boundaries{"periodic", "extrapolate", "dirichlet", "away-from-zero"};
  const Setup setup = problem.setup();
  std::vector<Words> facts;
  for (int k = 0; k < setup.dimension(); ++k) {
    const Axis& axis = setup.axes[k];
    facts.push_back(
        {axis_name(k, setup.dimension()),
         fmt::format("[{:.6g}, {:.6g}], {}, {} intervals", axis.lower, axis.upper,
                     boundaries.at(static_cast<std::size_t>(axis.boundary)), axis.resolution)});
  }
  facts.push_back({"end time", fmt::format("{:.6g}", setup.end_time)});
  const bool has_exact = problem.traits().has_exact && setup.exact_until >= 0;
  facts.push_back({"exact solution", !has_exact                   ? "none"
                                     : setup.steady_tolerance > 0 ? "the steady state"
                                     : setup.exact_until < infinity
                                         ? fmt::format("until t = {:.4g}", setup.exact_until)
                                         : "at all times"});
  if (!setup.fields.empty()) {
    facts.push_back({"fields", join(setup.fields, ", ")});
  }
  return facts;
}

std::vector<Words> facts_of(Kind kind, const Plugin& plugin) {
  switch (kind) {
    case Kind::problem:
      return problem_facts(static_cast<const Problem&>(plugin));
    case Kind::reconstructor: {
      const ReconstructorTraits traits = static_cast<const Reconstructor&>(plugin).traits();
      return {{"works on", geometry_text(traits.geometry)},
              {"order", std::to_string(traits.order)},
              {"halo", std::to_string(traits.halo)},
              {"evolves", traits.hermite ? "φ and ∇φ" : "φ"}};
    }
    case Kind::numerical_hamiltonian:
      return {
          {"works on", geometry_text(static_cast<const NumericalHamiltonian&>(plugin).geometry())}};
    case Kind::integrator:
      return {{"order", std::to_string(static_cast<const Integrator&>(plugin).order())}};
    case Kind::boundary: {
      const auto& boundary = static_cast<const BoundaryCondition&>(plugin);
      const bool serves_meshes = boundary.wall_rule() != nullptr || boundary.traits().is_periodic;
      return {{"works on", serves_meshes ? "grids and triangles" : "grids"},
              {"boundary value", boundary.traits().takes_value ? "the problem's" : "not read"}};
    }
    case Kind::limiter:
      return {{"halo", std::to_string(static_cast<const Limiter&>(plugin).halo())}};
    case Kind::modifier: {
      const Words fields = static_cast<const Modifier&>(plugin).traits().kept_fields;
      return fields.empty() ? std::vector<Words>()
                            : std::vector<Words>{{"fields", join(fields, ", ")}};
    }
    default:
      return {};
  }
}

}  // namespace

PluginFacts plugin_facts(const Entry& entry) {
  const DeclaredPlugin declared(entry);
  PluginFacts facts;
  bool has_required = false;
  for (const Parameter& parameter : declared.parameters.all()) {
    has_required = has_required || parameter.is_required;
    facts.parameters.push_back({parameter.name, type_text(parameter),
                                parameter.is_required ? "" : value_text(parameter.get()),
                                parameter.help});
  }
  if (!has_required) {
    const std::unique_ptr<Plugin> plugin = PluginChoice{&entry}.make_plugin();
    facts.traits = plugin->blame([&] { return facts_of(entry.kind, *plugin); });
  }
  return facts;
}

void for_each_sound_plugin(const Registry& registry, Kind kind,
                           const std::function<void(const Entry&)>& use) {
  for (const std::string& name : registry.names(kind)) {
    try {
      use(registry.get(kind, name));
    } catch (const std::exception& error) {
      tell("left out the " + kind_name(kind) + " " + name + ": " + error.what());
    }
  }
}

}  // namespace hjlab

#include "manifest_facts.hpp"

#include <filesystem>
#include <nlohmann/json.hpp>

#include "hjlab/error.hpp"
#include "hjlab/parameters.hpp"
#include "hjlab/text.hpp"
#include "markup.hpp"

namespace hjlab::reports {
namespace {

using nlohmann::json;

std::string value_text(const json& value) {
  if (!value.is_array()) {
    return value.is_number_float() ? rounded(value, 6) : value.dump();
  }
  Words items;
  for (const json& item : value) {
    items.push_back(value_text(item));
  }
  return "[" + join(items, ", ") + "]";
}

/// "weno5-zq (epsilon = 1e-06)"
std::string plugin_text(const json& plugin) {
  Words parameters;
  for (const auto& item : plugin.items()) {
    if (item.key() != "name") {
      parameters.push_back(item.key() + " = " + value_text(item.value()));
    }
  }
  return plugin.at("name").get<std::string>() +
         (parameters.empty() ? "" : " (" + join(parameters, ", ") + ")");
}

/// "inflow / outflow, periodic": the lower and the upper face of each axis.
std::string faces_text(const json& faces) {
  Words axes;
  for (const json& ends : faces) {
    const json &lower = ends.at("lower"), &upper = ends.at("upper");
    axes.push_back(plugin_text(lower) + (lower == upper ? "" : " / " + plugin_text(upper)));
  }
  return join(axes, ", ");
}

ManifestFacts facts_of(const json& manifest) {
  const json& time = manifest.at("time");
  ManifestFacts facts;
  facts.description = manifest.value("description", "");
  facts.on_triangles = manifest.contains("mesh");
  facts.end = time.at("end");
  facts.kink_margin = manifest.at("errors").at("kink_margin");
  const std::filesystem::path mesh = manifest.value("mesh", json::object()).value("file", "");
  facts.equation = json{facts.end, facts.kink_margin, time.value("start", 0.0),
                        time.value("steady", 0.0), mesh.filename().string()}
                       .dump();
  for (const char* key : {"problem", "initial", "reachability", "boundary", "modifiers"}) {
    const json value = manifest.value(key, json());
    facts.equation += value.empty() ? "," : value.dump();
  }
  for (const json& scheme : manifest.at("schemes")) {
    Words parts;
    const json discretisation = scheme.value("discretisation", json());
    const bool is_usual =
        !discretisation.is_object() ||
        discretisation.at("name") == (facts.on_triangles ? "triangles" : "method-of-lines");
    for (const char* part : {"reconstructor", "numerical_hamiltonian", "integrator"}) {
      parts.push_back(plugin_text(scheme.at(part)));
    }
    if (!is_usual) {
      parts.front().insert(0, plugin_text(discretisation) + ", with what it uses of: ");
    }
    for (const char* part : {"limiter", "driver"}) {
      const json plugin = scheme.value(part, json());
      if (plugin.is_object() && plugin.at("name") != "marching") {
        parts.push_back(plugin_text(plugin));
      }
    }
    if (scheme.contains("boundary")) {
      parts.push_back("boundary = " + faces_text(scheme.at("boundary")));
    }
    for (const char* key : {"cfl", "step_power"}) {
      parts.push_back(std::string(key) + " = " + value_text(scheme.value(key, time.at(key))));
    }
    facts.schemes.emplace_back(scheme.at("label"), join(parts, "; "));
    if (facts.baseline.empty() && is_usual && scheme.at("reconstructor").at("name") == "weno5-jp") {
      facts.baseline = facts.schemes.back().first;
    }
  }
  return facts;
}

}  // namespace

ManifestFacts manifest_facts(const StudyRecord& study) {
  try {
    return facts_of(json::parse(study.manifest));
  } catch (const json::exception& error) {
    throw InputError(study.folder + "/results.json: its manifest is incomplete: " + error.what());
  }
}

}  // namespace hjlab::reports

// What a plugin declares of itself, in words.
#pragma once

#include <functional>

#include "hjlab/registry.hpp"

namespace hjlab {

struct ParameterFacts {
  std::string name;
  /// With its range.
  std::string type;
  /// The default as JSON; empty if the parameter is required.
  std::string fallback;
  std::string help;
};

struct PluginFacts {
  /// Rows of a name and a value. None if the plugin cannot be made without parameters.
  std::vector<Words> traits;
  std::vector<ParameterFacts> parameters;
};

PluginFacts plugin_facts(const Entry& entry);

/// A plugin for which `use` throws is reported, and the others go on.
void for_each_sound_plugin(const Registry& registry, Kind kind,
                           const std::function<void(const Entry&)>& use);

}  // namespace hjlab

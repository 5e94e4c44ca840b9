#pragma once

#include "hjlab/registry.hpp"
#include "study/manifest/node.hpp"

namespace hjlab {

/// A plugin's name, or an object with `name` and parameters. The result has every parameter, and
/// the plugin has accepted them. Paths are resolved against `folder`.
PluginChoice read_plugin(const Node& node, Kind kind, const Registry& registry,
                         const std::string& folder);

/// The same, with only the parameters that are given, and these not yet checked.
PluginChoice read_parameters(const Node& node, Kind kind, const Registry& registry,
                             const std::string& folder);

/// Runs `make`, and puts the place of the plugin, or of its parameter, in front of a refusal.
template <class Make>
auto blaming_parameters(const Node& plugin, Make make) {
  try {
    return make();
  } catch (const ParameterError& error) {
    throw InputError(plugin.path() + "." + error.key() + ": " + error.what());
  } catch (const std::exception& error) {
    plugin.fail(error.what());
  }
}

/// An absolute path, from one relative to `folder`.
std::string read_path(const Node& node, const std::string& folder);

}  // namespace hjlab

#include "hjlab/plugin.hpp"

#include <exception>

namespace hjlab {

void Plugin::rethrow_named() const {
  try {
    throw;
  } catch (const PluginError&) {
    throw;
  } catch (const std::exception& error) {
    std::throw_with_nested(PluginError(plugin_name_ + ": " + error.what()));
  } catch (...) {
    throw PluginError(plugin_name_ + ": it threw something that is not a std::exception");
  }
}

Plugin* Registration::create() const {
  Plugin* plugin = construct();
  plugin->plugin_name_ = name;
  return plugin;
}

void Catalog::append(Kind kind, const char* name, const char* summary, Plugin* (*construct)()) {
  all_.push_back({kind, name, summary, construct});
}

}  // namespace hjlab

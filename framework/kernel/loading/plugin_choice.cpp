#include <algorithm>

#include "hjlab/registry.hpp"
#include "hjlab/text.hpp"

namespace hjlab {
namespace {

void set_parameters(const PluginChoice& choice, const Parameters& declared) {
  Words known;
  for (const Parameter& parameter : declared.all()) {
    known.push_back(parameter.name);
  }
  Words given;
  for (const auto& [name, value] : choice.parameters) {
    const auto found = std::ranges::find(declared.all(), name, &Parameter::name);
    if (found == declared.all().end()) {
      throw ParameterError(name,
                           choice.entry->name + " has no such parameter" + suggestion(name, known));
    }
    // A default may lie outside the range, to say that nothing was given.
    if (found->is_required || value != found->get()) {
      found->set(found->checked(value));
    }
    given.push_back(name);
  }
  for (const Parameter& parameter : declared.all()) {
    if (parameter.is_required && !contains(given, parameter.name)) {
      throw ParameterError(parameter.name,
                           choice.entry->name + " needs the parameter \"" + parameter.name + '"');
    }
  }
}

}  // namespace

DeclaredPlugin::DeclaredPlugin(const Entry& entry) {
  try {
    plugin.reset(entry.create());
    if (entry.supply) {
      entry.supply(*plugin);
    }
  } catch (const std::exception& error) {
    throw PluginError(entry.name + ": " + error.what());
  }
  plugin->blame([&] { plugin->declare(parameters); });
}

PluginChoice PluginChoice::filled_in() const {
  const DeclaredPlugin declared(*entry);
  set_parameters(*this, declared.parameters);
  PluginChoice filled{entry};
  for (const Parameter& parameter : declared.parameters.all()) {
    filled.parameters.emplace_back(parameter.name, parameter.get());
  }
  return filled;
}

std::unique_ptr<Plugin> PluginChoice::make_plugin() const {
  DeclaredPlugin declared(*entry);
  set_parameters(*this, declared.parameters);
  try {
    declared.plugin->prepare();
  } catch (const InputError&) {
    throw;
  } catch (...) {
    declared.plugin->blame([] { throw; });
  }
  return std::move(declared.plugin);
}

}  // namespace hjlab

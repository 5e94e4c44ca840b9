#include <fmt/format.h>

#include "command.hpp"
#include "hjlab/text.hpp"
#include "manuals/plugin_facts.hpp"
#include "table.hpp"

namespace hjlab {
namespace {

std::string description(const Entry& entry) {
  PluginFacts facts = plugin_facts(entry);
  facts.traits.push_back({"library", entry.library});
  std::string parameters;
  for (const auto& [name, type, fallback, help] : facts.parameters) {
    parameters += fmt::format("  {} ({}; {})\n      {}\n", name, type,
                              fallback.empty() ? "required" : "default " + fallback, help);
  }
  return fmt::format("{} ({})\n{}\n\n{}\nParameters{}\n{}", entry.name, kind_name(entry.kind),
                     entry.summary, aligned(facts.traits, "ll"), parameters.empty() ? ": none" : "",
                     parameters);
}

int describe(const Invocation& invocation) {
  const Registry registry = invocation.load_plugins();
  Words descriptions;
  for (const Entry* entry : registry.named(invocation.operands.front())) {
    descriptions.push_back(description(*entry));
  }
  print(printable(join(descriptions, "\n")));
  return exit_done;
}

}  // namespace

Command describe_command() {
  return {"describe", "Show a plugin and its parameters", "NAME", {plugin_path_option()}, describe};
}

}  // namespace hjlab

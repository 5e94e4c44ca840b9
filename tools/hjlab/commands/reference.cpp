#include <fmt/format.h>

#include "command.hpp"
#include "manuals/plugin_facts.hpp"
#include "study/manifest/schema.hpp"

namespace hjlab {
namespace {

std::string markdown(std::string_view text) {
  std::string escaped;
  for (const char c : text) {
    if (std::string_view("\\`*_[]<>|&#$~").find(c) != std::string_view::npos) {
      escaped += '\\';
    }
    escaped += c == '\n' ? ' ' : c;
  }
  return escaped;
}

std::string section(const Entry& entry) {
  const PluginFacts facts = plugin_facts(entry);
  std::string text = fmt::format("\n### {}\n\n{}\n", markdown(entry.name), markdown(entry.summary));
  text += facts.traits.empty() ? "" : "\n";
  for (const Words& trait : facts.traits) {
    text += fmt::format("- {}: {}\n", markdown(trait[0]), markdown(trait[1]));
  }
  if (!facts.parameters.empty()) {
    text += "\n| Parameter | Type | Default | Meaning |\n| --- | --- | --- | --- |\n";
  }
  for (const auto& [name, type, fallback, help] : facts.parameters) {
    text += fmt::format("| {} | {} | {} | {} |\n", markdown(name), markdown(type),
                        fallback.empty() ? "required" : markdown(fallback), markdown(help));
  }
  return text;
}

int reference(const Invocation& invocation) {
  const Registry registry = invocation.load_plugins();
  std::string text = "# Plugin reference\n\nPrinted by `hjlab reference`.\n";
  for (const Kind kind : all_kinds) {
    if (!registry.names(kind).empty()) {
      text += "\n## " + plural(kind_name(kind)) + "\n";
    }
    for_each_sound_plugin(registry, kind, [&](const Entry& entry) { text += section(entry); });
  }
  text += "\n## Manifest keys\n\n| Key | Default | Meaning |\n| --- | --- | --- |\n";
  for (const Words& key : manifest_key_table()) {
    text += fmt::format("| {} | {} | {} |\n", markdown(key[0]), markdown(key[1]), markdown(key[2]));
  }
  print(printable(text));
  return exit_done;
}

}  // namespace

Command reference_command() {
  return {"reference",
          "Print every plugin, its parameters and the keys of a manifest, as Markdown",
          "",
          {plugin_path_option()},
          reference};
}

}  // namespace hjlab

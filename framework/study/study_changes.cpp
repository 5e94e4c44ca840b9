#include "study/study_changes.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>
#include <set>

namespace hjlab {
namespace {

std::string shown(const Json& value) {
  constexpr std::size_t longest = 100;
  const std::string text = value.is_null() ? "not given" : value.dump();
  return text.size() > longest ? "a longer value" : text;
}

std::string first_change(const Json& before, const Json& now, const std::string& path) {
  std::string change;
  if (before.is_object() && now.is_object()) {
    Json both = before;
    both.update(now);
    for (auto member = both.begin(); member != both.end() && change.empty(); ++member) {
      const std::string& key = member.key();
      const bool is_manifest = path.empty() || (path.starts_with("cases[") && path.ends_with(']') &&
                                                path.find('.') == std::string::npos);
      if (key != "checkpoint" || !is_manifest) {
        change = first_change(before.value(key, Json()), now.value(key, Json()),
                              path.empty() ? key : std::string(path).append(".").append(key));
      }
    }
  } else if (before.is_array() && now.is_array() && before.size() == now.size()) {
    for (std::size_t n = 0; n < now.size() && change.empty(); ++n) {
      change = first_change(before[n], now[n], path + "[" + std::to_string(n) + "]");
    }
  } else if (before != now) {
    change = path + " was " + shown(before) + ", and is now " + shown(now);
  }
  return change;
}

/// Sorts the names in a manifest by whether they stand in the scheme of another label.
void collect_names(const Json& json, const std::string& label, std::set<std::string>& own,
                   std::set<std::string>& others) {
  if (!json.is_structured()) {
    return;
  }
  const bool is_other = json.contains("label") && json.at("label") != label;
  std::set<std::string>& names = is_other ? others : own;
  if (json.contains("name") && json.at("name").is_string()) {
    names.insert(json.at("name").get<std::string>());
  }
  for (const Json& part : json) {
    collect_names(part, label, names, others);
  }
}

}  // namespace

std::string manifest_change(const std::string& stored, const std::string& now,
                            const ManifestReader* reader) {
  const auto change_from = [&](const std::string& before) {
    return first_change(parse_json(before), parse_json(now), "");
  };
  std::string change = change_from(stored);
  if (change.empty() || reader == nullptr) {
    return change;
  }
  try {
    return change_from(manifest_text(reader->parse(stored, "the stored manifest")));
  } catch (const InputError&) {
    // It names a plugin or a file that is gone, so it is another study.
    return change;
  }
}

std::vector<PluginRecord> changed_files(const Provenance& stored, const Provenance& now) {
  std::vector<PluginRecord> changed = now.plugins;
  std::erase_if(changed, [&](const PluginRecord& file) {
    return std::any_of(stored.plugins.begin(), stored.plugins.end(), [&](const PluginRecord& old) {
      return old.kind == file.kind && old.name == file.name && old.sha256 == file.sha256;
    });
  });
  return changed;
}

std::vector<PluginRecord> plugins_of(const StudyRecord& study, const RunRecord& run) {
  std::set<std::string> own;
  std::set<std::string> others;
  Json manifest = parse_json(study.manifest);
  manifest.erase("name");
  collect_names(manifest, run.scheme, own, others);
  std::vector<PluginRecord> plugins = study.provenance.plugins;
  std::erase_if(plugins, [&](const PluginRecord& plugin) {
    return plugin.kind == "input" || (others.contains(plugin.name) && !own.contains(plugin.name));
  });
  return plugins;
}

}  // namespace hjlab

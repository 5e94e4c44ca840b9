#include "study/storage/study_changes.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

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

}  // namespace

std::string manifest_change(const std::string& stored, const std::string& now,
                            const ManifestReader* reader) {
  std::string change = first_change(parse_json(stored), parse_json(now), "");
  if (change.empty() || reader == nullptr) {
    return change;
  }
  // Reading a filled-in manifest adds the keys that are new, and may spell others differently.
  const auto read_again = [&](const std::string& text) {
    return parse_json(manifest_text(reader->parse(text, "the stored manifest")));
  };
  try {
    return first_change(read_again(stored), read_again(now), "");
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

}  // namespace hjlab

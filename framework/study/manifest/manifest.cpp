#include "study/manifest/manifest.hpp"

#include <filesystem>
#include <nlohmann/json.hpp>
#include <set>

#include "hjlab/text.hpp"
#include "study/manifest/manifest_keys.hpp"
#include "study/manifest/rewrite.hpp"

namespace hjlab {
namespace {

/// It comes first, since a newer manifest has keys that this version does not know.
void require_format(const Node& root) {
  if (const auto format = root.find("format"); format && format->number() != manifest_format) {
    format->fail("this hjlab reads format " + std::to_string(manifest_format) + ", not " +
                 number_text(format->number()));
  }
}

/// A key of a section, given at the top level.
void refuse_misplaced(const Keys& keys, const Node& root) {
  for (const Key& section : keys) {
    for (const Key& key : section.type.keys) {
      const auto misplaced = root.find(key.name);
      // A scheme's own cfl is the rarer meaning.
      const bool is_override = section.name == "schemes" && key.fallback.starts_with("time.");
      if (misplaced && !is_override && std::ranges::count(keys, key.name, &Key::name) == 0) {
        misplaced->fail("unknown key here; it belongs in \"" + section.name + '"');
      }
    }
  }
}

Manifest read_single(const ManifestReader& reader, const Node& root, const std::string& file) {
  KeyContext context{
      .reader = &reader, .folder = std::filesystem::path(file).parent_path(), .root = &root};
  context.manifest.registry = &reader.registry;
  context.manifest.file = file;
  context.manifest.name = std::filesystem::path(file).stem();
  const Keys keys = manifest_keys(context);
  require_format(root);
  refuse_misplaced(keys, root);
  if (root.find("grid") && root.find("mesh")) {
    root.at("mesh").fail("give either grid or mesh, not both");
  }
  read_keys(keys, root);
  if (const Manifest& read = context.manifest; read.end < read.start) {
    root.at("time")
        .at(root.at("time").find("end") ? "end" : "start")
        .fail("the end, " + number_text(read.end) + ", must be at least the start, " +
              number_text(read.start));
  }
  if (const Manifest& read = context.manifest;
      !read.trajectories.empty() && read.end == read.start) {
    root.at("reachability").at("trajectories").fail("they need an end time after the start");
  }
  return std::move(context.manifest);
}

Manifest read_case(const ManifestReader& reader, const Node& root, const Node& entry,
                   const std::string& file, const Words& overrides) {
  const std::string name = entry.at("name").text();
  if (name.empty()) {
    entry.at("name").fail("the name is empty");
  }
  const std::string place = entry.path() + " (" + name + ")";
  Json json = laid_over(root, entry);
  return Node(json, place).locate([&] {
    apply_overrides(json, overrides, &reader.registry);
    const Node merged(json, "");
    if (const auto inner = merged.find("cases")) {
      inner->fail("a case cannot have cases of its own");
    }
    Manifest manifest = read_single(reader, merged, file);
    manifest.file += ": " + place;
    manifest.is_case = true;
    return manifest;
  });
}

Manifest read_cases(const ManifestReader& reader, const Node& root, const std::string& file,
                    const Words& overrides) {
  require_format(root);
  Manifest study;
  study.file = file;
  study.name =
      root.find("name") ? root.at("name").text() : std::filesystem::path(file).stem().string();
  study.description = root.find("description") ? root.at("description").text() : "";
  const Node list = root.at("cases");
  if (list.items().empty()) {
    list.fail("the list is empty");
  }
  const auto require_few = [&](std::size_t runs) {
    if (runs > ManifestReader::max_runs) {
      list.fail("more than " + std::to_string(ManifestReader::max_runs) + " runs");
    }
  };
  require_few(list.json().size());
  const Json shared = shared_by_cases(root);
  std::set<std::string> names;
  std::size_t runs = 0;
  for (const Node& entry : list.items()) {
    Manifest next = read_case(reader, Node(shared, ""), entry, file, overrides);
    if (!names.insert(next.name).second) {
      entry.at("name").fail("\"" + next.name + "\" names an earlier case too");
    }
    require_few(runs += next.schemes.size() * next.levels());
    study.cases.push_back(std::move(next));
  }
  return study;
}

/// Whether an override sets something of a whole study, rather than of each of its cases.
bool is_for_whole_study(const std::string& assignment) {
  const std::string key = assignment.substr(0, assignment.find_first_of(".[="));
  return same_name(key, "cases") || same_name(key, "name") || same_name(key, "description");
}

/// The command line has the last word, so its overrides follow a case's own values.
Manifest read_root(const ManifestReader& reader, Json json, const std::string& file,
                   const Words& overrides) {
  Words of_study;
  Words of_cases;
  for (const std::string& assignment : overrides) {
    (is_for_whole_study(assignment) ? of_study : of_cases).push_back(assignment);
  }
  apply_overrides(json, of_study, &reader.registry);
  if (const Node root(json, ""); root.find("cases")) {
    return read_cases(reader, root, file, of_cases);
  }
  apply_overrides(json, of_cases, &reader.registry);
  return read_single(reader, Node(json, ""), file);
}

template <class Read>
Manifest in_file(const std::string& file, Read read) {
  try {
    return read();
  } catch (const std::runtime_error& error) {
    throw InputError(file + ": " + error.what());
  }
}

Json manifest_json(const Manifest& manifest) {
  if (manifest.cases.empty()) {
    KeyContext context{manifest};
    return write_keys(manifest_keys(context));
  }
  Json json{{"format", manifest_format}, {"name", manifest.name}};
  if (!manifest.description.empty()) {
    json["description"] = manifest.description;
  }
  for (const Manifest& entry : manifest.cases) {
    json["cases"].push_back(manifest_json(entry));
  }
  return json;
}

}  // namespace

Manifest ManifestReader::read(const std::string& file, const Words& overrides) const {
  return parse(read_file(file, max_bytes), file, overrides);
}

Manifest ManifestReader::from_json(const Json& json, const std::string& file) const {
  return in_file(file, [&] { return read_root(*this, json, file, {}); });
}

Manifest ManifestReader::parse(std::string_view bytes, const std::string& file,
                               const Words& overrides) const {
  return in_file(file, [&] { return read_root(*this, parse_json(bytes), file, overrides); });
}

std::string manifest_text(const Manifest& manifest) { return json_text(manifest_json(manifest)); }

}  // namespace hjlab

#include "study/storage/input_copies.hpp"

#include <filesystem>
#include <functional>
#include <map>
#include <nlohmann/json.hpp>

#include "study/manifest/json.hpp"
#include "study/storage/digest.hpp"
#include "study/storage/study_folder.hpp"

namespace hjlab {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view copies_folder = "inputs.d/";
constexpr std::size_t checksum_digits = 16;

/// A filled-in manifest names files by absolute paths.
void for_each_input(Json& json, const fs::path& folder,
                    const std::function<void(Json& path, const std::string& name)>& visit) {
  if (json.is_structured()) {
    for (Json& part : json) {
      for_each_input(part, folder, visit);
    }
  } else if (json.is_string() && json.get<std::string>().starts_with('/')) {
    std::error_code error;
    const fs::path name = fs::relative(json.get<std::string>(), folder, error);
    if (!error && !name.empty() && *name.begin() != "..") {
      visit(json, name);
    }
  }
}

std::string make_copy(const fs::path& folder, const std::string& name) {
  const fs::path copy =
      fs::path(copies_folder) / file_digest(folder / name).substr(0, checksum_digits) / name;
  if (!fs::exists(folder / copy)) {
    const fs::path temporary = (folder / copy) += ".partial";
    fs::create_directories(temporary.parent_path());
    fs::copy_file(folder / name, temporary, fs::copy_options::overwrite_existing);
    fs::rename(temporary, folder / copy);
  }
  return copy;
}

}  // namespace

std::set<std::string> inputs_in(const std::string& manifest, const std::string& folder) {
  std::set<std::string> names;
  Json json = parse_json(manifest);
  for_each_input(json, folder, [&](Json&, const std::string& name) { names.insert(name); });
  return names;
}

std::string original_of(const std::string& input) {
  const std::size_t prefix = copies_folder.size() + checksum_digits + 1;
  return input.starts_with(copies_folder) && input.size() > prefix ? input.substr(prefix) : "";
}

std::string with_input_copies(const std::string& manifest, const std::string& folder, bool resume) {
  const std::set<std::string> inputs = inputs_in(manifest, folder);
  if (inputs.empty() || !fs::is_directory(folder)) {
    return manifest;
  }
  const StudyFolder locked(folder);
  std::map<std::string, std::string> copies;
  if (const auto stored = resume ? locked.stored_study() : std::nullopt) {
    for (const std::string& input : inputs_in(stored->manifest, folder)) {
      copies[original_of(input)] = input;
    }
  } else {
    for (const std::string& input : inputs) {
      if (locked.ledger().is_owned(input)) {
        copies[input] = make_copy(folder, input);
      }
    }
  }
  Json json = parse_json(manifest);
  for_each_input(json, folder, [&](Json& path, const std::string& name) {
    if (copies.contains(name)) {
      path = (fs::canonical(folder) / copies.at(name)).string();
    }
  });
  return json_text(json);
}

}  // namespace hjlab

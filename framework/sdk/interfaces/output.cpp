#include "hjlab/output.hpp"

#include <algorithm>
#include <filesystem>

#include "hjlab/text.hpp"

namespace hjlab {

Words notes_beyond_warnings(const RunRecord& run) {
  Words notes = run.notes;
  std::erase_if(notes, [&](const std::string& note) {
    return std::ranges::count(run.warnings, note, &RunWarning::message) > 0;
  });
  return notes;
}

std::string resolution_text(const RunRecord& run) {
  Words parts;
  for (const std::int64_t intervals : run.resolution) {
    parts.push_back(std::to_string(intervals));
  }
  return join(parts, "x");
}

Words expand_fields(const Words& wanted, const StudyOutline& study) {
  Words fields;
  for (const std::string& name : wanted) {
    Words matches;
    for (std::size_t n = 0; n < study.fields.size(); ++n) {
      const bool is_gradient = n >= 1 && n <= static_cast<std::size_t>(study.dimension);
      if (same_name(name, study.fields[n]) || same_name(name, "all") ||
          (is_gradient && same_name(name, "gradient"))) {
        matches.push_back(study.fields[n]);
      }
    }
    if (matches.empty()) {
      throw InputError("fields: this study has no field \"" + name + "\"" +
                       suggestion(name, study.fields));
    }
    std::erase_if(matches, [&](const std::string& match) { return contains(fields, match); });
    fields.insert(fields.end(), matches.begin(), matches.end());
  }
  return fields;
}

Words fields_present(Words fields, const Solution& solution) {
  const Words present = solution.fields();
  std::erase_if(fields, [&](const std::string& field) { return !contains(present, field); });
  return fields;
}

std::string Run::folder() const {
  std::string path = study_folder + "/" + record.folder;
  std::error_code error;
  std::filesystem::create_directories(path, error);
  if (error) {
    throw std::runtime_error("cannot make the folder " + path + ": " + error.message());
  }
  return path;
}

std::string Run::file(const std::string& key, const std::string& name) const {
  std::erase_if(record.files, [&](const auto& file) { return file.first == key; });
  record.files.emplace_back(key, record.folder + "/" + name);
  return folder() + "/" + name;
}

}  // namespace hjlab

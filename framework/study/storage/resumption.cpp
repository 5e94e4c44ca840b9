#include "study/storage/resumption.hpp"

#include <algorithm>

#include "study/storage/provenance.hpp"
#include "study/storage/study_changes.hpp"

namespace hjlab {
namespace {

std::string title_of(const PluginRecord& file) {
  return "the " + file.kind + " " + file.name + " (" + file.path + ")";
}

bool is_used_in(const PluginRecord& plugin, const StudyRecord& study, const Case& run) {
  const std::vector<PluginRecord> used = plugins_of(study.provenance, run);
  return std::any_of(used.begin(), used.end(), [&](const PluginRecord& other) {
    return other.kind == plugin.kind && other.name == plugin.name;
  });
}

}  // namespace

std::vector<bool> stale_runs(const StudyRecord& stored, const StudyRecord& study,
                             const ResumeFacts& facts, Listener& listener) {
  const auto refuse = [&](const std::string& cause) {
    throw InputError("cannot resume the study in " + study.folder + ": " + cause +
                     "; run it without --resume to start again");
  };
  const std::string change = manifest_change(stored.manifest, study.manifest, facts.reader);
  if (!change.empty()) {
    refuse("the manifest has changed: " + change);
  }
  if (stored.runs.size() != study.runs.size()) {
    refuse("it lists other runs than its manifest");
  }
  // An upgrade rebuilds every plugin, and must not cost the user a checkpoint.
  const Provenance& before = stored.provenance;
  const bool is_upgrade =
      before.version != study.provenance.version || before.commit != study.provenance.commit;
  if (is_upgrade && facts.has_work_left) {
    listener.tell("hjlab " + before.version + " (commit " + before.commit +
                  ") began this study, so its plugins cannot be compared with those of today");
  }

  std::vector<bool> is_stale(study.runs.size());
  for (const PluginRecord& file : changed_files(before, study.provenance)) {
    const bool is_input = file.kind == "input";
    // An output changes no number.
    if (!is_input && (is_upgrade || file.kind == "output")) {
      continue;
    }
    bool has_failed = false;
    for (std::size_t run = 0; run < study.runs.size(); ++run) {
      if (!is_input && is_used_in(file, study, facts.plan.cases()[run])) {
        is_stale[run] = true;
        has_failed |= !stored.runs[run].ok && stored.runs[run].message != study.runs[run].message;
      }
    }
    if (is_input || !(facts.has_crashed || has_failed)) {
      refuse(title_of(file) + " has changed");
    }
    listener.tell(title_of(file) + " has changed, so the runs that use it start again");
  }
  return is_stale;
}

}  // namespace hjlab

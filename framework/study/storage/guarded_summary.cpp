#include "study/storage/guarded_summary.hpp"

#include <algorithm>
#include <filesystem>

#include "hjlab/text.hpp"

namespace hjlab {
namespace {

namespace fs = std::filesystem;

/// The entries of a folder that an output could take for its own.
Words entries_of(const fs::path& folder) {
  Words names;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
    const std::string name = entry.path().filename();
    if (name != Ledger::file_name && name != "inputs.d" && name != "checkpoint.d" &&
        name != "results.json" && !name.starts_with("earlier.")) {
      names.push_back(name);
    }
  }
  return names;
}

/// The entries that hold the runs' files.
std::set<std::string> run_entries(std::span<const StudyRecord> studies, const fs::path& folder) {
  std::set<std::string> names;
  for (const StudyRecord& study : studies) {
    if (std::error_code ignored; fs::equivalent(study.folder, folder, ignored)) {
      for (const RunRecord& run : study.runs) {
        names.insert(run.folder.substr(0, run.folder.find('/')));
      }
    }
  }
  return names;
}

class Summary {
 public:
  Summary(Output& output, std::span<const StudyRecord> studies, fs::path folder, Ledger& ledger)
      : output_(output),
        studies_(studies),
        folder_(std::move(folder)),
        ledger_(ledger),
        of_runs_(run_entries(studies, folder_)) {}

  Words write() {
    Words at_risk = output_.summary_names();
    if (at_risk.empty()) {
      at_risk = entries_of(folder_);
      std::erase_if(at_risk, [&](const std::string& name) { return of_runs_.contains(name); });
    }
    const bool is_safe = std::all_of(at_risk.begin(), at_risk.end(), [&](const std::string& name) {
      return ledger_.holds_only_owned(name);
    });
    return is_safe ? write_in_place(at_risk) : write_apart();
  }

 private:
  Words call(const fs::path& folder) {
    return output_.blame([&] { return output_.summarise(studies_, folder); });
  }

  Words write_in_place(const Words& at_risk) {
    const Words before = entries_of(folder_);
    for (const std::string& name : at_risk) {
      ledger_.claim(name);
    }
    if (!at_risk.empty()) {
      ledger_.save();
    }
    const auto record = [&] {
      for (const std::string& name : entries_of(folder_)) {
        if (!contains(before, name)) {
          ledger_.adopt(name);
          ledger_.seal(name);
        }
      }
      for (const std::string& name : at_risk) {
        ledger_.seal(name);
      }
      ledger_.save();
    };
    Words names;
    try {
      names = call(folder_);
    } catch (const PluginError&) {
      record();
      throw;
    }
    record();
    return names;
  }

  Words write_apart() {
    fs::path apart;
    for (int n = 1; apart.empty() || fs::exists(fs::symlink_status(apart)); ++n) {
      apart = folder_ / ("summary." + std::to_string(n));
    }
    fs::create_directory(apart);
    Words names;
    try {
      // An output may look for the runs' files in the folder that it is given.
      std::error_code no_links;
      fs::create_symlink("../results.json", apart / "results.json", no_links);
      for (const std::string& name : of_runs_) {
        fs::create_directory_symlink("../" + name, apart / name, no_links);
      }
      names = call(apart);
    } catch (const PluginError&) {
      fs::remove_all(apart);
      throw;
    }
    Words files;
    for (const fs::directory_entry& entry : fs::recursive_directory_iterator(apart)) {
      if (fs::is_regular_file(entry.symlink_status())) {
        files.push_back(entry.path().lexically_relative(apart));
      }
    }
    try {
      for (const std::string& file : files) {
        ledger_.require_free(file, false);
      }
    } catch (const InputError&) {
      fs::remove_all(apart);
      throw;
    }
    for (const std::string& file : files) {
      fs::create_directories((folder_ / file).parent_path());
      fs::rename(apart / file, folder_ / file);
      ledger_.adopt(file);
      ledger_.seal(file);
    }
    ledger_.save();
    fs::remove_all(apart);
    return names;
  }

  Output& output_;
  std::span<const StudyRecord> studies_;
  fs::path folder_;
  Ledger& ledger_;
  std::set<std::string> of_runs_;
};

}  // namespace

Words guarded_summary(Output& output, std::span<const StudyRecord> studies,
                      const std::string& folder, Ledger& ledger) {
  return Summary(output, studies, folder, ledger).write();
}

}  // namespace hjlab

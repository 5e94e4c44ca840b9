#include "study/storage/study_folder.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <cstring>
#include <filesystem>

#include "hjlab/atomic_file.hpp"
#include "hjlab/threads.hpp"
#include "study/storage/disk.hpp"
#include "study/storage/guarded_summary.hpp"
#include "study/storage/input_copies.hpp"
#include "study/storage/results_file.hpp"
#include "study/storage/resumption.hpp"
#include "study/storage/study_changes.hpp"

namespace hjlab {
namespace {

namespace fs = std::filesystem;

std::optional<StudyRecord> read_if_possible(const std::string& path) {
  try {
    return read_results(path);
  } catch (const InputError&) {
    return std::nullopt;
  }
}

/// The folders of the runs that wrote all their files.
std::set<std::string> complete_folders(const StudyRecord& study) {
  std::set<std::string> folders;
  for (const RunRecord& run : study.runs) {
    if (is_complete(run)) {
      folders.insert(run.folder);
    }
  }
  return folders;
}

}  // namespace

StudyFolder::Lock::Lock(const std::string& folder) {
  std::error_code error;
  fs::create_directories(folder, error);
  if (error || access(folder.c_str(), W_OK) != 0) {
    throw InputError("cannot write to the folder " + folder + ": " +
                     (error ? error.message() : std::strerror(errno)));
  }
  file_ = open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  // Other errors mean a file system without locks, which is no reason to refuse the study.
  if (flock(file_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    close(file_);
    throw InputError("another study is writing to " + folder + "; wait, or choose another --out");
  }
}

StudyFolder::Lock::~Lock() { close(file_); }

StudyFolder::StudyFolder(std::string path)
    : path_(std::move(path)), lock_(path_), ledger_(path_), checkpoints_{path_} {
  adopt_stored_studies();
  ledger_.seal_all_unverified();
}

/// Release 0.1 kept no ledger, but its results say what it wrote.
void StudyFolder::adopt_stored_studies() {
  for (const std::string place : {"results.json", CheckpointFolder::name}) {
    const bool is_results = place == "results.json";
    if (ledger_.was_stored() && (!is_results || ledger_.knows(place))) {
      continue;
    }
    const auto stored = read_if_possible(is_results ? results_file() : checkpoints_.outline_file());
    if (!stored) {
      continue;
    }
    ledger_.adopt(place);
    if (!ledger_.was_stored()) {
      for (const RunRecord& run : stored->runs) {
        ledger_.adopt(run.folder);
      }
      for (const std::string& file : stored->files) {
        ledger_.adopt(file);
      }
    }
  }
}

std::optional<StudyRecord> StudyFolder::stored_study() const {
  if (checkpoints_.has_outline()) {
    return checkpoints_.outline();
  }
  return fs::exists(results_file()) ? std::optional(read_results(results_file())) : std::nullopt;
}

void StudyFolder::require_room_for_summaries(const Words& names) const {
  for (const std::string& name : names) {
    // What the user has added to a folder of hjlab's is safe from guarded_summary().
    ledger_.require_free(name, ledger_.knows(name));
  }
}

void StudyFolder::require_room(const StudyRecord& study, const Words& summaries,
                               const std::set<std::string>& written_before) const {
  ledger_.require_free("results.json", false);
  ledger_.require_free(CheckpointFolder::name, false);
  require_room_for_summaries(summaries);
  for (const RunRecord& run : study.runs) {
    // A run that is repeated writes the names that it wrote before, and no others.
    ledger_.require_free(run.folder, written_before.contains(run.folder));
  }
}

void StudyFolder::claim_room(const StudyRecord& study) {
  ledger_.claim("results.json");
  ledger_.claim(CheckpointFolder::name);
  for (const RunRecord& run : study.runs) {
    ledger_.claim(run.folder);
  }
  ledger_.is_summarised = false;
  ledger_.save();
}

void StudyFolder::begin(const StudyRecord& study, const Words& summaries, Listener& listener) {
  const std::optional<StudyRecord> stored = read_if_possible(results_file());
  const bool is_repeat = stored && !checkpoints_.has_outline() &&
                         manifest_change(stored->manifest, study.manifest).empty() &&
                         changed_files(stored->provenance, study.provenance).empty();
  require_room(study, summaries, is_repeat ? complete_folders(*stored) : std::set<std::string>());

  std::set<std::string> staying;
  for (const std::string& input : inputs_in(study.manifest, path_)) {
    if (ledger_.is_owned(input)) {
      throw InputError(path_ + "/" + input + " is both an input and a result that this study " +
                       "would replace; copy it elsewhere, or choose another output folder");
    }
    // The manifest must still be readable to resume.
    if (const std::string original = original_of(input); ledger_.is_owned(original)) {
      staying.insert(original);
    }
  }
  const bool replaces = is_repeat && !ledger_.has_unverified();
  if (const auto owned = replaces ? std::set<std::string>() : ledger_.owned(); !owned.empty()) {
    listener.tell("the study that was in " + path_ + " is now in " + set_aside(owned, staying));
  }
  claim_room(study);
  checkpoints_.remove();
  try {
    checkpoints_.save_outline(study);
  } catch (const std::runtime_error&) {
    checkpoints_.remove();
    throw;
  }
}

std::string StudyFolder::set_aside(const std::set<std::string>& files,
                                   const std::set<std::string>& staying) {
  const fs::path folder = path_;
  const fs::path target = unused_earlier_folder(folder);
  // With a ledger of its own, the moved study can be resumed or reported on where it is. The one
  // here changes last, so that the next study finishes a move that was interrupted.
  ledger_.save();
  fs::create_directory(target);
  fs::copy_file(folder / Ledger::file_name, target / Ledger::file_name);
  for (const std::string& file : files) {
    fs::create_directories((target / file).parent_path());
    if (staying.contains(file)) {
      fs::copy_file(folder / file, target / file);
    } else {
      fs::rename(folder / file, target / file);
      remove_empty_parents(folder, file);
    }
  }
  ledger_.keep_only(staying);
  return target;
}

std::optional<StudyRecord> StudyFolder::resume(const Plan& plan, const StudyRecord& study,
                                               const Words& summaries, const ManifestReader* reader,
                                               Listener& listener) {
  const bool is_unfinished = checkpoints_.has_outline();
  std::optional<StudyRecord> stored;
  try {
    stored = is_unfinished ? read_unfinished(path_, listener) : stored_study();
  } catch (const InputError& error) {
    throw InputError("cannot resume the study in " + path_ + ": " + error.what());
  }
  if (!stored) {
    begin(study, summaries, listener);
    return std::nullopt;
  }
  const bool has_crashed = fs::exists(checkpoints_.crash_file());
  const bool is_done = !is_unfinished && ledger_.is_summarised &&
                       std::all_of(stored->runs.begin(), stored->runs.end(), is_complete);
  const std::vector<bool> is_stale =
      stale_runs(*stored, study, {plan, reader, has_crashed, !is_done}, listener);
  if (is_done) {
    return stored;
  }

  require_room_for_summaries(summaries);
  std::set<std::string> places(summaries.begin(), summaries.end());
  places.insert("results.json");
  for (std::size_t run = 0; run < study.runs.size(); ++run) {
    if (is_stale[run] || !is_complete(stored->runs[run])) {
      ledger_.require_free(study.runs[run].folder, true);
      places.insert(study.runs[run].folder);
    }
  }
  if (!is_unfinished) {
    ledger_.require_free(CheckpointFolder::name, false);
  }
  Words at_risk = checkpoints_.namesakes(study.runs.size());
  for (const std::string& place : places) {
    std::ranges::move(ledger_.irreplaceable(place), std::back_inserter(at_risk));
  }
  spare_copies_ = SpareCopies(path_, std::move(at_risk));
  claim_room(study);
  fs::create_directory(checkpoints_.path());
  for (std::size_t run = 0; run < study.runs.size(); ++run) {
    if (is_stale[run]) {
      fs::remove(checkpoints_.state_file(run));
    }
    if (is_stale[run] || !is_complete(stored->runs[run])) {
      checkpoints_.remove_record(run);
    } else if (!is_unfinished) {
      checkpoints_.end_run(run, stored->runs[run]);
    }
  }
  checkpoints_.save_outline(study);
  fs::remove(checkpoints_.crash_file());
  return std::nullopt;
}

void StudyFolder::save_results(const StudyRecord& study) const {
  write_file(results_file(), results_text(study));
  flush_to_disk(results_file());
}

Words StudyFolder::summarise(Output& output, std::span<const StudyRecord> studies) {
  return guarded_summary(output, studies, path_, ledger_);
}

void StudyFolder::seal_runs(const StudyRecord& study, Listener& listener) {
  for (const std::string& file : spare_copies_.drop_unneeded()) {
    listener.tell("the file that was " + path_ + "/" + file + " is now " +
                  spare_copies_.copy_of(file).string());
    ledger_.adopt(file);
    ledger_.seal(file);
  }
  for (const RunRecord& run : study.runs) {
    ledger_.seal(run.folder);
  }
}

void StudyFolder::pause(const StudyRecord& study, Listener& listener) {
  using Clock = std::chrono::steady_clock;
  const auto deadline = Clock::now() + std::chrono::milliseconds(400);
  const InterruptScope quick([&] { return Clock::now() > deadline; });
  try {
    seal_runs(study, listener);
    ledger_.save();
  } catch (const std::runtime_error&) {
    // The stored claims stand, as after a kill.
  }
}

void StudyFolder::end(const StudyRecord& study, bool is_summarised, Listener& listener) {
  ledger_.is_summarised = is_summarised;
  if (checkpoints_.has_states(study.runs.size())) {
    listener.tell("the checkpoints in " + checkpoints_.path() +
                  " are kept; mend the cause, and go on with --resume");
  } else {
    checkpoints_.remove();
  }
  seal_runs(study, listener);
  ledger_.seal_all();
  ledger_.save();
}

StudyRecord read_unfinished(const std::string& folder, Listener& listener) {
  const CheckpointFolder checkpoints{folder};
  StudyRecord study = checkpoints.outline();
  for (std::size_t run = 0; run < study.runs.size(); ++run) {
    try {
      study.runs[run] = checkpoints.record(run).value_or(study.runs[run]);
    } catch (const DamagedFile& damage) {
      listener.tell(std::string(damage.what()) + ", so its run counts as not done");
    }
  }
  return study;
}

}  // namespace hjlab

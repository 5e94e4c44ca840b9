// StudyFolder: a study's claim on its output folder.
//
//   results.json        written when the study ends
//   checkpoint.d/       only while it is unfinished
//   earlier.N/          another study that was here before, or files that --resume has replaced
//   inputs.d/           copies of that study's results that this one starts from
//   .hjlab-files.json   the ledger
//
// Folders named after labels never hold a dot, so they cannot collide with these.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "hjlab/output.hpp"
#include "study/run/listener.hpp"
#include "study/run/plan.hpp"
#include "study/storage/checkpoint_folder.hpp"
#include "study/storage/ledger.hpp"
#include "study/storage/spare_copies.hpp"

namespace hjlab {

struct ManifestReader;

/// Held by rank 0. Its members throw InputError, before they change anything, if a file of the
/// user's is in the way.
class StudyFolder {
 public:
  /// Throws InputError if the folder cannot be written or is in use.
  explicit StudyFolder(std::string path);

  const Ledger& ledger() const { return ledger_; }
  /// The unfinished study that is here, else the finished one, if any.
  std::optional<StudyRecord> stored_study() const;

  /// Makes room for `study`, and for the outputs' files of the names `summaries`.
  void begin(const StudyRecord& study, const Words& summaries, Listener& listener);
  /// Throws InputError unless what is here is the same study. Returns its results if nothing is
  /// left to do. Otherwise only the runs that need no repeating have a record in checkpoint.d.
  std::optional<StudyRecord> resume(const Plan& plan, const StudyRecord& study,
                                    const Words& summaries, const ManifestReader* reader,
                                    Listener& listener);

  void save_results(const StudyRecord& study) const;
  void require_room_for_summaries(const Words& names) const;
  /// Calls output.summarise() so that it replaces no file of the user's.
  Words summarise(Output& output, std::span<const StudyRecord> studies);
  /// Removes the checkpoints, unless a run can still go on from one.
  void end(const StudyRecord& study, bool is_summarised, Listener& listener);
  /// Records what an interrupted study has written, as far as that is quick. It does not throw.
  void pause(const StudyRecord& study, Listener& listener);

 private:
  class Lock {
   public:
    explicit Lock(const std::string& folder);
    Lock(const Lock&) = delete;
    Lock& operator=(const Lock&) = delete;
    ~Lock();

   private:
    int file_ = -1;
  };

  std::string results_file() const { return path_ + "/results.json"; }
  void adopt_stored_studies();
  void require_room(const StudyRecord& study, const Words& summaries,
                    const std::set<std::string>& written_before) const;
  void claim_room(const StudyRecord& study);
  void seal_runs(const StudyRecord& study, Listener& listener);
  std::string set_aside(const std::set<std::string>& files, const std::set<std::string>& staying);

  std::string path_;
  Lock lock_;
  Ledger ledger_;
  CheckpointFolder checkpoints_;
  SpareCopies spare_copies_;
};

/// The study in a folder that has no results yet, with the runs that have ended so far.
StudyRecord read_unfinished(const std::string& folder, Listener& listener);

}  // namespace hjlab

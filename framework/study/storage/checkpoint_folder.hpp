// CheckpointFolder: the files of an unfinished study. Any rank may use it.
//
//   study.json    the study as it was planned
//   run-N.json    the record of a run that has ended
//   run-N.h5      the state of a run that has not, or not well
//   crashed       there if the last attempt ended in a crash
#pragma once

#include <optional>
#include <string>

#include "hjlab/error.hpp"
#include "hjlab/parameters.hpp"
#include "hjlab/records.hpp"

namespace hjlab {

/// A file that can be read, but is not what was written.
class DamagedFile : public InputError {
 public:
  explicit DamagedFile(const std::string& path) : InputError(path + " is damaged") {}
};

/// How the note begins that a run gets when an output fails in it.
inline constexpr const char* output_failure_note = "an output failed: ";
bool has_output_failure(const RunRecord& run);
/// It ended well, and all its files were written.
inline bool is_complete(const RunRecord& run) { return run.ok && !has_output_failure(run); }

struct CheckpointFolder {
  static constexpr const char* name = "checkpoint.d";
  std::string study_folder;

  std::string path() const { return study_folder + "/" + name; }
  std::string outline_file() const { return path() + "/study.json"; }
  std::string state_file(std::size_t run) const;
  std::string crash_file() const { return path() + "/crashed"; }

  bool has_outline() const;
  void save_outline(const StudyRecord& study) const;
  /// Both readers throw DamagedFile, or InputError if the file cannot be read.
  StudyRecord outline() const;
  std::optional<RunRecord> record(std::size_t run) const;

  /// Saves the record, and removes the run's state unless another attempt can use it.
  void end_run(std::size_t run, const RunRecord& record) const;
  void remove_record(std::size_t run) const;
  bool has_states(std::size_t runs) const;
  /// The files that have one of the names above, but are not of a study with so many runs.
  Words namesakes(std::size_t runs) const;
  /// Removes the files above, and the folder if it holds no others.
  void remove() const;
};

}  // namespace hjlab

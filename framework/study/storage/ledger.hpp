// Ledger: which files of an output folder hjlab wrote. It replaces, moves and deletes no others.
#pragma once

#include <filesystem>
#include <map>
#include <set>
#include <string>
#include <utility>

#include "hjlab/parameters.hpp"

namespace hjlab {

/// Outputs write as they please, so a place (a file or a folder) is claimed before they write
/// there, and sealed afterwards. All names are relative to the folder.
///
/// If hjlab was killed in between, the files there are unverified: most are its own, but the user
/// may have added or edited some. They count as owned, and must not be replaced without a copy.
class Ledger {
 public:
  static constexpr const char* file_name = ".hjlab-files.json";

  /// Empty if the folder has no ledger.
  explicit Ledger(std::string folder);

  bool was_stored() const { return was_stored_; }
  void save() const;

  /// Throws InputError, naming the file, if one at or under `place` is not as hjlab wrote it.
  /// `allow_added` lets pass those that the user has added to a folder.
  void require_free(const std::string& place, bool allow_added) const;
  bool holds_only_owned(const std::string& place) const;
  /// The files of the whole folder that are as hjlab wrote them.
  std::set<std::string> owned() const;
  bool is_owned(const std::string& file) const;
  bool has_unverified() const;
  /// The files at or under `place` that are unverified, changed or not hjlab's.
  Words irreplaceable(const std::string& place) const;
  /// Whether hjlab has written, or is writing, at or under `place`.
  bool knows(const std::string& place) const;

  /// Until it is sealed, every new file there counts as hjlab's.
  void claim(const std::string& place);
  /// The same, for the files that are there already too.
  void adopt(const std::string& place);
  /// Records what the files there now hold.
  void seal(const std::string& place);
  void seal_all();
  /// The same, for claims that this process has not watched over: what is new there is unverified.
  void seal_all_unverified();
  /// Forgets every file but these.
  void keep_only(const std::set<std::string>& files);

  /// Every output has written what it makes of the whole study.
  bool is_summarised = false;

 private:
  /// The files at or under `place` that hjlab did not write, or that have changed since.
  Words foreign(const std::string& place) const;
  Words files_at(const std::string& place) const;
  bool is_claimed(const std::string& file) const;
  std::string fingerprint(const std::string& file) const;
  void upgrade_fingerprints();

  std::string folder_;
  bool was_stored_ = false;
  std::map<std::string, std::string> fingerprints_;
  std::set<std::string> unverified_;
  /// The fingerprints of large files, each with the time of the file's last change.
  mutable std::map<std::string, std::pair<std::filesystem::file_time_type, std::string>> measured_;
  /// Each claimed place, with the foreign files that it held then.
  std::map<std::string, Words> claims_;
};

}  // namespace hjlab

// SpareCopies: what keeps a user's files safe in the folders where a resumed study writes.
#pragma once

#include <filesystem>

#include "hjlab/parameters.hpp"

namespace hjlab {

/// The first of FOLDER/earlier.1, FOLDER/earlier.2, … that does not exist.
std::filesystem::path unused_earlier_folder(const std::filesystem::path& folder);

void remove_empty_parents(const std::filesystem::path& folder, const std::filesystem::path& file);

/// No one knows beforehand which names an output will write, so each file at risk is copied first.
class SpareCopies {
 public:
  SpareCopies() = default;
  /// Copies `files`, which are relative to `folder`, to a new folder earlier.N in it.
  SpareCopies(std::filesystem::path folder, Words files);

  /// Removes the copies of the files that are still as they were. Returns the other files.
  Words drop_unneeded();
  std::filesystem::path copy_of(const std::string& file) const { return folder_ / spare_ / file; }

 private:
  std::filesystem::path folder_;
  std::filesystem::path spare_;
  Words files_;
};

}  // namespace hjlab

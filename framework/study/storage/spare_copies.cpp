#include "study/storage/spare_copies.hpp"

#include <unistd.h>

#include <utility>

#include "study/storage/digest.hpp"

namespace hjlab {
namespace {

namespace fs = std::filesystem;

bool are_alike(const fs::path& file, const fs::path& copy) {
  if (fs::is_symlink(file) && fs::is_symlink(copy)) {
    return fs::read_symlink(file) == fs::read_symlink(copy);
  }
  return fs::is_regular_file(file) && fs::is_regular_file(fs::symlink_status(copy)) &&
         file_digest(file) == file_digest(copy);
}

}  // namespace

fs::path unused_earlier_folder(const fs::path& folder) {
  fs::path unused;
  for (int n = 1; unused.empty() || fs::exists(fs::symlink_status(unused)); ++n) {
    unused = folder / ("earlier." + std::to_string(n));
  }
  return unused;
}

void remove_empty_parents(const fs::path& folder, const fs::path& file) {
  for (fs::path parent = file.parent_path(); !parent.empty(); parent = parent.parent_path()) {
    rmdir((folder / parent).c_str());
  }
}

SpareCopies::SpareCopies(fs::path folder, Words files)
    : folder_(std::move(folder)),
      spare_(unused_earlier_folder(folder_).filename()),
      files_(std::move(files)) {
  // Pipes and the like hold nothing to lose.
  std::erase_if(files_, [&](const std::string& file) {
    return fs::is_other(fs::symlink_status(folder_ / file));
  });
  for (const std::string& file : files_) {
    fs::create_directories(copy_of(file).parent_path());
    fs::copy(folder_ / file, copy_of(file), fs::copy_options::copy_symlinks);
  }
}

Words SpareCopies::drop_unneeded() {
  Words replaced;
  for (const std::string& file : std::exchange(files_, {})) {
    if (are_alike(folder_ / file, copy_of(file))) {
      fs::remove(copy_of(file));
      remove_empty_parents(folder_, spare_ / file);
    } else {
      replaced.push_back(file);
    }
  }
  return replaced;
}

}  // namespace hjlab

#include "study/storage/ledger.hpp"

#include <algorithm>
#include <filesystem>
#include <nlohmann/json.hpp>
#include <utility>

#include "hjlab/atomic_file.hpp"
#include "hjlab/error.hpp"
#include "hjlab/text.hpp"
#include "hjlab/workers.hpp"
#include "study/manifest/json.hpp"
#include "study/storage/digest.hpp"

namespace hjlab {
namespace {

namespace fs = std::filesystem;

constexpr int ledger_format = 2;
/// The fingerprints of format 1 cover only so many bytes.
constexpr std::size_t large_file_bytes = std::size_t{4} << 20;

/// A folder may come from a stranger, and no name in it may lead outside.
bool stays_inside(const fs::path& name) {
  return !name.empty() && name.is_relative() &&
         std::none_of(name.begin(), name.end(),
                      [](const fs::path& part) { return part == ".." || part == "."; });
}

bool passes_a_link(fs::path folder, const fs::path& name) {
  for (const fs::path& part : name.parent_path()) {
    if (std::error_code ignored; fs::is_symlink(folder /= part, ignored)) {
      return true;
    }
  }
  return false;
}

}  // namespace

Ledger::Ledger(std::string folder) : folder_(std::move(folder)) {
  const std::string path = folder_ + "/" + file_name;
  if (!fs::exists(path)) {
    return;
  }
  try {
    const auto json = nlohmann::json::parse(read_file(path, std::size_t{1} << 30));
    const int format = json.at("format");
    if (format > ledger_format) {
      throw InputError(path + " comes from a newer hjlab; choose another --out");
    }
    json.at("files").get_to(fingerprints_);
    json.at("claims").get_to(claims_);
    json.at("summarised").get_to(is_summarised);
    if (format == 1) {
      upgrade_fingerprints();
    } else {
      json.at("unverified").get_to(unverified_);
    }
    was_stored_ = true;
  } catch (const nlohmann::json::exception&) {
    // After a power cut. The stored study still tells which runs' folders are hjlab's.
    fingerprints_.clear();
    claims_.clear();
  }
}

void Ledger::upgrade_fingerprints() {
  for (auto& [file, known] : fingerprints_) {
    const std::string present = stays_inside(file) ? fingerprint(file) : "";
    if (present.empty() || present == known) {
      continue;
    }
    const fs::path path = fs::path(folder_) / file;
    if (known ==
        std::to_string(fs::file_size(path)) + " " + file_digest(path, 0, large_file_bytes)) {
      known = present;
      unverified_.insert(file);
    }
  }
}

void Ledger::save() const {
  const nlohmann::json json{{"format", ledger_format},
                            {"files", fingerprints_},
                            {"unverified", unverified_},
                            {"claims", claims_},
                            {"summarised", is_summarised}};
  write_file(folder_ + "/" + file_name,
             json.dump(1, ' ', false, nlohmann::json::error_handler_t::replace) + "\n");
}

Words Ledger::files_at(const std::string& place) const {
  const fs::path root = fs::path(folder_) / place;
  std::error_code ignored;
  const fs::file_status status = fs::symlink_status(root, ignored);
  if (!fs::is_directory(status)) {
    return fs::exists(status) ? Words{place} : Words();
  }
  Words files;
  for (const fs::directory_entry& entry :
       fs::recursive_directory_iterator(root, fs::directory_options::skip_permission_denied)) {
    if (!fs::is_directory(entry.symlink_status(ignored))) {
      files.push_back(place / entry.path().lexically_relative(root));
    }
  }
  std::sort(files.begin(), files.end());
  return files;
}

std::string Ledger::fingerprint(const std::string& file) const {
  const fs::path path = fs::path(folder_) / file;
  try {
    if (fs::is_regular_file(fs::symlink_status(path))) {
      const std::uintmax_t size = fs::file_size(path);
      auto& [changed, digest] = measured_[file];
      if (const auto now = fs::last_write_time(path);
          size <= large_file_bytes || digest.empty() || changed != now) {
        digest = file_digest(path);
        changed = now;
      }
      return std::to_string(size) + " " + digest;
    }
  } catch (const Interruption&) {
    throw;
  } catch (const std::runtime_error&) {
    // What cannot be read cannot be recognised.
  }
  return "";
}

bool Ledger::is_claimed(const std::string& file) const {
  for (fs::path place = file; !place.empty(); place = place.parent_path()) {
    if (const auto claim = claims_.find(place); claim != claims_.end()) {
      return !contains(claim->second, file);
    }
  }
  return false;
}

bool Ledger::is_owned(const std::string& file) const {
  if (!stays_inside(file) || passes_a_link(folder_, file)) {
    return false;
  }
  if (std::error_code ignored; is_claimed(file)) {
    return fs::is_regular_file(fs::symlink_status(fs::path(folder_) / file, ignored));
  }
  const auto known = fingerprints_.find(file);
  return known != fingerprints_.end() && !known->second.empty() &&
         known->second == fingerprint(file);
}

bool Ledger::knows(const std::string& place) const {
  const auto has_place = [&](const auto& names) {
    const auto below = names.lower_bound(place + "/");
    return names.contains(place) || (below != names.end() && below->first.starts_with(place + "/"));
  };
  return has_place(fingerprints_) || has_place(claims_);
}

Words Ledger::foreign(const std::string& place) const {
  Words files = files_at(place);
  std::erase_if(files, [&](const std::string& file) { return is_owned(file); });
  return files;
}

bool Ledger::has_unverified() const {
  return std::ranges::any_of(unverified_, [&](const std::string& file) { return is_owned(file); });
}

Words Ledger::irreplaceable(const std::string& place) const {
  Words files = files_at(place);
  std::erase_if(files, [&](const std::string& file) {
    return !unverified_.contains(file) && is_owned(file);
  });
  return files;
}

void Ledger::require_free(const std::string& place, bool allow_added) const {
  const auto refuse = [&](const std::string& file) {
    throw InputError(folder_ + "/" + file +
                     (fingerprints_.contains(file) ? " has changed since hjlab wrote it"
                                                   : " was not written by hjlab") +
                     ", and is in the way; move it, or choose another --out");
  };
  for (fs::path above = fs::path(place).parent_path(); !above.empty();
       above = above.parent_path()) {
    const fs::path path = folder_ / above;
    if (fs::exists(fs::symlink_status(path)) && !fs::is_directory(path)) {
      refuse(above);
    }
  }
  for (const std::string& file : foreign(place)) {
    if (!allow_added || file == place || fingerprints_.contains(file)) {
      refuse(file);
    }
  }
}

bool Ledger::holds_only_owned(const std::string& place) const {
  // The user's own folders may be too large to search.
  return knows(place) ? foreign(place).empty()
                      : !fs::exists(fs::symlink_status(fs::path(folder_) / place));
}

std::set<std::string> Ledger::owned() const {
  std::set<std::string> files;
  for (const auto& [file, ignored] : fingerprints_) {
    files.insert(file);
  }
  for (const auto& [place, ignored] : claims_) {
    const Words there = stays_inside(place) ? files_at(place) : Words();
    files.insert(there.begin(), there.end());
  }
  std::erase_if(files, [&](const std::string& file) { return !is_owned(file); });
  return files;
}

void Ledger::claim(const std::string& place) {
  if (stays_inside(place)) {
    claims_[place] = foreign(place);
  }
}

void Ledger::adopt(const std::string& place) {
  if (stays_inside(place)) {
    claims_[place] = {};
  }
}

void Ledger::seal(const std::string& place) {
  for (const std::string& file : stays_inside(place) ? files_at(place) : Words()) {
    if (is_claimed(file) && is_owned(file)) {
      measured_.erase(file);
      const std::string present = fingerprint(file);
      if (std::exchange(fingerprints_[file], present) != present) {
        unverified_.erase(file);
      }
    }
  }
  claims_.erase(place);
}

void Ledger::seal_all() {
  while (!claims_.empty()) {
    seal(std::string(claims_.begin()->first));
  }
}

void Ledger::seal_all_unverified() {
  const auto before = fingerprints_;
  seal_all();
  for (const auto& [file, present] : fingerprints_) {
    if (const auto known = before.find(file); known == before.end() || known->second != present) {
      unverified_.insert(file);
    }
  }
}

void Ledger::keep_only(const std::set<std::string>& files) {
  std::erase_if(unverified_, [&](const std::string& file) { return !files.contains(file); });
  claims_.clear();
  fingerprints_.clear();
  for (const std::string& file : files) {
    fingerprints_[file] = fingerprint(file);
  }
}

}  // namespace hjlab

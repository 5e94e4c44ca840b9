#include "study/storage/checkpoint_folder.hpp"

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <fstream>

#include "hjlab/atomic_file.hpp"
#include "study/manifest/json.hpp"
#include "study/storage/checkpoint.hpp"
#include "study/storage/digest.hpp"
#include "study/storage/disk.hpp"
#include "study/storage/results_file.hpp"

namespace hjlab {
namespace {

namespace fs = std::filesystem;

/// Makes the checksum of a JSON object's text its first member.
std::string with_checksum(const std::string& object) {
  return R"({"sha256": ")" + text_digest(object) + "\"," + object.substr(1);
}

std::string checked_text(const std::string& path) {
  std::string text = read_file(path, std::size_t{1} << 30);
  // Release 0.1 wrote no checksums.
  if (text.starts_with("{\n  \"")) {
    return text;
  }
  const std::size_t head = with_checksum("{").size();
  std::string object = text.substr(std::min(head, text.size()));
  object.insert(0, 1, '{');
  if (text != with_checksum(object)) {
    throw DamagedFile(path);
  }
  return object;
}

std::string record_file(const CheckpointFolder& folder, std::size_t run) {
  return folder.path() + "/run-" + std::to_string(run) + ".json";
}

/// Also what a kill leaves of such a file.
bool is_checkpoint_name(std::string name) {
  if (name.ends_with(".partial")) {
    name.erase(name.find_last_not_of(".0123456789", name.rfind('.')) + 1);
    name += name.ends_with(".h") ? "5" : "";
  }
  const std::size_t end = name.find_first_not_of("0123456789", 4);
  const bool is_of_run = name.starts_with("run-") && end > 4 && end != std::string::npos &&
                         (name.substr(end) == ".json" || name.substr(end) == ".h5");
  return is_of_run || name == "study.json" || name == "crashed";
}

std::vector<fs::path> checkpoint_files(const std::string& folder) {
  std::vector<fs::path> files;
  std::error_code no_folder;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, no_folder)) {
    if (is_checkpoint_name(entry.path().filename())) {
      files.push_back(entry.path());
    }
  }
  return files;
}

/// By its first bytes alone, since a kill may have cut it short.
bool looks_like_checkpoint(const fs::path& file) {
  using namespace std::string_view_literals;
  constexpr std::size_t user_block = 512;
  std::string head(user_block + 4, '\0');
  head.resize(std::ifstream(file).read(head.data(), std::ssize(head)).gcount());
  const bool is_of_release_0_1 = head.starts_with("{\n  \"scheme\": ");
  return head.empty() || is_of_release_0_1 || head.starts_with(R"({"sha256": ")") ||
         head.starts_with("\0\0\0\0"sv) || head.starts_with("\x89HDF") || head.ends_with("\x89HDF");
}

}  // namespace

bool has_output_failure(const RunRecord& run) {
  return std::any_of(run.notes.begin(), run.notes.end(),
                     [](const std::string& note) { return note.starts_with(output_failure_note); });
}

std::string CheckpointFolder::state_file(std::size_t run) const {
  return path() + "/run-" + std::to_string(run) + ".h5";
}

bool CheckpointFolder::has_outline() const { return fs::exists(outline_file()); }

void CheckpointFolder::save_outline(const StudyRecord& study) const {
  fs::create_directory(path());
  write_file(outline_file(), with_checksum(results_text(study)));
  flush_to_disk(outline_file());
}

StudyRecord CheckpointFolder::outline() const {
  checked_text(outline_file());
  StudyRecord study = read_results(outline_file());
  study.folder = study_folder;
  return study;
}

std::optional<RunRecord> CheckpointFolder::record(std::size_t run) const {
  const std::string file = record_file(*this, run);
  if (!fs::exists(file)) {
    return std::nullopt;
  }
  const std::string text = checked_text(file);
  try {
    return parse_run(text);
  } catch (const InputError&) {
    throw DamagedFile(file);
  }
}

void CheckpointFolder::end_run(std::size_t run, const RunRecord& record) const {
  write_file(record_file(*this, run), with_checksum(run_text(record)));
  // Runs too short for a checkpoint are cheaper to repeat than to wait for.
  if (!record.ok || !fs::exists(state_file(run))) {
    return;
  }
  // What an output failed to write is written by going on from before the failure.
  if (has_output_failure(record) && !has_output_failure(checkpoint_record(state_file(run)))) {
    return;
  }
  for (const auto& [key, file] : record.files) {
    flush_to_disk(study_folder + "/" + file);
  }
  flush_to_disk(record_file(*this, run));
  fs::remove(state_file(run));
}

void CheckpointFolder::remove_record(std::size_t run) const { fs::remove(record_file(*this, run)); }

bool CheckpointFolder::has_states(std::size_t runs) const {
  for (std::size_t run = 0; run < runs; ++run) {
    if (fs::exists(state_file(run))) {
      return true;
    }
  }
  return false;
}

Words CheckpointFolder::namesakes(std::size_t runs) const {
  Words files;
  for (const fs::path& file : checkpoint_files(path())) {
    const std::string own = file.filename();
    const bool is_of_no_run =
        own.starts_with("run-") && std::strtoull(own.c_str() + 4, nullptr, 10) >= runs;
    // The outline has been read, so it is the study's, with a checksum or without.
    if (own != "study.json" && (is_of_no_run || !looks_like_checkpoint(file))) {
      files.push_back(fs::path(name) / own);
    }
  }
  return files;
}

void CheckpointFolder::remove() const {
  // Without its outline, what is left of the folder no longer counts as an unfinished study.
  fs::remove(outline_file());
  for (const fs::path& file : checkpoint_files(path())) {
    fs::remove(file);
  }
  std::error_code holds_other_files;
  fs::remove(path(), holds_other_files);
}

}  // namespace hjlab

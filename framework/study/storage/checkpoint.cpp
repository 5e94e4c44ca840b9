#include "study/storage/checkpoint.hpp"

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <utility>

#include "study/storage/array_file.hpp"
#include "study/storage/digest.hpp"
#include "study/storage/disk.hpp"
#include "study/storage/results_file.hpp"

namespace hjlab {
namespace {

using hdf5::ArrayFile, hdf5::checked, hdf5::damage, hdf5::user_block_bytes;

constexpr std::size_t piece = Solution::values_per_piece;

std::string user_block(const std::string& path) {
  std::string block = "hjlab checkpoint, sha256 " + file_digest(path, user_block_bytes) + "\n";
  block.resize(user_block_bytes);
  return block;
}

void add_checksum(const std::string& path) {
  const std::string block = user_block(path);
  std::fstream file(path, std::ios::binary | std::ios::in | std::ios::out);
  file << block;
  file.close();
  checked(file ? 0 : -1);
}

/// Before HDF5 sees the file, for it may crash on a damaged one.
void require_intact(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  checked(file ? 0 : -1);
  std::string block(user_block_bytes, '\0');
  file.read(block.data(), user_block_bytes);
  // Format 1 has no user block, and so no checksum.
  if (!block.starts_with("\x89HDF") && block != user_block(path)) {
    throw std::runtime_error(damage);
  }
}

std::string read_record(const ArrayFile& file) {
  std::string record(file.size("record"), ' ');
  file.move(H5Dread, "record", H5T_NATIVE_UCHAR, 0, record.size(), record.data());
  return record;
}

void write_checkpoint(const kernel::Run& run, const RunRecord& its_record,
                      const std::string& path) {
  ArrayFile file(path, true);
  int format = checkpoint_format;
  std::string record = run_text(its_record);
  kernel::Progress progress = run.progress();
  GradientRange& range = progress.range;
  file.write("format", H5T_NATIVE_INT, 1, &format);
  file.write("record", H5T_NATIVE_UCHAR, record.size(), record.data());
  file.write("gradient_lower", H5T_NATIVE_DOUBLE, max_dimension, range.lower.data());
  file.write("gradient_upper", H5T_NATIVE_DOUBLE, max_dimension, range.upper.data());
  file.write("initial_slope", H5T_NATIVE_DOUBLE, 1, &progress.initial_slope);
  if (std::vector<double>& memory = progress.driver_memory; !memory.empty()) {
    file.write("driver", H5T_NATIVE_DOUBLE, memory.size(), memory.data());
  }

  const std::size_t points = run.layout().points();
  std::vector<double> values;
  const Words fields = run.stored_fields();
  for (std::size_t field = 0; field < fields.size(); ++field) {
    const std::string& name = fields[field];
    file.create(name, H5T_NATIVE_DOUBLE, points);
    for (std::size_t first = 0; first < points; first += piece) {
      values.resize(std::min(piece, points - first));
      run.read_stored(field, first, values);
      file.move(H5Dwrite, name, H5T_NATIVE_DOUBLE, first, values.size(), values.data());
    }
  }
  file.close();
}

/// Fills in all of the progress but the clock, and returns the record's text.
std::string read_header(const ArrayFile& file, std::size_t points, kernel::Progress& progress) {
  int format = 0;
  file.move(H5Dread, "format", H5T_NATIVE_INT, 0, 1, &format);
  if (format > checkpoint_format) {
    throw std::runtime_error("it has format " + std::to_string(format) + ", from a newer hjlab");
  }
  if (file.size("phi") != points) {
    throw std::runtime_error("it holds another number of points");
  }
  GradientRange& range = progress.range;
  file.move(H5Dread, "gradient_lower", H5T_NATIVE_DOUBLE, 0, max_dimension, range.lower.data());
  file.move(H5Dread, "gradient_upper", H5T_NATIVE_DOUBLE, 0, max_dimension, range.upper.data());
  file.move(H5Dread, "initial_slope", H5T_NATIVE_DOUBLE, 0, 1, &progress.initial_slope);
  if (file.has("driver")) {
    std::vector<double>& memory = progress.driver_memory;
    memory.resize(file.size("driver"));
    file.move(H5Dread, "driver", H5T_NATIVE_DOUBLE, 0, memory.size(), memory.data());
  }
  return read_record(file);
}

}  // namespace

void Checkpoint::save() const {
  run.show([&](const Solution& /*solution*/) {
    const std::string temporary = path + ".partial";
    try {
      write_checkpoint(run, record, temporary);
      add_checksum(temporary);
      flush_to_disk(temporary);
      checked(std::rename(temporary.c_str(), path.c_str()));
      flush_to_disk(path);
    } catch (const std::runtime_error& error) {
      std::remove(temporary.c_str());
      throw std::runtime_error("cannot write " + path + ": " + error.what());
    }
  });
}

bool Checkpoint::load() const {
  const Communicator& ranks = run.ranks();
  const std::size_t points = run.layout().points();
  kernel::Progress progress;
  std::optional<ArrayFile> file;
  const auto at_root = [&](auto work) {
    ranks.together([&] {
      try {
        if (ranks.is_root()) {
          work();
        }
      } catch (const std::runtime_error& error) {
        throw std::runtime_error("cannot read " + path + ": " + error.what());
      }
    });
  };
  std::string text;
  at_root([&] {
    if (std::filesystem::exists(path)) {
      require_intact(path);
      text = read_header(file.emplace(path, false), points, progress);
      parse_run(text);
    }
  });
  text = ranks.broadcast_text(text);
  if (text.empty()) {
    return false;
  }
  record = parse_run(text);
  progress.clock = {record.time, record.steps, record.stages};
  ranks.broadcast(std::as_writable_bytes(std::span(&progress.initial_slope, 1)));
  ranks.broadcast(std::as_writable_bytes(std::span(&progress.range, 1)));
  std::size_t remembered = progress.driver_memory.size();
  ranks.broadcast(std::as_writable_bytes(std::span(&remembered, 1)));
  progress.driver_memory.resize(remembered);
  ranks.broadcast(std::as_writable_bytes(std::span(progress.driver_memory)));
  run.restore(progress);

  const Words fields = run.stored_fields();
  std::vector<double> values;
  for (std::size_t field = 0; field < fields.size(); ++field) {
    for (std::size_t first = 0; first < points; first += piece) {
      values.resize(std::min(piece, points - first));
      at_root([&] {
        file->move(H5Dread, fields[field], H5T_NATIVE_DOUBLE, first, values.size(), values.data());
      });
      ranks.broadcast(std::as_writable_bytes(std::span(values)));
      run.write_stored(field, first, values);
    }
  }
  return true;
}

RunRecord checkpoint_record(const std::string& path) {
  return parse_run(read_record(ArrayFile(path, false)));
}

}  // namespace hjlab

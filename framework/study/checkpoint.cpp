#include "study/checkpoint.hpp"

#include <hdf5.h>

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <utility>

#include "study/digest.hpp"
#include "study/disk.hpp"
#include "study/results_file.hpp"

namespace hjlab {
namespace {

constexpr std::size_t piece = Solution::values_per_piece;
constexpr std::size_t user_block_bytes = 512;
constexpr const char* damage = "it is damaged; remove it to repeat this run from its start";

template <class Status>
Status checked(Status status) {
  if (status < 0) {
    throw std::runtime_error(errno == 0 ? damage : std::strerror(errno));
  }
  return status;
}

class Handle {
 public:
  explicit Handle(hid_t id) : id_(checked(id)) {}
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  ~Handle() {
    if (id_ >= 0) {
      H5Idec_ref(id_);
    }
  }
  operator hid_t() const { return id_; }
  hid_t release() { return std::exchange(id_, H5I_INVALID_HID); }

 private:
  hid_t id_;
};

/// A file of one-dimensional datasets.
class ArrayFile {
 public:
  ArrayFile(const std::string& path, bool is_new) : file_(open_file(path, is_new)) {}

  void create(const std::string& name, hid_t type, hsize_t count) const {
    const Handle space(H5Screate_simple(1, &count, nullptr));
    const Handle set(
        H5Dcreate2(file_, name.c_str(), type, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
  }

  std::size_t size(const std::string& name) const {
    const Handle set(H5Dopen2(file_, name.c_str(), H5P_DEFAULT));
    return static_cast<std::size_t>(
        checked(H5Sget_simple_extent_npoints(Handle(H5Dget_space(set)))));
  }

  bool has(const std::string& name) const {
    return checked(H5Lexists(file_, name.c_str(), H5P_DEFAULT)) > 0;
  }

  /// `transfer` is H5Dread or H5Dwrite.
  void move(auto transfer, const std::string& name, hid_t type, hsize_t first, hsize_t count,
            void* values) const {
    const Handle set(H5Dopen2(file_, name.c_str(), H5P_DEFAULT));
    const Handle in_file(H5Dget_space(set));
    const Handle in_memory(H5Screate_simple(1, &count, nullptr));
    checked(H5Sselect_hyperslab(in_file, H5S_SELECT_SET, &first, nullptr, &count, nullptr));
    checked(transfer(set, type, in_memory, in_file, H5P_DEFAULT, values));
  }

  void write(const std::string& name, hid_t type, hsize_t count, void* values) const {
    create(name, type, count);
    move(H5Dwrite, name, type, 0, count, values);
  }

  /// Network file systems and quotas may report an error only here.
  void close() {
    checked(H5Fflush(file_, H5F_SCOPE_GLOBAL));
    checked(H5Fclose(file_.release()));
  }

 private:
  static hid_t open_file(const std::string& path, bool is_new) {
    // HDF5 crashes at exit on a file that it could not close, as on a full disk.
    H5dont_atexit();
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
    const Handle access(H5Pcreate(H5P_FILE_ACCESS));
    // A buffered write would fail only when its dataset closes, unseen.
    checked(H5Pset_sieve_buf_size(access, 0));
#if H5_VERSION_GE(1, 10, 7)
    // The study holds its folder already, and some cluster file systems have no locks.
    checked(H5Pset_file_locking(access, false, true));
#endif
    const Handle creation(H5Pcreate(H5P_FILE_CREATE));
    checked(H5Pset_userblock(creation, user_block_bytes));
    errno = 0;
    return is_new ? H5Fcreate(path.c_str(), H5F_ACC_TRUNC, creation, access)
                  : H5Fopen(path.c_str(), H5F_ACC_RDONLY, access);
  }

  Handle file_;
};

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

/// The arrays that have a value for each point, by name.
std::vector<std::pair<std::string, Quantity>> fields_of(const Checkpoint& run) {
  std::vector<std::pair<std::string, Quantity>> fields{{"phi", {}}};
  const int dimension = run.discretisation.layout().dimension;
  const std::vector<int> axes = run.discretisation.derivative_axes();
  for (int k = 0; k < std::ssize(axes); ++k) {
    fields.emplace_back(k < dimension && axes[k] == k ? gradient_name(k, dimension)
                                                      : "component_" + std::to_string(k + 1),
                        Quantity{Quantity::Source::state, k + 1});
  }
  for (int k = 0; k < run.solver.kept_count(); ++k) {
    fields.emplace_back("kept_" + std::to_string(k), Quantity{Quantity::Source::kept, k});
  }
  return fields;
}

void write_checkpoint(const Checkpoint& run, const RunSolution& solution, const std::string& path) {
  ArrayFile file(path, true);
  int format = checkpoint_format;
  std::string record = run_text(run.record);
  GradientRange range = run.discretisation.range;
  file.write("format", H5T_NATIVE_INT, 1, &format);
  file.write("record", H5T_NATIVE_UCHAR, record.size(), record.data());
  file.write("gradient_lower", H5T_NATIVE_DOUBLE, max_dimension, range.lower.data());
  file.write("gradient_upper", H5T_NATIVE_DOUBLE, max_dimension, range.upper.data());
  file.write("initial_slope", H5T_NATIVE_DOUBLE, 1, &run.solver.clock.initial_slope);
  if (std::vector<double>& memory = run.solver.driver_memory; !memory.empty()) {
    file.write("driver", H5T_NATIVE_DOUBLE, memory.size(), memory.data());
  }

  const std::size_t points = solution.layout().points();
  std::vector<double> values;
  for (const auto& [name, quantity] : fields_of(run)) {
    file.create(name, H5T_NATIVE_DOUBLE, points);
    for (std::size_t first = 0; first < points; first += piece) {
      values.resize(std::min(piece, points - first));
      solution.read(quantity, first, values);
      file.move(H5Dwrite, name, H5T_NATIVE_DOUBLE, first, values.size(), values.data());
    }
  }
  file.close();
}

/// Fills in the range, the initial slope and the driver's memory, and returns the record's text.
std::string read_header(const Checkpoint& run, const ArrayFile& file) {
  int format = 0;
  file.move(H5Dread, "format", H5T_NATIVE_INT, 0, 1, &format);
  if (format > checkpoint_format) {
    throw std::runtime_error("it has format " + std::to_string(format) + ", from a newer hjlab");
  }
  if (file.size("phi") != run.discretisation.layout().points()) {
    throw std::runtime_error("it holds another number of points");
  }
  GradientRange& range = run.discretisation.range;
  file.move(H5Dread, "gradient_lower", H5T_NATIVE_DOUBLE, 0, max_dimension, range.lower.data());
  file.move(H5Dread, "gradient_upper", H5T_NATIVE_DOUBLE, 0, max_dimension, range.upper.data());
  file.move(H5Dread, "initial_slope", H5T_NATIVE_DOUBLE, 0, 1, &run.solver.clock.initial_slope);
  if (file.has("driver")) {
    std::vector<double>& memory = run.solver.driver_memory;
    memory.resize(file.size("driver"));
    file.move(H5Dread, "driver", H5T_NATIVE_DOUBLE, 0, memory.size(), memory.data());
  }
  return read_record(file);
}

}  // namespace

void Checkpoint::save(RunSolution& solution) const {
  solution.show([&] {
    const std::string temporary = path + ".partial";
    try {
      write_checkpoint(*this, solution, temporary);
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

bool Checkpoint::load(const Communicator& ranks) const {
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
      text = read_header(*this, file.emplace(path, false));
      parse_run(text);
    }
  });
  text = ranks.broadcast_text(text);
  if (text.empty()) {
    return false;
  }
  record = parse_run(text);
  solver.clock = {record.time, record.steps, record.stages, solver.clock.initial_slope};
  ranks.broadcast(std::as_writable_bytes(std::span(&solver.clock, 1)));
  ranks.broadcast(std::as_writable_bytes(std::span(&discretisation.range, 1)));
  std::size_t remembered = solver.driver_memory.size();
  ranks.broadcast(std::as_writable_bytes(std::span(&remembered, 1)));
  solver.driver_memory.resize(remembered);
  ranks.broadcast(std::as_writable_bytes(std::span(solver.driver_memory)));

  const Layout& layout = discretisation.layout();
  std::vector<double> values;
  for (const auto& field : fields_of(*this)) {
    for (std::size_t first = 0; first < layout.points(); first += piece) {
      values.resize(std::min(piece, layout.points() - first));
      at_root([&] {
        file->move(H5Dread, field.first, H5T_NATIVE_DOUBLE, first, values.size(), values.data());
      });
      ranks.broadcast(std::as_writable_bytes(std::span(values)));
      solver.write(field.second, first, values);
    }
  }
  return true;
}

RunRecord checkpoint_record(const std::string& path) {
  return parse_run(read_record(ArrayFile(path, false)));
}

}  // namespace hjlab

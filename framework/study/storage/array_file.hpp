// The little of HDF5 that a checkpoint needs. Its first bytes are left free for a checksum.
#pragma once

#include <hdf5.h>

#include <cerrno>
#include <cstring>
#include <stdexcept>
#include <string>
#include <utility>

namespace hjlab::hdf5 {

inline constexpr std::size_t user_block_bytes = 512;
inline constexpr const char* damage = "it is damaged; remove it to repeat this run from its start";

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

}  // namespace hjlab::hdf5

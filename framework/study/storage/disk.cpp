#include "study/storage/disk.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <stdexcept>

namespace hjlab {
namespace {

/// The error's number, or 0.
int flush(const std::string& path) {
  const int file = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (file < 0) {
    return errno;
  }
  const int reason = fsync(file) == 0 ? 0 : errno;
  close(file);
  return reason;
}

}  // namespace

void flush_to_disk(const std::string& path) {
  // EINVAL: this file system has no such thing.
  if (const int reason = flush(path); reason != 0 && reason != EINVAL) {
    throw std::runtime_error("cannot write " + path + ": " + std::strerror(reason));
  }
  flush(path.substr(0, path.rfind('/') + 1) + ".");
}

}  // namespace hjlab

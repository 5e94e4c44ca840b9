#pragma once

#include <string>

#include "hjlab/nodal_array.hpp"

namespace hjlab {

/// The values of a NumPy .npy file. Throws InputError, with the path and the cause.
NodalArray read_npy(const std::string& path);

/// Lets a manifest name a caller's arrays where it would name files. The names hold on this
/// thread, while the object lives.
class ArraysInMemory {
 public:
  ArraysInMemory();
  ArraysInMemory(const ArraysInMemory&) = delete;
  ArraysInMemory& operator=(const ArraysInMemory&) = delete;
  ~ArraysInMemory();

  /// Returns a name such as "<array 1>", which read_path leaves alone and read_npy resolves.
  std::string add(NodalArray array);
  /// Null if `name` is not one of those.
  static const NodalArray* find(const std::string& name);

 private:
  const ArraysInMemory* outer_;
  std::vector<NodalArray> arrays_;
};

}  // namespace hjlab

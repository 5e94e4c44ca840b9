#include "study/manifest/npy_file.hpp"

#include <algorithm>
#include <filesystem>
#include <fstream>

#include "hjlab/error.hpp"
#include "study/manifest/npy_array.hpp"

namespace hjlab {
namespace {

std::string bytes_of(const std::string& path) {
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(path, error);
  if (error) {
    throw InputError(error == std::errc::not_supported ? "it is not a regular file"
                                                       : error.message());
  }
  std::string bytes(size, '\0');
  if (!std::ifstream(path, std::ios::binary).read(bytes.data(), std::ssize(bytes))) {
    throw InputError("it cannot be read");
  }
  return bytes;
}

thread_local const ArraysInMemory* innermost_arrays = nullptr;

}  // namespace

ArraysInMemory::ArraysInMemory() : outer_(innermost_arrays) { innermost_arrays = this; }

ArraysInMemory::~ArraysInMemory() { innermost_arrays = outer_; }

std::string ArraysInMemory::add(NodalArray array) {
  array.file = "<array " + std::to_string(arrays_.size() + 1) + ">";
  return arrays_.emplace_back(std::move(array)).file;
}

const NodalArray* ArraysInMemory::find(const std::string& name) {
  if (innermost_arrays == nullptr) {
    return nullptr;
  }
  const std::vector<NodalArray>& arrays = innermost_arrays->arrays_;
  const auto found = std::ranges::find(arrays, name, &NodalArray::file);
  return found == arrays.end() ? nullptr : &*found;
}

NodalArray read_npy(const std::string& path) {
  if (const NodalArray* array = ArraysInMemory::find(path)) {
    return *array;
  }
  try {
    const std::string bytes = bytes_of(path);
    const NpyArray stored(bytes);
    Box box{.dimension = static_cast<int>(stored.shape().size())};
    std::copy(stored.shape().begin(), stored.shape().end(), box.extent.begin());
    std::vector<double> values(box.size());
    for (std::size_t n = 0; n < values.size(); ++n) {
      values[n] = stored.at(box.point(n));
    }
    NodalArray array =
        NodalArray::of({stored.shape().begin(), stored.shape().end()}, std::move(values));
    array.file = path;
    return array;
  } catch (const InputError& error) {
    throw InputError(path + ": " + error.what());
  }
}

}  // namespace hjlab

#include "hjlab/library.hpp"

#include <elf.h>

#include <boost/dll/shared_library.hpp>
#include <cstring>
#include <fstream>

#include "loading/cpu.hpp"

namespace hjlab {
namespace {

constexpr const char* entry_point = "hjlab_plugin";

/// The system's loader crashes on a library that is cut short, as one still being copied is.
void require_whole_file(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  Elf64_Ehdr header{};
  file.read(reinterpret_cast<char*>(&header), sizeof header);
  if (!file.is_open()) {
    throw InputError(std::strerror(errno));
  }
  if (!file || std::memcmp(header.e_ident, ELFMAG, SELFMAG) != 0) {
    throw InputError("it is not a shared library");
  }
  const auto size = static_cast<std::uint64_t>(file.seekg(0, std::ios::end).tellg());
  if (header.e_ident[EI_CLASS] == ELFCLASS64 &&
      size < header.e_shoff + std::uint64_t{header.e_shnum} * header.e_shentsize) {
    throw InputError("the file is cut short; copy or build it again");
  }
}

boost::dll::shared_library open_library(const std::string& path) {
  namespace mode = boost::dll::load_mode;
  const auto never_unload = static_cast<mode::type>(RTLD_NODELETE);
  boost::dll::fs::error_code error;
  boost::dll::shared_library library(path, error, mode::rtld_now | mode::rtld_local | never_unload);
  if (error) {
    // Boost's own code is "bad file descriptor" whatever the cause.
    const char* reason = dlerror();
    throw InputError(std::string(reason == nullptr ? "it cannot be loaded" : reason) +
                     "; install what it needs, or rebuild it with this hjlab");
  }
  return library;
}

void require_compatible(const LibraryStamp& stamp) {
  const std::string fix = "; rebuild it with this hjlab (hjlab build FILE.cpp)";
  if (stamp.abi_version != HJLAB_ABI_VERSION) {
    throw InputError("it was built for plugin ABI " + std::to_string(stamp.abi_version) +
                     ", and this hjlab has ABI " + std::to_string(HJLAB_ABI_VERSION) + fix);
  }
  if (stamp.standard_library != HJLAB_STANDARD_LIBRARY) {
    throw InputError("it was built for another ABI of the C++ standard library" + fix);
  }
  if (const char* feature = missing_cpu_feature(stamp.cpu_features)) {
    throw InputError(std::string("it was built for a CPU with ") + feature +
                     ", which this one lacks" + fix);
  }
}

}  // namespace

std::vector<Registration> load_library(const std::string& path) {
  require_whole_file(path);
  const boost::dll::shared_library library = open_library(path);
  if (!library.has(entry_point)) {
    throw InputError(std::string("it has no entry point ") + entry_point +
                     "; a plugin registers itself with HJLAB_PLUGIN");
  }
  const LibraryStamp* stamp = library.get<const LibraryStamp*()>(entry_point)();
  if (stamp == nullptr) {
    throw InputError("its entry point gave no ABI stamp; rebuild it with this hjlab");
  }
  require_compatible(*stamp);
  Catalog catalog;
  stamp->fill(catalog);
  return catalog.all();
}

}  // namespace hjlab

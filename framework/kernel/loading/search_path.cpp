#include "hjlab/search_path.hpp"

#include <dlfcn.h>

#include <cstdlib>
#include <filesystem>
#include <sstream>

#include "hjlab/error.hpp"

namespace hjlab {
namespace {

namespace fs = std::filesystem;

std::string environment(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? "" : value;
}

}  // namespace

std::string user_plugin_folder() {
  // The XDG specification says to ignore a relative path.
  if (const std::string data = environment("XDG_DATA_HOME"); data.starts_with('/')) {
    return data + "/hjlab/plugins";
  }
  const std::string home = environment("HOME");
  return home.starts_with('/') ? home + "/.local/share/hjlab/plugins" : "";
}

std::string kernel_library() {
  // Not the program's own path: that may be Python's, or a user's.
  static const std::string path = [] {
    Dl_info library{};
    dladdr(reinterpret_cast<const void*>(&environment), &library);
    return fs::canonical(library.dli_fname).string();
  }();
  return path;
}

std::string installation_prefix() {
  return fs::path(kernel_library()).parent_path().parent_path().string();
}

std::vector<std::string> plugin_search_path(const std::vector<std::string>& given) {
  std::vector<std::string> folders;
  for (const std::string& folder : given) {
    if (std::error_code error; !fs::is_directory(folder, error)) {
      throw InputError("--plugin-path " + folder + ": there is no such folder");
    }
    folders.push_back(folder);
  }
  std::istringstream listed(environment("HJLAB_PLUGIN_PATH"));
  for (std::string folder; std::getline(listed, folder, ':');) {
    folders.push_back(folder);
  }
  folders.push_back(user_plugin_folder());
  folders.push_back(installation_prefix() + "/lib/hjlab/plugins");
  // In other search paths an empty entry means the working directory. Here it must not.
  std::erase(folders, "");
  return folders;
}

}  // namespace hjlab

#include "authoring/installed.hpp"

#include <algorithm>
#include <filesystem>

#include "hjlab/error.hpp"
#include "hjlab/search_path.hpp"

namespace hjlab {
namespace {

namespace fs = std::filesystem;

Words stems_in(const std::string& relative, const std::string& extension) {
  Words stems;
  for (const fs::directory_entry& entry : fs::directory_iterator(installed(relative))) {
    if (entry.path().extension() == extension) {
      stems.push_back(entry.path().stem());
    }
  }
  std::sort(stems.begin(), stems.end());
  return stems;
}

}  // namespace

std::string installed(const std::string& relative) {
  std::string path = installation_prefix() + "/" + relative;
  if (std::error_code error; !fs::exists(path, error)) {
    throw InputError(path + " is missing; install hjlab whole, and move its prefix as one");
  }
  return path;
}

Words template_kinds() { return stems_in("share/hjlab/templates", ".cpp"); }

std::string template_path(const std::string& kind) {
  return installed("share/hjlab/templates/" + kind + ".cpp");
}

Words paper_names() { return stems_in("share/hjlab/experiments", ""); }

}  // namespace hjlab

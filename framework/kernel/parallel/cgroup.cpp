#include "hjlab/cgroup.hpp"

#include <algorithm>
#include <fstream>
#include <limits>
#include <sstream>
#include <string>
#include <vector>

namespace hjlab {
namespace {

namespace fs = std::filesystem;

constexpr double no_limit = std::numeric_limits<double>::infinity();

bool lists(const std::string& with_commas, const std::string& word) {
  return ("," + with_commas + ",").find("," + word + ",") != std::string::npos;
}

/// This process's group in the hierarchy of `controller`. Version 2's has the empty name.
fs::path own_group(const fs::path& root, const std::string& controller) {
  std::ifstream file(root / "proc/self/cgroup");
  for (std::string id, controllers, group; std::getline(file, id, ':') &&
                                           std::getline(file, controllers, ':') &&
                                           std::getline(file, group);) {
    if (lists(controllers, controller)) {
      return group;
    }
  }
  return "/";
}

/// The folders of that group and of those of its ancestors that are mounted.
std::vector<fs::path> group_folders(const fs::path& root, const std::string& controller) {
  std::vector<fs::path> folders;
  std::ifstream mounts(root / "proc/self/mountinfo");
  for (std::string line; std::getline(mounts, line);) {
    std::istringstream words(line);
    std::string skipped;
    std::string top_group;
    std::string mount_point;
    std::string type;
    std::string options;
    words >> skipped >> skipped >> skipped >> top_group >> mount_point;
    while (words >> skipped && skipped != "-") {
    }
    words >> type >> skipped >> options;
    if (controller.empty() ? type != "cgroup2" : type != "cgroup" || !lists(options, controller)) {
      continue;
    }
    folders.push_back(root / fs::path(mount_point).relative_path());
    for (const fs::path& name : own_group(root, controller).lexically_relative(top_group)) {
      if (name == "..") {
        break;
      }
      folders.push_back(folders.back() / name);
    }
  }
  return folders;
}

/// A file says "max" or -1 for no limit.
double limit_in(std::istream&& file) {
  double value = 0;
  return file >> value && value > 0 ? value : no_limit;
}

}  // namespace

CgroupLimits cgroup_limits(const fs::path& root) {
  CgroupLimits least{no_limit, no_limit};
  const auto limit_memory = [&](const fs::path& file) {
    least.memory_bytes = std::min(least.memory_bytes, limit_in(std::ifstream(file)));
  };
  const auto limit_cpus = [&](double quota, double period) {
    if (quota < no_limit && period < no_limit) {
      least.cpus = std::min(least.cpus, quota / period);
    }
  };
  for (const fs::path& folder : group_folders(root, "")) {
    limit_memory(folder / "memory.max");
    std::ifstream file(folder / "cpu.max");
    if (double quota = 0, period = 0; file >> quota >> period) {
      limit_cpus(quota, period);
    }
  }
  for (const fs::path& folder : group_folders(root, "memory")) {
    limit_memory(folder / "memory.limit_in_bytes");
  }
  for (const fs::path& folder : group_folders(root, "cpu")) {
    limit_cpus(limit_in(std::ifstream(folder / "cpu.cfs_quota_us")),
               limit_in(std::ifstream(folder / "cpu.cfs_period_us")));
  }
  return least;
}

}  // namespace hjlab

// The limits that Linux's control groups, of version 1 or 2, put on this process.
#pragma once

#include <filesystem>

namespace hjlab {

struct CgroupLimits {
  double memory_bytes;
  double cpus;
};

/// The least limits of this process's own groups and their ancestors; infinite where there is none.
/// `root` is the folder that holds proc and sys.
CgroupLimits cgroup_limits(const std::filesystem::path& root = "/");

}  // namespace hjlab

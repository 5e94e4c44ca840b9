#pragma once

#include <string>
#include <vector>

#include "hjlab/plugin.hpp"

namespace hjlab {

/// What the library at `path` offers. It stays loaded until the process ends, so no object can
/// outlive its code. Throws, with the reason and the likely fix, if it cannot be used.
std::vector<Registration> load_library(const std::string& path);

}  // namespace hjlab

#pragma once

#include "hjlab/solve.hpp"
#include "loading/registry.hpp"

namespace hjlab {

/// The plugin that a caller of solve() names. Throws InputError for parameters that a manifest
/// could not hold.
PluginChoice choose(const Registry& registry, Kind kind, const Named& named);

}  // namespace hjlab

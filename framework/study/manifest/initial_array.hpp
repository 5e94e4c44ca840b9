#pragma once

#include "hjlab/domain.hpp"

namespace hjlab {

/// For GridPlan::initial: the values of a .npy file, or of one of the ArraysInMemory.
std::function<GridValues(const Grid&)> initial_array(const std::string& path);

}  // namespace hjlab

// Warnings that follow from a manifest alone.
#pragma once

#include "study/plan.hpp"

namespace hjlab {

std::vector<RunWarning> doubts_before_running(const Case& run);

}  // namespace hjlab

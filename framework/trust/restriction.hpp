// Restriction: values on a coarser grid of the same box, by linear interpolation.
#pragma once

#include "hjlab/domain.hpp"

namespace hjlab::trust {

/// A solution's φ at the points of `coarse`, whose spacing is at least its own. It reads the field
/// in pieces.
Numbers restricted(const Solution& solution, const Grid& fine, const Grid& coarse);

GridValues restricted(const GridValues& values, const Grid& fine, const Grid& coarse);

}  // namespace hjlab::trust

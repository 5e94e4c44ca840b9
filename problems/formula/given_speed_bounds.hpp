// A test of the speed bounds that a user gives. One that is too small makes the steps too long and
// the dissipation too weak.
#pragma once

#include <optional>

#include "sample_points.hpp"

namespace hjlab::formula {

/// A sentence on the sample at which |∂H/∂p| passes its bound the most, if it does at any.
/// `setup` is the run's, with its times.
std::optional<std::string> speed_beyond_bound(const Problem& problem, const Setup& setup,
                                              const InitialData& initial);

}  // namespace hjlab::formula

#pragma once

#include "hjlab/method.hpp"

namespace hjlab {

/// Whether the problem has an exact solution, and this method still solves for it. Its boundaries
/// are the user's word that they fit.
bool exact_applies(const Method& method);

}  // namespace hjlab

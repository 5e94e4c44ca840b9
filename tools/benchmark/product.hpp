#pragma once

#include "hjlab/registry.hpp"

namespace hjlab::benchmark {

/// The plugins that hjlab itself would find, so that a user's own schemes are timed too.
const Registry& plugins();

/// A manifest's text with " for each '.
std::string with_double_quotes(std::string manifest);

}  // namespace hjlab::benchmark

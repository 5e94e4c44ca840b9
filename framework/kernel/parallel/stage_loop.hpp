#pragma once

#include <string>

#include "hjlab/workers.hpp"

namespace hjlab {

/// As parallel_for, but it returns the failure's message, or nothing, for all ranks to agree on.
/// An interruption is such a failure, which whoever opened the InterruptScope can tell from others.
[[nodiscard]] std::string failure_of_parallel_for(std::size_t count, const ItemWork& work);

}  // namespace hjlab

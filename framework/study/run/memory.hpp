#pragma once

#include <string>

namespace hjlab {

/// The bytes that this process may use, when `ranks_on_node` share the machine.
double memory_limit(int ranks_on_node);

/// "3.2 GB"
std::string bytes_text(double bytes);

}  // namespace hjlab

#pragma once

#include "hjlab/run.hpp"

namespace hjlab::trust {

/// "Try …", with the cures that the method does not use yet.
std::string advice(const kernel::Run& run, bool may_be_wrong_solution);

/// "(0.5, 0)"
std::string place_text(const Layout& layout, std::size_t point);

}  // namespace hjlab::trust

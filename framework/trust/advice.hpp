// The parts of a warning that say where, and what to try.
#pragma once

#include "hjlab/run.hpp"

namespace hjlab::trust {

/// "Try …" for a φ that the equation cannot give, with the cures that the method does not use yet.
std::string advice(const kernel::Run& run);
std::string leak_advice(const kernel::Run& run, bool is_between_points);
/// For an error that is `excess` times too large.
std::string refinement_advice(const kernel::Run& run, double excess);

/// "(0.5, 0)"
std::string place_text(const Position& x, int dimension);
Position position_of(const Layout& layout, std::size_t point);

}  // namespace hjlab::trust

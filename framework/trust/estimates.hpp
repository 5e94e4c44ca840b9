// Estimates of a run's error, from other runs of its problem.
#pragma once

#include "evidence.hpp"

namespace hjlab::trust {

/// A rerun and its gap from the run, by how many times the run's spacing it has. Nothing if it
/// fails.
using GapAt = std::function<std::optional<Gap>(double factor)>;

/// When to run with half the spacing.
enum class Refine { never, before_warning, in_doubt, always };

/// Sets `front_error` and `value_error`, from a run with `coarsening` times the spacing. Where that
/// leaves a doubt, a run with half the spacing may decide. Returns nothing if no
/// rerun succeeds.
std::optional<Gap> estimate_grid_error(const GapAt& gap_at, double coarsening, Refine refine,
                                       const Limits& limits, kernel::Findings& findings);

/// Warns if the error is above the limits, and no other warning has given the cause.
void warn_of_grid_error(const kernel::Run& run, const Gap& error, const Limits& limits,
                        kernel::Findings& findings);

/// The errors of the grid, of the scheme's choice among weak solutions, and of the box.
void estimate_errors(const Evidence& evidence, kernel::Findings& findings);

}  // namespace hjlab::trust

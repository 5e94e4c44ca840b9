// Each safeguard is made for a run that holds its initial data.
#pragma once

#include "hjlab/run.hpp"
#include "hjlab/safeguards.hpp"

namespace hjlab::trust {

using kernel::Findings, kernel::Observer, kernel::Run;

/// Remarks on periodic axes whose initial data are not periodic, and on a run that is not steady.
std::shared_ptr<Observer> remarks();

/// By the comparison principle, φ stays between two functions of t alone,
/// m′ = −max_x H(x, t, m, 0) from min φ₀ and M′ = −min_x H(x, t, M, 0) from max φ₀, widened by what
/// boundaries and modifiers impose.
std::shared_ptr<Observer> barriers(Run& run);

/// A monotone scheme converges to the viscosity solution, and two of its runs tell its own error.
/// A run that is much further from it than that has found some other function.
std::shared_ptr<Observer> cross_check(bool is_full);

/// Whether φ has followed the equation in time: it was neither iterated nor rewritten.
bool follows_equation(const Run& run);

}  // namespace hjlab::trust

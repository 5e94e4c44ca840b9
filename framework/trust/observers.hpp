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

/// The error of a run on a mesh, from the refinements next to its own.
std::shared_ptr<Observer> mesh_estimate(Run& run, const Options& options);

}  // namespace hjlab::trust

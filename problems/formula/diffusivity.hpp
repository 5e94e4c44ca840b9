#pragma once

#include "hjlab/formula_graph.hpp"

namespace hjlab::formula {

/// Gershgorin's bound on the eigenvalues of ∂G/∂(∇²φ), if its entries are constants. Throws
/// ParameterError if they show that G diffuses backwards.
std::optional<double> constant_diffusivity(Term g);

}  // namespace hjlab::formula

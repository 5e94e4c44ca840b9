// Godunov's Hamiltonian as a formula in p⁻ and p⁺, where it has a closed form.
#pragma once

#include <optional>

#include "hjlab/formula_graph.hpp"

namespace hjlab::formula {

/// H must be a sum of w·p, of terms without p, and of parts that share no axis. Each part is linear
/// on either side of 0 along one axis, as |p| is, or is a multiple of the root of a quadratic.
std::optional<Term> godunov(Term hamiltonian);

}  // namespace hjlab::formula

// Bounds for formulas that depend mainly on the direction of p, as the speeds of γ(p/|p|) |p| do.
// Intervals find 0/0 for them wherever ∇φ may vanish, so the bounds come from samples.
#pragma once

#include <optional>

#include "sample_points.hpp"

namespace hjlab::formula {

/// Whether H has an operation whose intervals may lose their bounds at p = 0.
bool may_divide_by_gradient(Term hamiltonian);

/// Whether `enclosure`, on a box of gradients round 0, is useless as a bound on `formula`.
bool intervals_fail(Term formula, Term enclosure, const SamplePoints& samples);

/// A formula without p that bounds |formula| for every p. Nothing if it seems to have no bound.
std::optional<Term> bound_for_all_gradients(Term formula, const SamplePoints& samples);

/// H, with its limit at p = 0 if it is 0/0 there.
Term continued_to_zero_gradient(Term hamiltonian, const SamplePoints& samples);

}  // namespace hjlab::formula

// What can be derived from a formula without evaluating it.
//
// Where no derivative exists (abs, min, max, and sqrt at 0) it is the mean of the one-sided ones,
// as in dual.hpp.
#pragma once

#include "hjlab/formula_graph.hpp"

namespace hjlab::formula {

Term derivative(Term formula, Variable by);

/// The derivative in the Direction that the `is_change` variables give.
Term change(Term formula);

/// ∂H/∂p along `axis`, in a form whose intervals stay finite where a norm of p vanishes.
Term speed_for_intervals(Term hamiltonian, int axis);

/// The largest |formula| over its interval variables, as a plain number.
Term largest_magnitude(Term formula);

/// The symmetric matrix of a quadratic in p, for the components that it holds and then for 1.
std::vector<std::vector<Term>> quadratic_form(Term quadratic);

/// The formula with u for each (√u)² in p, so that a norm of norms is the root of a quadratic.
Term without_squared_roots(Term formula);

/// The Shape that the form of H proves, or Shape::general.
Shape plain_shape(Term hamiltonian, int dimension);

/// Whether the form of a radial H proves that it nowhere in the domain falls as |p| grows.
bool rises_with_norm(Term hamiltonian);

}  // namespace hjlab::formula

#include "diffusivity.hpp"

#include "hjlab/formula_calculus.hpp"

namespace hjlab::formula {
namespace {

using Matrix = PerAxis<PerAxis<double>>;

/// Whether no eigenvalue is below −slack: elimination then meets only positive pivots.
bool is_semidefinite(Matrix matrix, int size, double slack) {
  for (int k = 0; k < size; ++k) {
    const double pivot = matrix[k][k] + slack;
    if (pivot <= 0) {
      return false;
    }
    for (int i = k + 1; i < size; ++i) {
      for (int j = k + 1; j < size; ++j) {
        matrix[i][j] -= matrix[i][k] / pivot * matrix[k][j];
      }
    }
  }
  return true;
}

}  // namespace

std::optional<double> constant_diffusivity(Term g) {
  const int dimension = g.graph().setup().dimension();
  Matrix matrix{};
  double largest = 0;
  for (int i = 0; i < dimension; ++i) {
    double row = 0;
    for (int j = 0; j < dimension; ++j) {
      const Term entry = derivative(g, {Input::hessian, hessian_index(i, j)});
      if (!entry.is(Operation::constant)) {
        return std::nullopt;
      }
      matrix[i][j] = entry->constant / (i == j ? 1 : 2);
      row += std::abs(matrix[i][j]);
    }
    largest = std::max(largest, row);
  }
  // The slack lets pass a degenerate diffusion whose coefficients were typed to a few digits.
  if (largest > 0 && !is_semidefinite(matrix, dimension, 1e-3 * largest)) {
    throw ParameterError("second_order",
                         "it diffuses backwards in time; the equation is φ_t + H = G");
  }
  return largest;
}

}  // namespace hjlab::formula

#include "diffusivity.hpp"

#include <algorithm>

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

DiffusionMatrix::DiffusionMatrix(Term g) : size_(g.graph().setup().dimension()) {
  for (int i = 0; i < size_; ++i) {
    for (int j = 0; j <= i; ++j) {
      entries_.push_back((i == j ? 1 : 0.5) * derivative(g, {Input::hessian, hessian_index(i, j)}));
    }
  }
}

bool DiffusionMatrix::is_linear() const {
  return std::ranges::none_of(entries_, [](Term entry) { return entry.reads(Input::hessian); });
}

bool DiffusionMatrix::is_constant() const {
  return std::ranges::all_of(entries_, [](Term entry) { return entry.is(Operation::constant); });
}

// Gershgorin's bound is exact for a diagonal matrix, and Frobenius's norm for one of rank 1.
Term DiffusionMatrix::eigenvalue_bound() const {
  const Term zero = entries_.front().graph().constant(0);
  Term gershgorin = zero, squares = zero;
  for (int i = 0; i < size_; ++i) {
    Term row = zero;
    for (int j = 0; j < size_; ++j) {
      const Term entry = entries_[hessian_index(i, j)];
      row = row + make(Operation::abs, entry);
      squares = squares + entry * entry;
    }
    gershgorin = make(Operation::max, gershgorin, row);
  }
  return is_constant() ? gershgorin
                       : make(Operation::min, make(Operation::sqrt, squares), gershgorin);
}

std::optional<std::size_t> DiffusionMatrix::backward_point(const SamplePoints& samples) const {
  return indefinite_point(0, 1, samples);
}

std::optional<std::size_t> DiffusionMatrix::point_above(double limit,
                                                        const SamplePoints& samples) const {
  return indefinite_point(limit, -1, samples);
}

std::optional<std::size_t> DiffusionMatrix::indefinite_point(double shift, double sign,
                                                             const SamplePoints& samples) const {
  std::vector<Column> values;
  std::ranges::transform(entries_, std::back_inserter(values),
                         [&](Term entry) { return samples.values_of(entry); });
  Column bounds = samples.values_of(eigenvalue_bound());
  std::ranges::replace(bounds, infinity, 0);
  const double rounding = 1e-12 * largest_of(bounds, SamplePoints::count);
  for (std::size_t point = 0; point < SamplePoints::count; ++point) {
    Matrix matrix{};
    for (int i = 0; i < size_; ++i) {
      for (int j = 0; j < size_; ++j) {
        matrix[i][j] = (i == j ? shift : 0) + sign * values[hessian_index(i, j)][point];
      }
    }
    // The slack lets pass a degenerate diffusion whose coefficients were typed to a few digits.
    if (bounds[point] > 0 && !is_semidefinite(matrix, size_, 1e-3 * bounds[point] + rounding)) {
      return point;
    }
  }
  return std::nullopt;
}

}  // namespace hjlab::formula

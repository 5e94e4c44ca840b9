// The matrix ∂G/∂(∇²φ) of a second-order term, whose largest eigenvalue limits the time step.
#pragma once

#include "sample_points.hpp"

namespace hjlab::formula {

class DiffusionMatrix {
 public:
  explicit DiffusionMatrix(Term g);

  /// Whether G is linear in ∇²φ. What follows needs that.
  bool is_linear() const;
  bool is_constant() const;

  /// A bound on the eigenvalues, in x, t, φ and p.
  Term eigenvalue_bound() const;
  /// A sample point at which an eigenvalue is negative.
  std::optional<std::size_t> backward_point(const SamplePoints& samples) const;
  /// A sample point at which an eigenvalue is above `limit`.
  std::optional<std::size_t> point_above(double limit, const SamplePoints& samples) const;

 private:
  /// The first point at which shift + sign · matrix has a negative eigenvalue.
  std::optional<std::size_t> indefinite_point(double shift, double sign,
                                              const SamplePoints& samples) const;

  int size_;
  /// By hessian_index.
  std::vector<Term> entries_;
};

}  // namespace hjlab::formula

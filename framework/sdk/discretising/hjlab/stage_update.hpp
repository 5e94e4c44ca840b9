#pragma once

#include <array>
#include <atomic>
#include <cstddef>

#include "hjlab/field.hpp"
#include "hjlab/integrator.hpp"

namespace hjlab {

/// A Combination as a discretisation applies it: s·u₀ + Σ w (u − u₀) − c·Ĥ. Where the weights sum
/// to 1, a constant passes through unchanged and a large offset in φ costs no accuracy.
class StageUpdate {
 public:
  StageUpdate(const Combination& combination, double* out);

  /// u₀, or null if the combination has no terms.
  const double* base() const { return base_; }
  const double* out() const { return out_; }

  /// Writes exactly `count` values from `offset` on. Threads may call it together.
  void apply(std::size_t offset, std::size_t count, Field hamiltonian) const;
  /// Whether all that it has written is finite.
  bool is_finite() const { return is_finite_; }
  /// For values that were written elsewhere, such as on another rank.
  void mark_not_finite() const { is_finite_ = false; }

 private:
  template <int Others>
  bool apply_with(std::size_t offset, std::size_t count, Field hamiltonian) const;

  const double* base_ = nullptr;
  double base_weight_ = 0;
  std::array<Combination::Term, Combination::max_terms> others_{};
  int other_count_ = 0;
  double hamiltonian_weight_;
  double* out_;
  mutable std::atomic<bool> is_finite_ = true;
};

}  // namespace hjlab

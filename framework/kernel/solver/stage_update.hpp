#pragma once

#include <array>
#include <cstddef>

#include "hjlab/field.hpp"
#include "hjlab/integrator.hpp"

namespace hjlab {

/// A Combination as the sweep applies it: s·u₀ + Σ w (u − u₀) − c·Ĥ. Where the weights sum to 1,
/// a constant passes through unchanged and a large offset in φ costs no accuracy.
class StageUpdate {
 public:
  static constexpr const char* not_finite = "the solution is no longer finite";

  StageUpdate(const Combination& combination, double* out);

  /// u₀, or null if the combination has no terms.
  const double* base() const { return base_; }
  const double* out() const { return out_; }

  /// Writes exactly `count` values from `offset` on. Throws if one is not finite.
  void apply(std::size_t offset, std::size_t count, Field hamiltonian) const;

 private:
  template <int Others>
  bool apply_with(std::size_t offset, std::size_t count, Field hamiltonian) const;

  const double* base_ = nullptr;
  double base_weight_ = 0;
  std::array<Combination::Term, Combination::max_terms> others_{};
  int other_count_ = 0;
  double hamiltonian_weight_;
  double* out_;
};

}  // namespace hjlab

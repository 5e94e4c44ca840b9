#include "hjlab/stage_update.hpp"

namespace hjlab {
namespace {
constexpr int any_number = -1;
}

StageUpdate::StageUpdate(const Combination& combination, double* out)
    : hamiltonian_weight_(-combination.rate_weight), out_(out) {
  for (std::size_t j = 0; j < combination.term_count; ++j) {
    const Combination::Term term = combination.terms[j];
    base_weight_ += term.weight;
    if (j == 0) {
      base_ = term.state;
    } else {
      others_[other_count_++] = term;
    }
  }
  // Published coefficients have about 15 digits. Weights that are not meant to sum to 1 belong to
  // rates, and are as small as the step.
  if (abs(base_weight_ - 1) < 1e-14) {
    base_weight_ = 1;
  }
}

template <int Others>
bool StageUpdate::apply_with(std::size_t offset, std::size_t count, Field hamiltonian) const {
  const Field base = base_ == nullptr ? Field() : Field(base_ + offset);
  const int other_count = Others == any_number ? other_count_ : Others;
  const Real base_weight = base_weight_;
  const Real hamiltonian_weight = hamiltonian_weight_;
  const Combination::Term first_other = others_[0];
  double* out = out_ + offset;

  // x − x is all zero bits unless x is infinite or NaN.
  Mask faults{};
  const auto examine = [&](Real x) {
    faults.lanes |= reinterpret_cast<Mask::Lanes>((x + -x).lanes);
  };
  const auto update = [&](std::size_t i) {
    const Real u = base.load(i);
    Real change = hamiltonian_weight * hamiltonian.load(i);
    for (int j = 0; j < other_count; ++j) {
      const Combination::Term other = j == 0 ? first_other : others_[j];
      change += other.weight * (Real::load(other.state + offset + i) - u);
    }
    return base_weight * u + change;
  };
  const std::size_t whole = count - count % vector_width;
#pragma GCC unroll 2
  for (std::size_t i = 0; i < whole; i += vector_width) {
    const Real result = update(i);
    result.store(out + i);
    examine(result);
  }
  const Real rest = update(whole < count ? whole : 0);
  for (std::size_t i = whole; i < count; ++i) {
    out[i] = rest[i - whole];
    examine(out[i]);
  }
  return !any(faults);
}

void StageUpdate::apply(std::size_t offset, std::size_t count, Field hamiltonian) const {
  const bool is_finite = other_count_ == 0   ? apply_with<0>(offset, count, hamiltonian)
                         : other_count_ == 1 ? apply_with<1>(offset, count, hamiltonian)
                                             : apply_with<any_number>(offset, count, hamiltonian);
  if (!is_finite) {
    mark_not_finite();
  }
}

}  // namespace hjlab

// What a Problem does if it has no shortcut of its own.
#include "hjlab/numerical_hamiltonian.hpp"

namespace hjlab {

void Problem::evaluate_stored_term(int /*index*/, const Points& /*points*/, double* /*out*/) const {
  throw std::logic_error("its traits declare stored terms, but it has no evaluate_stored_term");
}

void Problem::evaluate_diffusivity(const Points& /*points*/, const FieldBox& /*p*/,
                                   double* /*out*/) const {
  throw std::logic_error("its diffusivity varies, but it has no evaluate_diffusivity");
}

HamiltonianAndSpeeds Problem::evaluate_lax_friedrichs(const Points& points, const AxisBoxes& sides,
                                                      const Fields* alpha, Scratch& scratch) const {
  static const Setup unread;
  const Batch batch{{*this, unread, scratch, points}};
  const OneSided p{sides.from, sides.to};
  const Fields mean = batch.mean(p);
  const HamiltonianAndSpeeds found = alpha != nullptr ? HamiltonianAndSpeeds{batch.H(mean), *alpha}
                                                      : batch.H_and_speeds(mean, sides);
  return {with_dissipation(batch, found.h, found.speed, p), found.speed};
}

}  // namespace hjlab

// The global Lax–Friedrichs Hamiltonian: Jiang and Peng (2000), (2.17),
//
//     Ĥ = H((p⁻ + p⁺)/2) − Σ α (p⁺ − p⁻)/2,
//
// with α = max |∂H/∂p| over the whole grid.
#include "hjlab/numerical_hamiltonian.hpp"

using namespace hjlab;

struct LaxFriedrichs : GridHamiltonian {
  Needs needs() const override { return {.global_speed = true, .mean = false}; }

  Field evaluate(const Batch& batch) const override {
    return batch.lax_friedrichs(batch.gradient, Batch::Alpha::global).h;
  }
};

HJLAB_PLUGIN(catalog) {
  catalog.add<LaxFriedrichs>("lax-friedrichs", "Lax–Friedrichs, with one α for the whole grid");
}

// The local local Lax–Friedrichs Hamiltonian of Osher and Shu (1991): α is taken over the point's
// own box of gradients. It dissipates least, but is monotone only if H is separable.
#include "hjlab/numerical_hamiltonian.hpp"

using namespace hjlab;

struct LocalLocalLaxFriedrichs : GridHamiltonian {
  Needs needs() const override { return {.mean = false}; }

  Field evaluate(const Batch& batch) const override {
    return batch.lax_friedrichs(batch.gradient, Batch::Alpha::local_local).h;
  }
};

HJLAB_PLUGIN(catalog) {
  catalog.add<LocalLocalLaxFriedrichs>("local-local-lax-friedrichs",
                                       "Lax–Friedrichs, with α from each point's own gradients");
}

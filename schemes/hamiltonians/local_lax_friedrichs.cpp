// The local Lax–Friedrichs Hamiltonian: Jiang and Peng (2000), (2.17) and (2.18). Along each axis,
// α is taken over the point's own interval of that component and the grid's range of the others.
#include "hjlab/numerical_hamiltonian.hpp"

using namespace hjlab;

struct LocalLaxFriedrichs : GridHamiltonian {
  Needs needs() const override { return {.mean = false}; }

  Field evaluate(const Batch& batch) const override {
    return batch.lax_friedrichs(batch.gradient, Batch::Alpha::local).h;
  }
};

HJLAB_PLUGIN(catalog) {
  catalog.add<LocalLaxFriedrichs>("local-lax-friedrichs",
                                  "Lax–Friedrichs, with α local along its own axis");
}

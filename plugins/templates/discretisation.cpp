// A scheme on the whole field. As it stands, it takes one-sided differences of second order.
//
//     hjlab build my-plugin.cpp
//     hjlab check my-plugin
#include "hjlab/field_scheme.hpp"

using namespace hjlab;

struct MyScheme : FieldScheme {
  DiscretisationTraits traits() const override { return {.order = 2, .cfl = 0.4}; }

  // dφ/dt, for the run's integrator. A scheme that needs Δt overrides step(phi, dt, on) instead,
  // and one with unknowns of its own overrides start(on) and values(u, on) too.
  Array rate(const Array& phi, const On& on) const override {
    const Array wide = on.padded(phi, 2);
    OneSidedArrays p;
    for (int axis = 0; axis < on.dimension(); ++axis) {
      const auto at = [&](int offset) { return wide.shifted(axis, offset); };
      const auto backward = [h = on.spacing(axis)](Real here, Real near, Real far) {
        return (3 * here - 4 * near + far) / (2 * h);
      };
      p.minus.push_back(map(backward, phi, at(-1), at(-2)));
      p.plus.push_back(-map(backward, phi, at(1), at(2)));
    }
    return -on.flux(p);
  }
};

HJLAB_PLUGIN(catalog) { catalog.add<MyScheme>("my-plugin", "My whole-field scheme"); }

// Lax–Wendroff time stepping with WENO5: Qiu (2007), "WENO schemes with Lax–Wendroff type time
// discretizations for Hamilton–Jacobi equations", J. Comput. Appl. Math. 200. The derivatives in
// time are differences of H, as in Zorío, Baeza and Mulet (2017), so any H will do.
#include "hjlab/field_scheme.hpp"

using namespace hjlab;

struct LaxWendroff : FieldScheme {
  DiscretisationTraits traits() const override { return {.order = 4}; }
  FieldTraits field_traits(int /*dimension*/) const override {
    return {.leaves_out = {.integrator = true, .second_order = true}};
  }

  static Arrays central_gradient(const Array& wide, const On& on) {
    Arrays p;
    for (int axis = 0; axis < on.dimension(); ++axis) {
      const auto at = [&](int k) { return wide.shifted(axis, k).cropped(on.box()); };
      p.push_back(map([h = on.spacing(axis)](Real a, Real b, Real c,
                                             Real d) { return (8 * (c - b) - (d - a)) / (12 * h); },
                      at(-2), at(-1), at(1), at(2)));
    }
    return p;
  }

  Array step(const Array& phi, double dt, const On& on) const override {
    Arrays a{phi, -dt * on.flux(phi)};
    const auto T = [&](double s) {
      Array sum = a.back();
      for (auto k = a.size() - 1; k-- > 0;) {
        sum = map([s](Real x, Real y) { return x + s * y; }, a[k], sum);
      }
      return sum;
    };
    const auto g = [&](double s) {
      const On then = on.at(on.t() + s * dt);
      const Array wide = then.padded(T(s), 2);
      return -dt * then.with(wide).H(central_gradient(wide, on));
    };
    a.push_back((g(-1) - 8 * g(-0.5) + 8 * g(0.5) - g(1)) / 12);
    a.push_back(2 * (g(-0.5) - 2 * g(0) + g(0.5)) / 3);
    a.push_back((-g(-1) + 2 * g(-0.5) - 2 * g(0.5) + g(1)) / 6);
    return T(1);
  }
};

HJLAB_PLUGIN(catalog) {
  catalog.add<LaxWendroff>("lw-weno5", "Lax–Wendroff steps with one reconstruction (Qiu 2007)");
}

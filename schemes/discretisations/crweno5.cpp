// Compact-reconstruction WENO: Ghosh and Baeder (2012), "Compact reconstruction schemes with
// weighted ENO limiting for hyperbolic conservation laws", SIAM J. Sci. Comput. 34. It is applied
// to the slopes of φ, as Jiang and Peng (2000) apply WENO.
#include "hjlab/field_scheme.hpp"

using namespace hjlab;

namespace {

/// The rows a pᵢ₋₁ + b pᵢ + c pᵢ₊₁ = r of a cyclic system, for i from 0 to n − 1.
struct Tridiagonal {
  explicit Tridiagonal(std::ptrdiff_t rows) : n(rows) {}

  /// Leaves p in r. With these weights every pivot is positive and no entry is negative, so the
  /// elimination is stable without pivoting (de Boor and Pinkus 1977).
  void solve() {
    // Each of the other unknowns is r − a p_last.
    const std::ptrdiff_t last = n - 1;
    Real c_before = 0, r_before = 0, a_before = -1;
    for (std::ptrdiff_t i = 0; i < last; ++i) {
      const Real inverse = 1 / (b[i] - a[i] * c_before);
      c[i] = c_before = c[i] * inverse;
      r[i] = r_before = (r[i] - a[i] * r_before) * inverse;
      a[i] = a_before = -a[i] * a_before * inverse;
    }
    Real r_after = 0, a_after = -1;
    for (std::ptrdiff_t i = last - 1; i >= 0; --i) {
      r[i] = r_after = r[i] - c[i] * r_after;
      a[i] = a_after = a[i] - c[i] * a_after;
    }
    const Real r_below = n > 1 ? r[last - 1] : 0, a_below = n > 1 ? a[last - 1] : -1;
    const Real p_last = (r[last] - a[last] * r_below - c[last] * r_after) /
                        (b[last] - a[last] * a_below - c[last] * a_after);
    for (std::ptrdiff_t i = 0; i < last; ++i) {
      r[i] -= a[i] * p_last;
    }
    r[last] = p_last;
  }

  std::ptrdiff_t n;
  Line a{0, n}, b{0, n}, c{0, n}, r{0, n};
};

struct Crweno5 : FieldScheme {
  double epsilon = 1e-6;

  void declare(Parameters& parameters) override {
    parameters.add("epsilon", epsilon, "Keeps the weights finite on flat data").at_least(1e-60);
  }
  DiscretisationTraits traits() const override { return {.order = 5}; }
  FieldTraits field_traits(int /*dimension*/) const override {
    return {.leaves_out = {.reconstructor = true}};
  }

  /// Row i, from the slopes v₋₂ to v₂, of which v₀ ends at point i. Rows need no normalised
  /// weights.
  void set_row(Tridiagonal& rows, std::ptrdiff_t i, bool is_explicit, Real v_2, Real v_1, Real v0,
               Real v1, Real v2) const {
    const auto smoothness = [&](Real second, Real first) {
      return quotient(1, sqr(epsilon + 13.0 / 12 * sqr(second) + sqr(first) / 4));
    };
    const Real s1 = smoothness(v_2 - 2 * v_1 + v0, v_2 - 4 * v_1 + 3 * v0);
    const Real s2 = smoothness(v_1 - 2 * v0 + v1, v_1 - v1);
    const Real s3 = smoothness(v0 - 2 * v1 + v2, 3 * v0 - 4 * v1 + v2);
    if (is_explicit) {
      const Real w1 = 0.1 * s1, w2 = 0.6 * s2, w3 = 0.3 * s3;
      rows.a[i] = rows.c[i] = 0;
      rows.b[i] = 6 * (w1 + w2 + w3);
      rows.r[i] = w1 * (2 * v_2 - 7 * v_1 + 11 * v0) + w2 * (5 * v0 - v_1 + 2 * v1) +
                  w3 * (2 * v0 + 5 * v1 - v2);
      return;
    }
    const Real w1 = 0.2 * s1, w2 = 0.5 * s2, w3 = 0.3 * s3;
    rows.a[i] = 2 * w1 + w2;
    rows.b[i] = w1 + 2 * w2 + 2 * w3;
    rows.c[i] = w3;
    rows.r[i] = (w1 * v_1 + (5 * w1 + 5 * w2 + w3) * v0 + (w2 + 5 * w3) * v1) / 2;
  }

  /// p⁻ if `direction` is 1, and its mirror image p⁺ if it is −1.
  void derivative(const Line& phi, double h, bool is_periodic, int direction, Tridiagonal& rows,
                  Line& p) const {
    const std::ptrdiff_t n = rows.n, first = direction > 0 ? 0 : n - 1;
    const auto v = [&](std::ptrdiff_t i) {
      return (phi[first + direction * i] - phi[first + direction * (i - 1)]) / (direction * h);
    };
    for (std::ptrdiff_t i = 0; i < n; ++i) {
      const bool is_end = !is_periodic && (i == 0 || i == n - 1);
      set_row(rows, i, is_end, v(i - 2), v(i - 1), v(i), v(i + 1), v(i + 2));
    }
    rows.solve();
    for (std::ptrdiff_t i = 0; i < n; ++i) {
      p[first + direction * i] = rows.r[i];
    }
  }

  Array rate(const Array& phi, const On& on) const override {
    const Array wide = on.padded(phi, 3);
    OneSidedArrays p;
    for (int axis = 0; axis < on.dimension(); ++axis) {
      const double h = on.spacing(axis);
      const bool is_periodic = on.is_periodic(axis);
      const Arrays sides = map_lines(axis, {wide}, on.box(), 2, [&](const auto& in, auto& out) {
        Tridiagonal rows(out[0].upper());
        derivative(in[0], h, is_periodic, 1, rows, out[0]);
        derivative(in[0], h, is_periodic, -1, rows, out[1]);
      });
      p.minus.push_back(sides[0]);
      p.plus.push_back(sides[1]);
    }
    return -on.flux(p);
  }
};

}  // namespace

HJLAB_PLUGIN(catalog) {
  catalog.add<Crweno5>("crweno5", "Compact fifth-order WENO (Ghosh and Baeder 2012)");
}

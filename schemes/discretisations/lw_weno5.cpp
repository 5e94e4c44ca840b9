// Lax–Wendroff time stepping with WENO5: Qiu (2007), "WENO schemes with Lax–Wendroff type time
// discretizations for Hamilton–Jacobi equations", J. Comput. Appl. Math. 200. The derivatives in
// time are differences of H, as in Zorío, Baeza and Mulet (2017), so any H will do.
//
// Let T(s) = Σ aₖ sᵏ be the Taylor polynomial of φ(t + s Δt), as far as it is known. Then
// g(s) = −Δt H(x, t + s Δt, T(s), ∇T(s)) stands for T′(s), and its differences give the next term.
#include "hjlab/field_scheme.hpp"

using namespace hjlab;

namespace {

/// A difference formula: Σ weight · g(s).
struct Sample {
  double s, weight;
};

/// T(s) from the partial sums T₀(1), T₁(1), … of its terms.
template <std::size_t Terms>
[[gnu::always_inline]] inline Field taylor(const RowBatch& row, double s,
                                           const std::array<Field, Terms>& sums) {
  if (s == 0 || s == 1) {
    return s == 0 ? sums.front() : sums.back();
  }
  const auto horner = [s](std::same_as<Real> auto... each) {
    const std::array sum{each...};
    Real value = sum.back();
    for (std::size_t k = Terms - 1; k-- > 0;) {
      value = (1 - s) * sum[k] + s * value;
    }
    return value;
  };
  return std::apply([&](auto... fields) { return row.map(horner, fields...); }, sums);
}

/// The next partial sum, from the earlier ones with their ghosts.
template <std::size_t Terms>
Array next_sum(const std::array<Array, Terms>& sums, std::initializer_list<Sample> formula,
               double dt, const On& on) {
  const PerAxis<double>& spacing = on.grid().spacing();
  const bool uses_phi = on.method().traits.uses_phi;
  return on.map_batches([&](const RowBatch& row) {
    std::array<Field, Terms> values;
    PerAxis<std::array<Field, Terms>> slopes;
    for (std::size_t k = 0; k < Terms; ++k) {
      values[k] = row.read(sums[k]);
      for (int axis = 0; axis < row.dimension(); ++axis) {
        const auto at = [&](int offset) { return row.read(sums[k], axis, offset); };
        const auto central = [h = spacing[axis]](Real a, Real b, Real c, Real d) {
          return (8 * (c - b) - (d - a)) / (12 * h);
        };
        slopes[axis][k] = row.map(central, at(-2), at(-1), at(1), at(2));
      }
    }
    double* sum = row.scratch.take();
    Field so_far = values.back();
    for (const auto [s, weight] : formula) {
      const Scratch::Scope scope(row.scratch);
      ProblemBatch then{row.problem, row.setup, row.scratch, row.points};
      then.points.t += s * dt;
      then.points.phi = uses_phi ? taylor(row, s, values) : Field();
      Fields p;
      for (int axis = 0; axis < row.dimension(); ++axis) {
        p[axis] = taylor(row, s, slopes[axis]);
      }
      map_into(
          sum, row.points.count, [w = weight * dt](Real a, Real H) { return a - w * H; }, so_far,
          then.H(p));
      so_far = sum;
    }
    return so_far;
  });
}

struct LaxWendroff : FieldScheme {
  DiscretisationTraits traits() const override { return {.order = 4}; }
  FieldTraits field_traits(int /*dimension*/) const override {
    return {.leaves_out = {.integrator = true, .second_order = true}, .arrays = 8};
  }

  Array step(const Array& phi, double dt, const On& on) const override {
    const auto padded = [&](int degree, const Array& sum) {
      return on.at_taylor_step(dt, degree).padded(sum, 2);
    };
    const Array T0 = padded(0, phi);
    const Array T1 = padded(1, map([dt](Real a, Real H) { return a - dt * H; }, phi, on.flux(phi)));
    const Array T2 = padded(
        2, next_sum<2>({T0, T1}, {{-1, 1. / 12}, {-0.5, -8. / 12}, {0.5, 8. / 12}, {1, -1. / 12}},
                       dt, on));
    const Array T3 =
        padded(3, next_sum<3>({T0, T1, T2}, {{-0.5, 2. / 3}, {0, -4. / 3}, {0.5, 2. / 3}}, dt, on));
    return next_sum<4>({T0, T1, T2, T3},
                       {{-1, -1. / 6}, {-0.5, 2. / 6}, {0.5, -2. / 6}, {1, 1. / 6}}, dt, on);
  }
};

}  // namespace

HJLAB_PLUGIN(catalog) {
  catalog.add<LaxWendroff>("lw-weno5", "Lax–Wendroff steps with one reconstruction (Qiu 2007)");
}

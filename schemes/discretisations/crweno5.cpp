// Compact-reconstruction WENO: Ghosh and Baeder (2012), "Compact reconstruction schemes with
// weighted ENO limiting for hyperbolic conservation laws", SIAM J. Sci. Comput. 34. It is applied
// to the slopes of φ, as Jiang and Peng (2000) apply WENO.
#include "hjlab/field_scheme.hpp"

using namespace hjlab;

namespace {

/// a pᵢ₋₁ + b pᵢ + c pᵢ₊₁ = r
struct Row {
  Real a, b, c, r;
};

/// The slopes v₋₂ to v₂, of which v₀ ends at the point, or a weight for each third of them.
using Slopes = std::array<Real, 5>;
using Weights = std::array<Real, 3>;

// Every term of a row has one weight, so the weights need not sum to 1.
Row compact_row(const Slopes& v, const Weights& smooth) {
  const Real w1 = 0.2 * smooth[0], w2 = 0.5 * smooth[1], w3 = 0.3 * smooth[2];
  return {2 * w1 + w2, w1 + 2 * w2 + 2 * w3, w3,
          (w1 * v[1] + (5 * w1 + 5 * w2 + w3) * v[2] + (w2 + 5 * w3) * v[3]) / 2};
}

/// WENO5, for the two ends of a line that is not periodic.
Row explicit_row(const Slopes& v, const Weights& smooth) {
  const Real w1 = 0.1 * smooth[0], w2 = 0.6 * smooth[1], w3 = 0.3 * smooth[2];
  return {0, 6 * (w1 + w2 + w3), 0,
          w1 * (2 * v[0] - 7 * v[1] + 11 * v[2]) + w2 * (5 * v[2] - v[1] + 2 * v[3]) +
              w3 * (2 * v[2] + 5 * v[3] - v[4])};
}

/// Solves a cyclic system as its rows arrive. With these weights every pivot is positive and no
/// entry is negative, so elimination is stable without pivoting (de Boor and Pinkus 1977).
class CyclicSystem {
 public:
  explicit CyclicSystem(Line& p) : p_(p), last_(p.upper() - 1) {}

  /// Row i becomes pᵢ = r − c pᵢ₊₁ − a p_last.
  void add(std::ptrdiff_t i, const Row& row) {
    if (i == last_) {
      return solve(row);
    }
    const Real inverse = 1 / (row.b - row.a * c_before_);
    c_[i] = c_before_ = row.c * inverse;
    p_[i] = r_before_ = (row.r - row.a * r_before_) * inverse;
    a_[i] = a_before_ = -row.a * a_before_ * inverse;
  }

 private:
  void solve(const Row& last) {
    Real r = 0, a = -1;
    for (std::ptrdiff_t i = last_ - 1; i >= 0; --i) {
      p_[i] = r = p_[i] - c_[i] * r;
      a_[i] = a = a_[i] - c_[i] * a;
    }
    p_[last_] = (last.r - last.a * r_before_ - last.c * r) /
                (last.b - last.a * (a_before_ + c_before_) - last.c * a);
    for (std::ptrdiff_t i = 0; i < last_; ++i) {
      p_[i] -= a_[i] * p_[last_];
    }
  }

  Line& p_;
  std::ptrdiff_t last_;
  Line a_{0, last_ + 1}, c_{0, last_ + 1};
  Real a_before_ = -1, c_before_ = 0, r_before_ = 0;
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

  /// In proportion to 1 / (ε + β)², with the indicators β of Jiang and Shu.
  Weights smoothness(const Slopes& v) const {
    const auto rough = [&](Real second, Real first) {
      return sqr(epsilon + 13.0 / 12 * sqr(second) + sqr(first) / 4);
    };
    const Real left = rough(v[0] - 2 * v[1] + v[2], v[0] - 4 * v[1] + 3 * v[2]);
    const Real middle = rough(v[1] - 2 * v[2] + v[3], v[1] - v[3]);
    const Real right = rough(v[2] - 2 * v[3] + v[4], 3 * v[2] - 4 * v[3] + v[4]);
    return {middle * right, left * right, left * middle};
  }

  /// p⁺ is the mirror image of p⁻, so p⁺ at point i − 1 reads the slopes of p⁻ at point i.
  [[gnu::flatten]] void derivatives(const Line& phi, double h, bool is_periodic, Line& minus,
                                    Line& plus) const {
    const std::ptrdiff_t n = minus.upper();
    const auto row_at = [&](std::ptrdiff_t i, const Slopes& v, const Weights& smooth) {
      const bool is_end = !is_periodic && (i == 0 || i == n - 1);
      return is_end ? explicit_row(v, smooth) : compact_row(v, smooth);
    };
    const auto slope = [&, per_length = 1 / h](std::ptrdiff_t i) {
      return (phi[i] - phi[i - 1]) * per_length;
    };
    CyclicSystem from_left(minus), from_right(plus);
    Slopes v{0, slope(-2), slope(-1), slope(0), slope(1)};
    for (std::ptrdiff_t i = 0; i <= n; ++i) {
      v = {v[1], v[2], v[3], v[4], slope(i + 2)};
      const Weights smooth = smoothness(v);
      if (i < n) {
        from_left.add(i, row_at(i, v, smooth));
      }
      if (i > 0) {
        const Row mirrored =
            row_at(i - 1, {v[4], v[3], v[2], v[1], v[0]}, {smooth[2], smooth[1], smooth[0]});
        from_right.add(i - 1, {mirrored.c, mirrored.b, mirrored.a, mirrored.r});
      }
    }
  }

  Array rate(const Array& phi, const On& on) const override {
    const Array wide = on.padded(phi, 3);
    OneSidedArrays p;
    for (int axis = 0; axis < on.dimension(); ++axis) {
      const double h = on.spacing(axis);
      const bool is_periodic = on.is_periodic(axis);
      const Arrays sides = map_lines(axis, {wide}, on.box(), 2, [&](const auto& in, auto& out) {
        derivatives(in[0], h, is_periodic, out[0], out[1]);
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

// Direct discontinuous Galerkin: Cheng and Wang (2014), "A new discontinuous Galerkin finite
// element method for directly solving the Hamilton–Jacobi equations", J. Comput. Phys. 268.
//
// The unknowns are φ at the Gauss points of each cell, which together form one finer grid.
#include "hjlab/field_scheme.hpp"

using namespace hjlab;

namespace {

using Matrix = std::vector<Numbers>;

/// Lagrange polynomials on the Gauss points of [−1, 1].
struct Basis {
  Numbers points, weights;

  explicit Basis(int degree) {
    const double inner = sqrt(3.0 / 7 - 2.0 / 7 * sqrt(1.2)), outer = sqrt(6.0 / 7 - sqr(inner));
    points = degree == 1   ? Numbers{-sqrt(1.0 / 3), sqrt(1.0 / 3)}
             : degree == 2 ? Numbers{-sqrt(0.6), 0, sqrt(0.6)}
                           : Numbers{-outer, -inner, inner, outer};
    const double w = (18 + sqrt(30.0)) / 36;
    weights = degree == 1   ? Numbers{1, 1}
              : degree == 2 ? Numbers{5.0 / 9, 8.0 / 9, 5.0 / 9}
                            : Numbers{1 - w, w, w, 1 - w};
  }

  std::size_t size() const { return points.size(); }

  /// Each polynomial's value at ξ, or its derivative.
  Numbers at(double xi, bool differentiates = false) const {
    Numbers row;
    for (const double own : points) {
      double value = 1, slope = 0;
      for (const double other : points) {
        if (other != own) {
          slope = (slope * (xi - other) + value) / (own - other);
          value *= (xi - other) / (own - other);
        }
      }
      row.push_back(differentiates ? slope : value);
    }
    return row;
  }
};

/// Applies a matrix to the values of each cell along an axis.
Array per_cell(int axis, const Matrix& matrix, const Array& values) {
  const auto rows = std::ssize(matrix), columns = std::ssize(matrix[0]);
  const std::ptrdiff_t cells = values.box().extent[axis] / columns;
  const auto multiply = [&](const Line& in, Line& out) {
    for (std::ptrdiff_t cell = 0; cell < cells; ++cell) {
      for (std::ptrdiff_t i = 0; i < rows; ++i) {
        Real sum = 0;
        for (std::ptrdiff_t j = 0; j < columns; ++j) {
          sum += matrix[i][j] * in[cell * columns + j];
        }
        out[cell * rows + i] = sum;
      }
    }
  };
  return map_lines(axis, values, values.box().with(axis, 0, cells * rows), multiply);
}

/// A value on either side of each face along an axis. Face i is the lower end of cell i.
struct Traces {
  Array minus, plus;

  Array mean() const { return (minus + plus) / 2; }
};

/// From values at the lower and upper end of each cell. A boundary has the inner one on both sides.
Traces on_faces(int axis, bool is_periodic, const Array& lower, const Array& upper) {
  const std::ptrdiff_t n = lower.box().extent[axis];
  const auto pair_up = [&](const std::vector<Line>& in, std::vector<Line>& out) {
    for (std::ptrdiff_t cell = 0; cell < n; ++cell) {
      out[0][cell + 1] = in[1][cell];
      out[1][cell] = in[0][cell];
    }
    out[0][0] = is_periodic ? in[1][n - 1] : in[0][0];
    out[1][n] = is_periodic ? in[0][0] : in[1][n - 1];
  };
  const Arrays sides =
      map_lines(axis, {lower, upper}, lower.box().with(axis, 0, n + 1), 2, pair_up);
  return {sides[0], sides[1]};
}

/// The values at the upper or the lower face of each cell.
Array at_end(int side, int axis, const Array& faces) {
  const Box cells = faces.box().with(axis, 0, faces.box().extent[axis] - 1);
  return faces.shifted(axis, side > 0 ? 1 : 0).cropped(cells);
}

Real minmod(Real a, Real b, Real c) {
  return max(min(min(a, b), c), 0) + min(max(max(a, b), c), 0);
}

struct Galerkin : FieldScheme {
  int degree = 2;
  bool limiter = false;
  Basis basis{2};

  void declare(Parameters& parameters) override {
    parameters.add("degree", degree, "Of the polynomials, along each axis").between(1, 3);
    parameters.add("limiter", limiter, "Minmod after each step; it lowers the order to 2");
  }
  void prepare() override { basis = Basis(degree); }
  DiscretisationTraits traits() const override {
    return {.order = limiter ? 2 : degree + 1, .cfl = std::array{0.3, 0.15, 0.08}.at(degree - 1)};
  }
  FieldTraits field_traits(int dimension) const override {
    return {.leaves_out = {.reconstructor = true,
                           .hamiltonian = true,
                           .second_order = true,
                           .modifiers = true},
            .unknowns = pow(degree + 1, dimension),
            .arrays = 12.0 + 5 * dimension};
  }

  /// Cells are centred on the grid's points, unless those at the ends would overhang the domain.
  static bool lies_between_nodes(int axis, const On& on) {
    return !on.is_periodic(axis) && on.grid().centering() == Centering::node;
  }

  /// The Gauss points of every cell, but the faces along `face_axis`.
  Arrays places(const On& on, int face_axis = -1) const {
    const auto n = static_cast<std::ptrdiff_t>(basis.size());
    Box box = on.grid().box();
    for (int axis = 0; axis < box.dimension; ++axis) {
      const std::ptrdiff_t cells = box.extent[axis] - (lies_between_nodes(axis, on) ? 1 : 0);
      box.extent[axis] = axis == face_axis ? cells + 1 : cells * n;
    }
    Arrays x;
    for (int axis = 0; axis < box.dimension; ++axis) {
      const double h = on.spacing(axis);
      const double start =
          on.grid().coordinate(axis, 0) - (lies_between_nodes(axis, on) ? 0 : h / 2);
      x.push_back(coordinates(box, axis, [&](std::ptrdiff_t i) {
        const std::ptrdiff_t cell = axis == face_axis ? i : i / n;
        const double within = axis == face_axis ? 0 : (1 + basis.points[i % n]) / 2;
        return start + (static_cast<double>(cell) + within) * h;
      }));
    }
    return x;
  }

  Traces traces(int axis, const Array& u, const On& on) const {
    return on_faces(axis, on.is_periodic(axis), per_cell(axis, {basis.at(-1)}, u),
                    per_cell(axis, {basis.at(1)}, u));
  }

  Arrays gradient(const Array& u, const On& on) const {
    Arrays p;
    for (int axis = 0; axis < on.dimension(); ++axis) {
      Matrix derivative;
      for (const double xi : basis.points) {
        for (double& entry : derivative.emplace_back(basis.at(xi, true))) {
          entry *= 2 / on.spacing(axis);
        }
      }
      p.push_back(per_cell(axis, derivative, u));
    }
    return p;
  }

  Array start(const On& on) const override { return on.at(places(on)).initial(); }

  Array values(const Array& u, const On& on) const override {
    Array phi = u;
    for (int axis = 0; axis < on.dimension(); ++axis) {
      phi = lies_between_nodes(axis, on) ? traces(axis, phi, on).mean()
                                         : per_cell(axis, {basis.at(0)}, phi);
    }
    return phi;
  }

  PerAxis<double> max_speed(const Array& u, const On& on) const override {
    GradientRange range = range_of(gradient(u, on));
    range.include(on.range());
    return on.at(places(on), u).max_speed(range);
  }

  /// Sets the outer φ at a boundary from the ghosts. A condition that gives no value gives a slope;
  /// with this jump, φ on the face changes as if it had that slope.
  void set_outer_phi(int axis, int side, const Array& wide, const Arrays& faces,
                     const Traces& normal, const Traces& phi, const On& on) const {
    const Box& all = phi.plus.box();
    const Box face = all.with(axis, side < 0 ? 0 : all.upper(axis) - 1, 1);
    const auto ghost_phi = [&](double shift) {
      Arrays x = components_on(face, on.dimension(), faces);
      x[axis] = x[axis] + shift;
      return on.interpolate(wide, x);
    };
    const Array& outer = side < 0 ? phi.minus : phi.plus;
    const Array& slope = side < 0 ? normal.plus : normal.minus;
    const double h = on.spacing(axis), delta = h / 1024;
    if (const BoundaryTraits its = on.method().face(axis, side).traits();
        its.takes_value || its.pins) {
      outer.assign(ghost_phi(0));
      // The jump counts as a slope outside. Otherwise nothing could enter where ∂H/∂p is 0 inside.
      const Array outer_slope = (slope + (phi.plus - phi.minus) / h).cropped(face);
      return (side < 0 ? normal.minus : normal.plus).assign(outer_slope);
    }
    const Array given = (ghost_phi(delta) - ghost_phi(-delta)) / (2 * delta);
    outer.assign(outer + side * h / sqr(degree + 1) * (given - slope));
  }

  /// What the faces along one axis add to the rate.
  Array face_terms(int axis, const Array& u, const Arrays& p, const Array& wide,
                   const On& on) const {
    const double h = on.spacing(axis);
    const Arrays x = places(on, axis);
    const Traces phi = traces(axis, u, on), normal = traces(axis, p[axis], on);
    const On faces = on.at(x, phi.mean());
    if (!on.is_periodic(axis)) {
      set_outer_phi(axis, -1, wide, x, normal, phi, on);
      set_outer_phi(axis, 1, wide, x, normal, phi, on);
    }
    Arrays minus;
    for (int other = 0; other < on.dimension(); ++other) {
      minus.push_back(other == axis ? normal.minus : traces(axis, p[other], on).mean());
    }
    Arrays plus = minus;
    plus[axis] = normal.plus;

    const Array jump = phi.plus - phi.minus, kink = normal.plus - normal.minus;
    const Array speed_minus = faces.speed(minus, axis), speed_plus = faces.speed(plus, axis);
    const auto roe = [](Real rise, Real kink, Real p, Real a, Real b) {
      return select(abs(kink) > 1e-7 * (1 + abs(p)), rise / kink, (a + b) / 2);
    };
    const Array R =
        map(roe, faces.H(plus) - faces.H(minus), kink, normal.plus, speed_minus, speed_plus);
    const auto entropy_fix = [h](Real R, Real kink, Real a, Real b) {
      const Real S = max(abs(R), max(R - a, b - R));
      return 0.25 * h * (S - abs(R)) * kink;
    };
    const Array E = map(entropy_fix, R, kink, speed_minus, speed_plus);

    const auto lifted = [&](int side) {
      const auto term = [side](Real E, Real R, Real jump) {
        return E - (side < 0 ? max(R, 0) : min(R, 0)) * jump;
      };
      Matrix lift;
      for (std::size_t i = 0; i < basis.size(); ++i) {
        lift.push_back({2 / (h * basis.weights[i]) * basis.at(side)[i]});
      }
      return per_cell(axis, lift, at_end(side, axis, map(term, E, R, jump)));
    };
    return lifted(-1) + lifted(1);
  }

  Array rate(const Array& u, const On& on) const override {
    const Arrays p = gradient(u, on);
    Array rate = -on.at(places(on), u).H(p);
    Array wide;
    for (int axis = 0; axis < on.dimension(); ++axis) {
      if (!on.is_periodic(axis) && wide.is_empty()) {
        wide = on.padded(values(u, on), 3);
      }
      rate = rate + face_terms(axis, u, p, wide, on);
    }
    return rate;
  }

  /// A cell in which φ rises to a face by more than minmod allows becomes linear.
  Array limited(const Array& u, const On& on) const {
    Numbers average, linear_part, from_lower, to_upper;
    Matrix constant, linear;
    for (std::size_t i = 0; i < basis.size(); ++i) {
      average.push_back(basis.weights[i] / 2);
      linear_part.push_back(1.5 * basis.weights[i] * basis.points[i]);
      from_lower.push_back(average[i] - basis.at(-1)[i]);
      to_upper.push_back(basis.at(1)[i] - average[i]);
      constant.push_back({1});
      linear.push_back({basis.points[i]});
    }
    // `along` acts along one axis, and `across` along the others.
    const auto apply = [&](Array values, int own, const Matrix& along, const Matrix& across) {
      for (int axis = 0; axis < on.dimension(); ++axis) {
        values = per_cell(axis, axis == own ? along : across, values);
      }
      return values;
    };
    const Array mean = apply(u, 0, {average}, {average});
    Array excess(mean.box(), 0.0), plane = apply(mean, 0, constant, constant);
    for (int axis = 0; axis < on.dimension(); ++axis) {
      const Traces means = on_faces(axis, on.is_periodic(axis), mean, mean);
      const Array steps = means.plus - means.minus;
      if (const std::ptrdiff_t n = mean.box().extent[axis]; !on.is_periodic(axis) && n > 1) {
        steps.assign(steps.shifted(axis, 1).cropped(steps.box().with(axis, 0, 1)));
        steps.assign(steps.shifted(axis, -1).cropped(steps.box().with(axis, n, 1)));
      }
      const Array below = at_end(-1, axis, steps), above = at_end(1, axis, steps);
      // A cubic can hide a slope from both faces.
      for (const Numbers& measure : {from_lower, to_upper, linear_part}) {
        const Array rise = apply(u, axis, {measure}, {average});
        const auto widen = [](Real most, Real rise, Real a, Real b, Real phi) {
          return max(most, abs(rise - minmod(rise, a, b)) - 1e-13 * abs(phi));
        };
        excess = map(widen, excess, rise, below, above, mean);
      }
      const Array slope = map(minmod, apply(u, axis, {linear_part}, {average}), below, above);
      plane = plane + apply(slope, axis, linear, constant);
    }
    return map([](Real excess, Real plane, Real own) { return select(excess > 0, plane, own); },
               apply(excess, 0, constant, constant), plane, u);
  }

  Array step(const Array& u, double dt, const On& on) const override {
    const Array next = on.integrate(u, dt);
    return limiter ? limited(next, on) : next;
  }
};

}  // namespace

HJLAB_PLUGIN(catalog) {
  catalog.add<Galerkin>("dg", "Direct discontinuous Galerkin (Cheng and Wang 2014)");
}

// Semi-Lagrangian steps with WENO interpolation: Carlini, Ferretti and Russo (2005), "A weighted
// essentially nonoscillatory, large time-step scheme for Hamilton–Jacobi equations", SIAM J. Sci.
// Comput. 27. The search is over the gradient q, so that it needs no Legendre transform:
//
//     φ(x) ← min over q of φ(x − Δt H_p(q)) + Δt (q·H_p(q) − H(q))
//
// For a concave H it is the maximum.
#include <random>

#include "hjlab/field_scheme.hpp"

using namespace hjlab;

namespace {

constexpr int halvings = 20;

/// Random samples of H and its tangent planes, the same in every run.
class Sampler {
 public:
  Sampler(const Method& method, double t) : method_(method) {
    batch_.points = {.dimension = method.setup.dimension(), .count = batch_capacity, .t = t};
  }

  /// Moves to other points, and gives them values of φ between two bounds.
  void draw_points(const Grid& grid, std::array<double, 2> phi) {
    batch_.points.spacing = grid.largest_spacing();
    for (int axis = 0; axis < grid.dimension(); ++axis) {
      batch_.points.x[axis] = between(grid.axis(axis).lower, grid.axis(axis).upper);
    }
    batch_.points.phi = between(phi[0], phi[1]);
  }

  /// The range of ∇φ₀ at the points, where φ becomes φ₀.
  GradientRange look_at_initial_data() {
    GradientRange range;
    double* values = scratch_.take();
    for (int axis = 0; axis < batch_.dimension(); ++axis) {
      method_.problem.evaluate_initial_slope(batch_.points, axis, values);
      range.include(axis, values, values, batch_capacity);
    }
    method_.problem.evaluate_initial(batch_.points, values);
    batch_.points.phi = values;
    return range;
  }

  /// 1 if H is convex over the range, and −1 if it is concave. Throws if it is neither.
  int curvature(const GradientRange& range, int rounds) {
    bool is_convex = true, is_concave = true;
    for (int round = 0; round < rounds; ++round) {
      const Scratch::Scope scope(scratch_);
      Fields p, q;
      for (int axis = 0; axis < batch_.dimension(); ++axis) {
        p[axis] = between(range.lower[axis], range.upper[axis]);
        q[axis] = between(range.lower[axis], range.upper[axis]);
      }
      const Field from = batch_.H(p), to = batch_.H(q);
      Field tangent = from,
            size = batch_.map([](Real a, Real b) { return abs(a) + abs(b); }, from, to);
      for (int axis = 0; axis < batch_.dimension(); ++axis) {
        const Field v = batch_.speed(p, axis);
        tangent = batch_.map([](Real sum, Real v, Real a, Real b) { return sum + v * (b - a); },
                             tangent, v, p[axis], q[axis]);
        size =
            batch_.map([](Real sum, Real v, Real a) { return sum + abs(v * a); }, size, v, p[axis]);
      }
      for (std::size_t i = 0; i < batch_capacity; ++i) {
        is_convex = is_convex && !(to[i] < tangent[i] - 1e-9 * size[i]);
        is_concave = is_concave && !(to[i] > tangent[i] + 1e-9 * size[i]);
      }
    }
    if (!is_convex && !is_concave) {
      throw InputError(
          "H is neither convex nor concave in ∇φ over the range of the data, so the Hopf–Lax "
          "formula "
          "does not give its solution; choose a scheme with a numerical Hamiltonian");
    }
    return is_convex ? 1 : -1;
  }

 private:
  Field between(double lower, double upper) {
    double* values = scratch_.take();
    for (std::size_t i = 0; i < batch_capacity + padding; ++i) {
      values[i] = lower + (upper - lower) * static_cast<double>(random_()) / 0x1p31;
    }
    return values;
  }

  const Method& method_;
  Scratch scratch_;
  ProblemBatch batch_{method_.problem, method_.setup, scratch_, {}};
  std::minstd_rand random_;
};

/// A straight path to each point: its velocity, its running cost, and the q that it came from.
struct Paths {
  Arrays q, velocity;
  Array cost;
};

/// The best paths so far, over one step.
class Search {
 public:
  /// H has this curvature for the gradients that are `allowed`.
  Search(Array wide, double dt, int curvature, const GradientRange& allowed, const On& on)
      : wide_(std::move(wide)),
        dt_(dt),
        sign_(curvature),
        allowed_(allowed),
        on_(on),
        phi_(on.box(), sign_ * infinity) {}

  const Array& phi() const { return phi_; }
  const Paths& best() const { return best_; }

  Paths characteristics(Arrays q) const {
    for (int axis = 0; axis < on_.dimension(); ++axis) {
      const double lower = allowed_.lower[axis], upper = allowed_.upper[axis];
      q[axis] = map([=](Real value) { return min(max(value, lower), upper); }, q[axis]);
    }
    Paths paths{q, on_.speed(q), -on_.H(q)};
    for (int axis = 0; axis < on_.dimension(); ++axis) {
      paths.cost = paths.cost + q[axis] * paths.velocity[axis];
    }
    return paths;
  }

  Array phi_along(const Paths& paths) const {
    Arrays foot;
    for (int axis = 0; axis < on_.dimension(); ++axis) {
      foot.push_back(on_.x()[axis] - dt_ * paths.velocity[axis]);
    }
    return on_.interpolate(wide_, foot) + dt_ * paths.cost;
  }

  void consider(const Paths& paths) {
    const Array phi = phi_along(paths), gain = sign_ * (phi_ - phi);
    const auto keep = [&](Array& best, const Array& other) {
      const auto better = [](Real gain, Real a, Real b) { return select(gain > 0, b, a); };
      best = map(better, gain, best, other);
    };
    best_ = best_.q.empty() ? paths : best_;
    for (int axis = 0; axis < on_.dimension(); ++axis) {
      keep(best_.q[axis], paths.q[axis]);
      keep(best_.velocity[axis], paths.velocity[axis]);
    }
    keep(best_.cost, paths.cost);
    keep(phi_, phi);
  }

  /// The most that these paths would improve φ by, at any point.
  double largest_gain(const Paths& paths) const {
    return extremes(sign_ * (phi_ - phi_along(paths)))[1];
  }

 private:
  Array wide_;
  double dt_;
  double sign_;
  GradientRange allowed_;
  const On& on_;
  Array phi_;
  Paths best_;
};

GradientRange widened(GradientRange range, int dimension) {
  for (int axis = 0; axis < dimension; ++axis) {
    const double margin = (range.upper[axis] - range.lower[axis]) / 32;
    range.include(axis, Interval(range.lower[axis] - margin, range.upper[axis] + margin));
  }
  return range;
}

Paths mixture(const Paths& a, const Paths& b, double share) {
  const auto mix = [share](Real a, Real b) { return a + share * (b - a); };
  Paths mixed{a.q, {}, map(mix, a.cost, b.cost)};
  for (std::size_t axis = 0; axis < a.q.size(); ++axis) {
    mixed.velocity.push_back(map(mix, a.velocity[axis], b.velocity[axis]));
  }
  return mixed;
}

/// Calls `use(q)` for a lattice of `count` values along each axis, from centre − reach to centre +
/// reach. The centre itself is left out if `count` is 3.
void for_each_gradient(const Arrays& centre, const PerAxis<double>& reach, std::ptrdiff_t count,
                       const std::function<void(const Arrays&)>& use) {
  const auto dimension = static_cast<int>(centre.size());
  const Box lattice{dimension, {}, {count, count, count}};
  for (std::size_t n = 0; n < lattice.size(); ++n) {
    Arrays q;
    for (int axis = 0; axis < dimension; ++axis) {
      const double place =
          2.0 * static_cast<double>(lattice.point(n)[axis]) / static_cast<double>(count - 1);
      q.push_back(centre[axis] + (place - 1) * reach[axis]);
    }
    if (count != 3 || n != lattice.size() / 2) {
      use(q);
    }
  }
}

struct SemiLagrangian : FieldScheme {
  DiscretisationTraits traits() const override { return {.order = 5, .cfl = 5}; }
  FieldTraits field_traits(int dimension) const override {
    return {.leaves_out = {.reconstructor = true,
                           .hamiltonian = true,
                           .integrator = true,
                           .second_order = true},
            .arrays = (2 * dimension + 1) * (2 * pow(3, dimension) + 4)};
  }

  void require(const Method& method, const Grid& grid) const override {
    if (grid.dimension() > 3) {
      throw InputError("its search is too slow for more than 3 axes");
    }
    if (!method.setup.initial_needs_grid) {
      Sampler sampler(method, method.setup.start_time);
      sampler.draw_points(grid, {});
      sampler.curvature(sampler.look_at_initial_data(), 4);
    }
  }

  std::vector<RunWarning> doubts(const Method& method) const override {
    if (!method.traits.uses_x && !method.traits.uses_t && !method.traits.uses_phi) {
      return {};
    }
    return {{"order", plugin_name() +
                          " follows straight paths, so it is of first order where H "
                          "depends on x, t or φ; try a smaller cfl, or another scheme"}};
  }

  /// `cells` is the most that a path crosses along an axis.
  static Array hopf_lax(const Array& wide, double dt, double cells, const On& on) {
    // The gradient of the interpolant can pass the slopes between the points by a little.
    const GradientRange& range = on.range();
    const GradientRange allowed = widened(range, on.dimension());
    Sampler sampler(on.method(), on.t());
    sampler.draw_points(on.grid(), extremes(on.phi()));
    Search search(wide, dt, sampler.curvature(allowed, 4), allowed, on);
    const auto consider = [&](const Arrays& q) { search.consider(search.characteristics(q)); };

    Arrays middle;
    PerAxis<double> half_range{}, spacing{};
    const auto count = static_cast<std::ptrdiff_t>(3 + 2 * cells);
    for (int axis = 0; axis < on.dimension(); ++axis) {
      middle.emplace_back(on.box(), (range.lower[axis] + range.upper[axis]) / 2);
      half_range[axis] = (range.upper[axis] - range.lower[axis]) / 2;
      spacing[axis] = 2 * half_range[axis] / static_cast<double>(count - 1);
    }
    consider(middle);
    for_each_gradient(middle, half_range, count, consider);
    for (int halving = 0; halving < halvings; ++halving) {
      std::ranges::for_each(spacing, [](double& length) { length /= 2; });
      for_each_gradient(Arrays(search.best().q), spacing, 3, consider);
    }

    // Where H has a kink, as |∇φ| has at 0, H_p skips velocities. They are mixtures of the others.
    std::vector<Paths> others;
    const auto add = [&](const Arrays& q) { others.push_back(search.characteristics(q)); };
    for_each_gradient(middle, half_range, 3, add);
    std::ranges::for_each(spacing, [](double& length) { length *= 4; });
    for_each_gradient(search.best().q, spacing, 3, add);
    const auto [least, most] = extremes(on.phi());
    const double noise = 1e-10 * (most - least) + 1e-14 * max(most, -least);
    const auto helps = [&](const Paths& other) {
      return search.largest_gain(mixture(search.best(), other, 1.0 / 64)) > noise;
    };
    if (std::ranges::any_of(others, helps)) {
      for (int round = 0; round < halvings; ++round) {
        for (const Paths& other : others) {
          search.consider(mixture(search.best(), other, 0.5 * pow(0.7, round)));
        }
      }
    }
    return search.phi();
  }

  Array step(const Array& start, double dt, const On& on) const override {
    const PerAxis<double> speed = on.max_speed(on.range());
    double cells = 0, cells_to_boundary = 0;
    for (int axis = 0; axis < on.dimension(); ++axis) {
      const double crossed = dt * speed[axis] / on.spacing(axis);
      cells = max(cells, crossed);
      cells_to_boundary = max(cells_to_boundary, on.is_periodic(axis) ? 0 : crossed);
    }
    // Ghosts cannot stand for what has entered, so no path from an inner point may leave the
    // domain.
    const double room = on.grid().centering() == Centering::node ? 1 : 0.5;
    const int parts = static_cast<int>(max(std::ceil(cells_to_boundary / room - 1e-6), 1));
    Array phi = start;
    for (int part = 0; part < parts; ++part) {
      const double t = on.t() + part * dt / parts;
      const Array wide = on.at(t).padded(phi, 3);
      phi = hopf_lax(wide, dt / parts, cells / parts, on.at(t + dt / parts / 2).with(wide));
    }
    return phi;
  }
};

}  // namespace

HJLAB_PLUGIN(catalog) {
  catalog.add<SemiLagrangian>("semi-lagrangian",
                              "Large steps for a convex H (Carlini, Ferretti and Russo 2005)");
}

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

/// Looks at a problem in random places, which are the same in every run.
class Sampler {
 public:
  Sampler(const Method& method, const Grid& grid, double t)
      : grid_(grid), batch_{method.problem, method.setup, scratch_, {}} {
    batch_.points = {.dimension = grid.dimension(),
                     .count = batch_capacity,
                     .t = t,
                     .spacing = grid.largest_spacing()};
  }

  /// Throws if H is neither convex nor concave for the initial data.
  void examine_initial_data() {
    draw_points();
    GradientRange range;
    double* values = scratch_.take();
    for (int axis = 0; axis < batch_.dimension(); ++axis) {
      batch_.problem.evaluate_initial_slope(batch_.points, axis, values);
      range.include(axis, values, values, batch_capacity);
    }
    batch_.problem.evaluate_initial(batch_.points, values);
    const auto [least, most] = std::ranges::minmax(std::span(values, batch_capacity));
    curvature(range, {least, most});
  }

  /// 1 if H lies above its tangent planes, for these ranges of ∇φ and φ, and −1 if it lies below.
  int curvature(const GradientRange& range, std::array<double, 2> phi) {
    bool is_convex = true, is_concave = true;
    for (std::size_t done = 0;
         done < std::min<std::size_t>(grid_.box().size(), 1 << 18) + 4 * batch_capacity;
         done += batch_capacity) {
      const Scratch::Scope scope(scratch_);
      draw_points();
      batch_.points.phi = between(phi[0], phi[1]);
      Fields p, q, v;
      for (int axis = 0; axis < batch_.dimension(); ++axis) {
        p[axis] = between(range.lower[axis], range.upper[axis]);
        q[axis] = between(range.lower[axis], range.upper[axis]);
      }
      for (int axis = 0; axis < batch_.dimension(); ++axis) {
        v[axis] = batch_.speed(p, axis);
      }
      const Field from = batch_.H(p), to = batch_.H(q);
      for (std::size_t i = 0; i < batch_capacity; ++i) {
        double gap = to[i] - from[i], size = abs(to[i]) + abs(from[i]);
        for (int axis = 0; axis < batch_.dimension(); ++axis) {
          gap -= v[axis][i] * (q[axis][i] - p[axis][i]);
          size += abs(v[axis][i] * p[axis][i]);
        }
        is_convex = is_convex && !(gap < -1e-9 * size);
        is_concave = is_concave && !(gap > 1e-9 * size);
      }
    }
    if (!is_convex && !is_concave) {
      throw InputError(
          "H is neither convex nor concave in ∇φ over the range of the data, so the Hopf–Lax "
          "formula does not give its solution; choose a scheme with a numerical Hamiltonian");
    }
    return is_convex ? 1 : -1;
  }

 private:
  void draw_points() {
    for (int axis = 0; axis < grid_.dimension(); ++axis) {
      batch_.points.x[axis] = between(grid_.axis(axis).lower, grid_.axis(axis).upper);
    }
  }

  Field between(double lower, double upper) {
    double* values = scratch_.take();
    std::generate_n(values, batch_capacity + padding, [&] {
      return lower + (upper - lower) * static_cast<double>(random_()) / 0x1p31;
    });
    return values;
  }

  const Grid& grid_;
  Scratch scratch_;
  ProblemBatch batch_;
  std::minstd_rand random_;  // NOLINT(cert-msc32-c, cert-msc51-cpp): runs must be repeatable.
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

GradientRange range_of_slopes(const Array& wide, const On& on) {
  Arrays slopes;
  for (int axis = 0; axis < on.dimension(); ++axis) {
    const Array phi = wide.cropped(on.box().grown(axis, 1));
    slopes.push_back((phi.shifted(axis, 1) - phi) / on.spacing(axis));
  }
  return range_of(slopes);
}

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

/// Where H has a kink, as |∇φ| has at 0, H_p skips velocities. They are mixtures of the others.
void consider_mixtures(Search& search, const std::vector<Paths>& others) {
  const auto [least, most] = extremes(search.phi());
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
      Sampler(method, grid, method.setup.start_time).examine_initial_data();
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

  /// Modifiers act only between steps, so with one, a path must not jump over a point.
  PerAxis<double> max_speed(const Array& phi, const On& on) const override {
    PerAxis<double> speed = FieldScheme::max_speed(phi, on);
    const double shortening = on.method().modifiers.empty() ? 1 : max(on.method().cfl, 1);
    std::ranges::for_each(speed, [=](double& along) { along *= shortening; });
    return speed;
  }

  /// `cells` is the most that a path crosses along an axis.
  static Array hopf_lax(const Array& wide, double dt, double cells, const On& on) {
    const GradientRange range = range_of_slopes(wide, on);
    // The gradient of the interpolant can pass those slopes by a little.
    const GradientRange allowed = widened(range, on.dimension());
    const int curvature =
        Sampler(on.method(), on.grid(), on.t()).curvature(allowed, extremes(wide));
    Search search(wide, dt, curvature, allowed, on);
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

    std::vector<Paths> far_and_near;
    const auto add = [&](const Arrays& q) { far_and_near.push_back(search.characteristics(q)); };
    for_each_gradient(middle, half_range, 3, add);
    std::ranges::for_each(spacing, [](double& length) { length *= 4; });
    for_each_gradient(search.best().q, spacing, 3, add);
    consider_mixtures(search, far_and_near);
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

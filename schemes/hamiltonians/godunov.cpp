// Godunov's Hamiltonian (Bardi and Osher 1991): along each axis, the least H between p⁻ and p⁺ if
// p⁻ ≤ p⁺, and the greatest if not. It dissipates least of all monotone Hamiltonians.
#include "extremum_search.hpp"
#include "hjlab/numerical_hamiltonian.hpp"

using namespace hjlab;

struct Godunov : GridHamiltonian {
  Needs needs() const override { return {.mean = false}; }

  void accept(const Setup& setup, const Traits& traits) const override {
    if (setup.dimension() > 1 && setup.shape == Shape::general && !traits.has_godunov) {
      throw InputError(
          "in more than one dimension it needs an H that is declared convex, concave, radial or "
          "separable (the problem's shape), since otherwise the order of its extrema matters; "
          "roe-fix upwinds any H");
    }
  }

  Field evaluate(const Batch& batch) const override {
    const std::optional<Field> closed = closed_form(batch);
    return closed ? *closed : batch.H(extremal_gradient(batch));
  }

  static std::optional<Field> closed_form(const Batch& batch) {
    if (batch.setup.shape == Shape::radial) {
      return radial(batch);
    }
    const AxisBoxes sides{batch.gradient.minus, batch.gradient.plus};
    return batch.problem.blame(
        [&] { return batch.problem.evaluate_godunov(batch.points, sides, batch.scratch); });
  }

  /// Jiang and Peng (2000), (3.12). Comparing with H(0) tells whether H rises or falls with |p|.
  static Field radial(const Batch& batch) {
    const auto H_upwind = [&](const Fields& minus, const Fields& plus) {
      const auto upwind = [](Real from, Real to) {
        // The last term passes on a NaN, which max would drop.
        return max(max(from, -to), 0) + 0 * (from + to);
      };
      Fields p;
      for (int axis = 0; axis < batch.dimension(); ++axis) {
        p[axis] = batch.map(upwind, minus[axis], plus[axis]);
      }
      return batch.H(p);
    };
    const Field if_rising = H_upwind(batch.gradient.minus, batch.gradient.plus);
    if (batch.setup.rises_with_norm) {
      return if_rising;
    }
    const auto choose = [](Real flat, Real rising, Real falling) {
      return select(rising <= flat, min(flat, falling), rising);
    };
    return batch.map(choose, batch.H({}), if_rising,
                     H_upwind(batch.gradient.plus, batch.gradient.minus));
  }

  /// Where ∂H/∂p keeps its sign the extremum is at the upwind end. Few points are left to search.
  static Fields extremal_gradient(const Batch& batch) {
    const OneSided& p = batch.gradient;
    const FieldBox box = batch.local_box(p);
    PerAxis<double*> minus{};
    PerAxis<double*> plus{};
    Fields result;
    for (int axis = 0; axis < batch.dimension(); ++axis) {
      const SpeedBounds speed = batch.speed_bounds(box, axis);
      result[axis] = minus[axis] = batch.scratch.take();
      plus[axis] = batch.scratch.take();
      for (std::size_t i = 0; i < batch.points.count; i += vector_width) {
        const Real left = p.minus[axis].load(i);
        const Real right = p.plus[axis].load(i);
        const Mask from_left = speed.lower.load(i) >= 0;
        select(!from_left && speed.upper.load(i) <= 0, right, left).store(minus[axis] + i);
        select(from_left, left, right).store(plus[axis] + i);
      }
    }
    for (std::size_t first = 0; first < batch.points.count; first += vector_width) {
      Mask is_open{};
      for (int axis = 0; axis < batch.dimension(); ++axis) {
        is_open = is_open || Real::load(minus[axis] + first) != Real::load(plus[axis] + first);
      }
      const std::size_t lanes =
          any(is_open) ? std::min(vector_width, batch.points.count - first) : 0;
      for (std::size_t lane = 0; lane < lanes; ++lane) {
        if (is_open.lanes[lane] != 0) {
          settle(batch, first + lane, minus, plus);
        }
      }
    }
    return result;
  }

  /// Searches one point's box, and leaves the extremal gradient in `minus`.
  static void settle(const Batch& batch, std::size_t point, const PerAxis<double*>& minus,
                     const PerAxis<double*>& plus) {
    Gradient from{};
    Gradient to{};
    for (int axis = 0; axis < batch.dimension(); ++axis) {
      from[axis] = minus[axis][point];
      to[axis] = plus[axis][point];
      if (!std::isfinite(to[axis] - from[axis])) {
        minus[axis][point] = std::numeric_limits<double>::quiet_NaN();
        return;
      }
    }
    const bool is_separable = batch.dimension() == 1 || batch.setup.shape == Shape::separable;
    const Gradient found =
        is_separable ? axis_by_axis(batch, point, from, to) : max_min(batch, point, from, to);
    for (int axis = 0; axis < batch.dimension(); ++axis) {
      minus[axis][point] = found[axis];
    }
  }

  static Gradient axis_by_axis(const Batch& batch, std::size_t point, Gradient p, Gradient to) {
    for (int axis = 0; axis < batch.dimension(); ++axis) {
      if (p[axis] != to[axis]) {
        PointHamiltonian H(batch, point, p[axis] < to[axis] ? 1 : -1);
        p[axis] = LineSearch(H, p, axis).least_between(p[axis], to[axis]);
      }
    }
    return p;
  }

  /// For convex H, the Hopf–Lax formula puts the maxima outside the minima, and a maximum lies at
  /// an end. For concave H the same holds of −H, with p⁻ and p⁺ exchanged.
  static Gradient max_min(const Batch& batch, std::size_t point, Gradient from, Gradient to) {
    const bool is_convex = batch.setup.shape == Shape::convex;
    if (!is_convex) {
      std::swap(from, to);
    }
    PointHamiltonian H(batch, point, is_convex ? 1 : -1);
    unsigned maximised = 0;
    for (int axis = 0; axis < batch.dimension(); ++axis) {
      maximised |= from[axis] > to[axis] ? 1U << axis : 0;
    }
    Minimum greatest{from, -infinity};
    for (unsigned corner = 0; corner <= maximised; ++corner) {
      if ((corner & ~maximised) != 0) {
        continue;
      }
      Gradient lower = from;
      Gradient upper = to;
      for (int axis = 0; axis < batch.dimension(); ++axis) {
        if (from[axis] > to[axis]) {
          lower[axis] = upper[axis] = (corner >> axis & 1U) != 0 ? to[axis] : from[axis];
        }
      }
      const Minimum found = ConvexSearch(H, lower, upper).least();
      greatest = found.value > greatest.value ? found : greatest;
    }
    return greatest.p;
  }
};

/// Never searches, and so serves any H at about the cost of Lax–Friedrichs.
struct GodunovOrLaxFriedrichs : GridHamiltonian {
  Needs needs() const override { return {.mean = false}; }

  Field evaluate(const Batch& batch) const override {
    const std::optional<Field> closed = Godunov::closed_form(batch);
    return closed ? *closed : batch.lax_friedrichs(batch.gradient, Batch::Alpha::local).h;
  }
};

HJLAB_PLUGIN(catalog) {
  catalog.add<Godunov>("godunov", "The exact solution of each point's Riemann problem");
  catalog.add<GodunovOrLaxFriedrichs>(
      "godunov-or-lax-friedrichs",
      "Godunov's where H has a closed form for it, and else local Lax–Friedrichs");
}

// Equation: write a problem's formulas once, and get values, derivatives and bounds over batches.
//
//     struct Mine : Equation<Mine> {
//       Setup setup() const override;
//       auto initial(const auto& x) const;                     // x[k]
//       auto hamiltonian(const auto& at) const;                // see arguments.hpp
//       // Optional:
//       double exact(const Position& x, double t) const;
//       Interval speed_bounds(const auto& at, int axis) const; // at.p[k] are Intervals
//       auto boundary(const auto& at) const;                   // Dirichlet data; else φ₀
//       auto second_order(const auto& at) const;               // G
//       auto field(int index, const auto& at) const;
//     };
#pragma once

#include <typeinfo>

#include "hjlab/arguments.hpp"

namespace hjlab {

template <class Author>
class Equation : public Problem {
 public:
  Traits traits() const override {
    Traits used{false, false, false, false, false};
    const Points points{.dimension = setup().dimension(), .spacing = 1};
    bool uses_gradient = false;
    const auto at = detail::probing_at<Real>(points, used, uses_gradient);
    author().hamiltonian(at);
    if constexpr (requires { author().second_order(at); }) {
      author().second_order(at);
    }
    const auto box = detail::probing_at<Interval>(points, used, used.speeds_use_gradient);
    if constexpr (requires { author().speed_bounds(box, 0); }) {
      for (int axis = 0; axis < points.dimension; ++axis) {
        author().speed_bounds(box, axis);
      }
    } else {
      used.speeds_use_gradient = uses_gradient;
    }
    used.has_exact = requires { author().exact(Position{}, 0.0); };
    for (std::size_t term = 0; term < 2 * used.is_angle.size(); ++term) {
      used.stored_term_axes[term] = used.is_angle[term / 2] ? 1U << (term / 2) : 0;
    }
    return used;
  }

  void evaluate_initial(const Points& points, double* out) const override {
    each(points, out, [&](std::size_t i) {
      return author().initial(components(points, detail::loader(points.x, i)));
    });
  }

  void evaluate_initial_slope(const Points& points, int axis, double* out) const override {
    each(points, out, [&](std::size_t i) {
      const auto x = components(points, detail::varying(detail::loader(points.x, i), axis));
      return Dual<Real>(author().initial(x)).slope;
    });
  }

  void evaluate_boundary(const Points& points, double* out) const override {
    const detail::TabledPoints tabled(points, *this);
    const auto at = [&](std::size_t i) { return detail::plain_at(tabled, i, no_gradient); };
    if constexpr (requires { author().boundary(at(0)); }) {
      each(points, out, [&](std::size_t i) { return author().boundary(at(i)); });
    } else if (takes_boundary_from_exact(points.t)) {
      evaluate_exact(points, out);
    } else {
      evaluate_initial(points, out);
    }
  }

  void evaluate_exact([[maybe_unused]] const Points& points,
                      [[maybe_unused]] double* out) const override {
    if constexpr (requires { author().exact(Position{}, 0.0); }) {
      for (std::size_t i = 0; i < points.count; ++i) {
        Position x{};
        for (int axis = 0; axis < points.dimension; ++axis) {
          x[axis] = points.x[axis][i];
        }
        out[i] = author().exact(x, points.t);
      }
    } else {
      throw std::logic_error("it has no exact(x, t)");
    }
  }

  [[gnu::flatten]] void evaluate_hamiltonian(const Points& points, const Fields& p,
                                             double* out) const override {
    const detail::TabledPoints tabled(points, *this);
    specialised_for_plane(points, [&] {
      each(points, out, [&](std::size_t i) {
        return author().hamiltonian(detail::plain_at(tabled, i, detail::loader(p, i)));
      });
    });
  }

  [[gnu::flatten]] void evaluate_speed(const Points& points, const Fields& p, int axis,
                                       double* out) const override {
    const detail::TabledPoints tabled(points, *this);
    specialised_for_plane(points, [&] {
      each(points, out, [&](std::size_t i) {
        const auto at = detail::plain_at(tabled, i, detail::varying(detail::loader(p, i), axis));
        return Dual<Real>(author().hamiltonian(at)).slope;
      });
    });
  }

  [[gnu::flatten]] void evaluate_speed_bounds(const Points& points, const FieldBox& p, int axis,
                                              double* lower, double* upper) const override {
    const detail::TabledPoints tabled(points, *this);
    specialised_for_plane(points, [&] {
      for (std::size_t i = 0; i < points.count; i += vector_width) {
        const Interval bounds = bounds_at(tabled, i, detail::loader(p, i), axis);
        bounds.lower.store(lower + i);
        bounds.upper.store(upper + i);
      }
    });
  }

  void evaluate_hamiltonian_change(const Points& points, const Fields& p,
                                   const Direction& direction, double* out) const override {
    each(points, out, [&](std::size_t i) {
      return Dual<Real>(author().hamiltonian(detail::changing_at(points, i, p, direction))).slope;
    });
  }

  void evaluate_second_order(const Points& points, const Fields& p, const HessianFields& hessian,
                             double* out) const override {
    const detail::TabledPoints tabled(points, *this);
    each(points, out, [&](std::size_t i) {
      return second_order_at(
          detail::plain_at(tabled, i, detail::loader(p, i), detail::loader(hessian, i)));
    });
  }

  void evaluate_second_order_change(const Points& points, const Fields& p,
                                    const HessianFields& hessian, const Direction& direction,
                                    double* out) const override {
    each(points, out, [&](std::size_t i) {
      const auto second = detail::loader(hessian, direction.hessian, i);
      return Dual<Real>(second_order_at(detail::changing_at(points, i, p, direction, second)))
          .slope;
    });
  }

  void evaluate_field([[maybe_unused]] int index, const Points& points, const Fields& p,
                      const HessianFields& hessian, [[maybe_unused]] double* out) const override {
    const detail::TabledPoints tabled(points, *this);
    const auto at = [&](std::size_t i) {
      return detail::plain_at(tabled, i, detail::loader(p, i), detail::loader(hessian, i));
    };
    if constexpr (requires { author().field(index, at(0)); }) {
      each(points, out, [&](std::size_t i) { return author().field(index, at(i)); });
    } else {
      throw std::logic_error("its setup names fields, but it has no field(index, at)");
    }
  }

  void evaluate_stored_term(int index, const Points& points, double* out) const override {
    map_into(
        out, points.count, [index](Real a) { return index % 2 == 0 ? sin(a) : cos(a); },
        points.x[index / 2]);
  }

  HamiltonianAndSpeeds evaluate_lax_friedrichs(const Points& points, const AxisBoxes& sides,
                                               const Fields* alpha,
                                               Scratch& scratch) const override {
    // An author who replaces either part must be heard.
    using Self = Equation<Author>;
    if constexpr (requires {
                    requires std::same_as<decltype(&Author::evaluate_hamiltonian),
                                          decltype(&Self::evaluate_hamiltonian)>;
                    requires std::same_as<decltype(&Author::evaluate_speed_bounds),
                                          decltype(&Self::evaluate_speed_bounds)>;
                  }) {
      if (typeid(*this) == typeid(Author) && !detail::has_uniform_side(points, sides)) {
        return points.dimension == 2   ? in_one_loop<2>(points, sides, alpha, scratch)
               : points.dimension == 3 ? in_one_loop<3>(points, sides, alpha, scratch)
                                       : in_one_loop<0>(points, sides, alpha, scratch);
      }
    }
    return Problem::evaluate_lax_friedrichs(points, sides, alpha, scratch);
  }

 private:
  static constexpr struct NoGradient {
  } no_gradient{};

  /// For a boundary that a run has put in the place of the problem's own.
  bool takes_boundary_from_exact(double t) const {
    if constexpr (requires { author().exact(Position{}, 0.0); }) {
      const Setup own = this->setup();
      for (const Axis& axis : own.axes) {
        if (axis.boundary == Boundary::dirichlet) {
          return false;
        }
      }
      return t <= own.exact_until;
    }
    return false;
  }

  const Author& author() const { return static_cast<const Author&>(*this); }

  template <class Load>
  static Components<Load> components(const Points& points, Load load) {
    return {points.dimension, load};
  }

  template <class Formula>
  [[gnu::flatten]] static void each(const Points& points, double* out, Formula formula) {
    for (std::size_t i = 0, count = points.count; i < count; i += vector_width) {
      Real(formula(i)).store(out + i);
    }
  }

  /// Compiles `loop` twice. In the copy for two dimensions, sums over the axes are unrolled.
  static void specialised_for_plane(const Points& points, auto loop) {
    if (points.dimension == 2) {
      loop();
    } else {
      loop();
    }
  }

  /// The Lax–Friedrichs formula. `Dimension` is 0 where the axes are counted at run time.
  template <int Dimension>
  [[gnu::flatten, gnu::noinline]] HamiltonianAndSpeeds in_one_loop(Points points,
                                                                   const AxisBoxes& boxes,
                                                                   const Fields* alpha,
                                                                   Scratch& scratch) const {
    points.dimension = Dimension > 0 ? Dimension : points.dimension;
    const int dimension = points.dimension;
    const detail::TabledPoints tabled(points, *this);
    const detail::Sides sides(boxes, dimension);
    double* h = scratch.take();
    const auto write_h = [&](auto alpha_at) {
      for (std::size_t i = 0, count = points.count; i < count; i += vector_width) {
        Real sum = -0.0;
        detail::for_each_axis<Dimension>(
            dimension, [&](int axis) { sum += alpha_at(i, axis) * sides.gap(i, axis); });
        Real at_mean = author().hamiltonian(detail::plain_at(tabled, i, sides.mean(i)));
        (at_mean - sum / 2).store(h + i);
      }
    };
    if (alpha != nullptr) {
      PerAxis<double> given{};
      detail::for_each_axis<Dimension>(dimension,
                                       [&](int axis) { given[axis] = (*alpha)[axis][0]; });
      write_h([&](std::size_t /*i*/, int axis) { return given[axis]; });
      return {h, *alpha};
    }
    HamiltonianAndSpeeds found{h, {}};
    PerAxis<double*> speeds{};
    detail::for_each_axis<Dimension>(
        dimension, [&](int axis) { found.speed[axis] = speeds[axis] = scratch.take(); });
    write_h([&](std::size_t i, int axis) {
      const Real speed = bounds_at(tabled, i, sides.box(i, axis), axis).magnitude();
      speed.store(speeds[axis] + i);
      return speed;
    });
    return found;
  }

  template <class Load>
  Interval bounds_at(const detail::TabledPoints& tabled, std::size_t i, Load box, int axis) const {
    if constexpr (requires { author().speed_bounds(detail::plain_at(tabled, i, box), axis); }) {
      return author().speed_bounds(detail::plain_at(tabled, i, box), axis);
    } else {
      const auto at = detail::plain_at(tabled, i, detail::varying(box, axis));
      return Dual<Interval>(author().hamiltonian(at)).slope;
    }
  }

  auto second_order_at([[maybe_unused]] const auto& at) const {
    if constexpr (requires { author().second_order(at); }) {
      return author().second_order(at);
    } else {
      throw std::logic_error("its setup has a diffusivity, but it has no second_order(at)");
      return 0.0;
    }
  }
};

}  // namespace hjlab

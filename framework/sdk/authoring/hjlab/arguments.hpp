// The `at` that a problem's formulas receive:
//
//     at.x[k]   at.t()   at.phi()   at.p[k]   at.hessian(i, j)   at.spacing()
//     at.sin_x(k)   at.cos_x(k)
//
// Each is loaded when the formula reads it, as the number type that the caller needs.
#pragma once

#include <utility>

#include "hjlab/dual.hpp"
#include "hjlab/problem.hpp"

namespace hjlab {

/// A vector with one component per axis.
template <class Load>
struct Components {
  int size;
  Load load;

  auto operator[](int axis) const { return load(axis); }
};

template <class Load>
auto sum(const Components<Load>& vector) {
  auto total = vector[0];
  for (int axis = 1; axis < vector.size; ++axis) {
    total += vector[axis];
  }
  return total;
}

template <class Load>
auto norm_squared(const Components<Load>& vector) {
  auto total = sqr(vector[0]);
  for (int axis = 1; axis < vector.size; ++axis) {
    total += sqr(vector[axis]);
  }
  return total;
}

template <class Load>
auto norm(const Components<Load>& vector) {
  return sqrt(norm_squared(vector));
}

/// √(a² + b²), with no guard against overflow.
template <class A, class B>
requires(!std::is_arithmetic_v<A> || !std::is_arithmetic_v<B>) auto hypot(const A& a, const B& b) {
  return sqrt(sqr(a) + sqr(b));
}
using std::hypot;

template <class X, class Time, class Phi, class P, class Hessian>
struct Arguments {
  Components<X> x;
  Time t;
  Phi phi;
  Components<P> p;
  Hessian hessian;
  double largest_spacing;
  const Angles* angles = &no_angles;
  std::size_t point = 0;
  PerAxis<bool>* angles_read = nullptr;

  double spacing() const { return largest_spacing; }

  /// sin(x[axis]) and cos(x[axis]). On a grid they come from a table.
  auto sin_x(int axis) const {
    return looked_up(angles->sin[axis], axis, [](auto a) { return sin(a); });
  }
  auto cos_x(int axis) const {
    return looked_up(angles->cos[axis], axis, [](auto a) { return cos(a); });
  }

 private:
  auto looked_up(const double* table, int axis, auto function) const {
    using T = decltype(x[axis]);
    if (table != nullptr) [[likely]] {
      return T(Real::load(table + point));
    }
    if (angles_read != nullptr) {
      (*angles_read)[axis] = true;
    }
    return T(function(x[axis]));
  }
};

namespace detail {

template <class X, class Time, class Phi, class P, class Hessian>
auto arguments(const Points& points, X x, Time t, Phi phi, P p, Hessian hessian) {
  return Arguments<X, Time, Phi, P, Hessian>{{points.dimension, x}, t,       phi,
                                             {points.dimension, p}, hessian, points.spacing};
}

/// What `at.hessian` is in formulas that may not use it.
struct NoHessian {};

inline auto loader(const Fields& fields, std::size_t i) {
  return [&fields, i](int axis) { return fields[axis].load(i); };
}

inline auto loader(const Fields& fields, const Fields& slopes, std::size_t i) {
  return [&fields, &slopes, i](int k) { return Dual<Real>(fields[k].load(i), slopes[k].load(i)); };
}

inline auto loader(const FieldBox& box, std::size_t i) {
  return [&box, i](int k) { return Interval(box.lower[k].load(i), box.upper[k].load(i)); };
}

inline auto loader(const HessianFields& hessian, std::size_t i) {
  return [&hessian, i](int a, int b) { return hessian[hessian_index(a, b)].load(i); };
}

inline auto loader(const HessianFields& hessian, const HessianFields& slopes, std::size_t i) {
  return [&hessian, &slopes, i](int a, int b) {
    return Dual<Real>(hessian[hessian_index(a, b)].load(i), slopes[hessian_index(a, b)].load(i));
  };
}

inline bool has_uniform_side(const Points& points, const AxisBoxes& boxes) {
  bool found = false;
  for (int axis = 0; axis < points.dimension; ++axis) {
    found = found || boxes.from[axis].is_uniform() || boxes.to[axis].is_uniform();
  }
  return found;
}

/// p⁻ and p⁺, none of them uniform, at the vector of points that starts at `i`.
class Sides {
 public:
  Sides(const AxisBoxes& boxes, int dimension) : across_(boxes.across) {
    for (int axis = 0; axis < dimension; ++axis) {
      minus_[axis] = boxes.from[axis].data();
      plus_[axis] = boxes.to[axis].data();
    }
  }

  Real gap(std::size_t i, int axis) const { return plus(i, axis) - minus(i, axis); }
  auto mean(std::size_t i) const {
    return [this, i](int k) { return (minus(i, k) + plus(i, k)) / 2; };
  }
  /// The gradients that the α of `axis` covers.
  auto box(std::size_t i, int axis) const {
    return [this, i, axis](int k) {
      return k == axis || across_ == nullptr ? Interval::between(minus(i, k), plus(i, k))
                                             : loader(*across_, i)(k);
    };
  }

 private:
  Real minus(std::size_t i, int axis) const { return Real::load(minus_[axis] + i); }
  Real plus(std::size_t i, int axis) const { return Real::load(plus_[axis] + i); }

  PerAxis<const double*> minus_ = {};
  PerAxis<const double*> plus_ = {};
  const FieldBox* across_;
};

/// Unrolled, unless `Dimension` is 0.
template <int Dimension>
void for_each_axis(int dimension, auto use) {
  [&]<int... Axis>(std::integer_sequence<int, Axis...>) { (use(Axis), ...); }
  (std::make_integer_sequence<int, Dimension>());
  for (int axis = 0; Dimension == 0 && axis < dimension; ++axis) {
    use(axis);
  }
}

/// Makes the component along `axis` the variable of differentiation.
template <class Load>
auto varying(Load load, int axis) {
  return [load, axis](int k) {
    using T = decltype(load(k));
    return Dual<T>(load(k), T(k == axis ? 1.0 : 0.0));
  };
}

/// Points with the tables that are valid for them. An Equation stores the sine and cosine of axis k
/// as its terms 2k and 2k + 1.
struct TabledPoints {
  const Points& points;
  Angles angles = {};

  TabledPoints(const Points& where, const Problem& problem) : points(where) {
    const auto& terms = points.stored_terms(problem);
    for (std::size_t axis = 0; axis < max_dimension; ++axis) {
      angles.sin[axis] = terms[2 * axis];
      angles.cos[axis] = terms[2 * axis + 1];
    }
  }
};

/// Plain x, t and φ at the vector of points that starts at `i`, with the given p.
template <class P, class Hessian = NoHessian>
auto plain_at(const TabledPoints& tabled, std::size_t i, P p, Hessian hessian = {}) {
  const Points& points = tabled.points;
  auto at = arguments(
      points, loader(points.x, i), [&points] { return Real(points.t); },
      [&points, i] { return points.phi.load(i); }, p, hessian);
  at.angles = &tabled.angles;
  at.point = i;
  return at;
}

/// Every argument but t with its derivative in `direction`.
template <class Hessian = NoHessian>
auto changing_at(const Points& points, std::size_t i, const Fields& p, const Direction& direction,
                 Hessian hessian = {}) {
  return arguments(
      points, loader(points.x, direction.x, i), [&points] { return Real(points.t); },
      [&points, &direction, i] { return Dual<Real>(points.phi.load(i), direction.phi.load(i)); },
      loader(p, direction.p, i), hessian);
}

/// Arguments that note in `used` which of them a formula reads. Formulas cannot branch on their
/// arguments, so one evaluation tells.
template <class Gradient>
auto probing_at(const Points& points, Traits& used, bool& uses_gradient) {
  const auto note = [&points](bool& flag, int axis = 0) {
    if (axis < 0 || axis >= points.dimension) {
      throw std::out_of_range("a formula reads component " + std::to_string(axis) +
                              " of x or p, and its axes are 0 to " +
                              std::to_string(points.dimension - 1));
    }
    flag = true;
    return Real(0);
  };
  auto at = arguments(
      points, [&, note](int axis) { return note(used.uses_x, axis); },
      [&, note] { return note(used.uses_t); }, [&, note] { return note(used.uses_phi); },
      [&, note](int axis) { return Gradient(note(uses_gradient, axis)); },
      [](int, int) { return Real(0); });
  at.angles_read = &used.is_angle;
  return at;
}

}  // namespace detail
}  // namespace hjlab

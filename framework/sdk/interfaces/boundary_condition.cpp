#include "hjlab/boundary_condition.hpp"

#include <stdexcept>

#include "hjlab/finite.hpp"

namespace hjlab {
namespace {

/// A point on a face may miss it by a rounding error.
Mask is_outside(Real x, const Axis& range) {
  const double slack = 1e-12 * (range.upper - range.lower);
  return x < range.lower - slack || x > range.upper + slack;
}

bool all_within(Field x, std::size_t count, const Axis& range) {
  for (std::size_t i = 0; i < count; i += vector_width) {
    if (any(is_outside(x.load(i), range))) {
      return false;
    }
  }
  return true;
}

}  // namespace

Field InnerValues::operator[](int j) const {
  if (j < 0 || j >= count_) {
    throw std::logic_error(
        "it reads inner value " + std::to_string(j) +
        ", which its traits do not ask for; see reach, reads_mirror_images and reads_solution");
  }
  return values_[j];
}

Field FaceLines::continued(const Points& at, const void* call, Evaluate evaluate,
                           int from_axis) const {
  if (from_axis == at.dimension) {
    double* out = scratch.take();
    evaluate(call, at, out);
    return out;
  }
  const Axis& range = setup.axes[from_axis];
  const Field x = at.x[from_axis];
  const double length = range.upper - range.lower;
  const auto at_place = [&](auto place) {
    Points moved = at;
    moved.x[from_axis] = map(place, x);
    return continued(moved, call, evaluate, from_axis + 1);
  };
  const auto clamped = [&](Real a) { return min(max(a, range.lower), range.upper); };
  if (all_within(x, at.count, range)) {
    return at_place(clamped);
  }
  if (range.boundary == Boundary::periodic) {
    return at_place([&](Real a) {
      const Real wrapped = a - length * floor((a - range.lower) / length);
      return clamped(select(is_outside(a, range), wrapped, a));
    });
  }

  // Newton's form of the quartic through five points a spacing apart, from the nearer end inwards.
  constexpr int degree = 4;
  const double h = min(spacing[from_axis], length / degree);
  const auto miss = [&](Real a) { return select(is_outside(a, range), clamped(a) - a, 0); };
  std::array<Field, degree + 1> differences;
  for (int k = 0; k <= degree; ++k) {
    differences[k] =
        at_place([&](Real a) { return clamped(clamped(a) + sign(miss(a)) * (k * h)); });
  }
  const Field s = map([&](Real a) { return -abs(miss(a)) / h; }, x);
  Field sum = differences[0];
  Field binomial = Field::one();
  for (int k = 1; k <= degree; ++k) {
    for (int j = degree; j >= k; --j) {
      differences[j] =
          map([](Real a, Real b) { return a - b; }, differences[j], differences[j - 1]);
    }
    binomial = map([k](Real b, Real a) { return b * (a - (k - 1)) / double(k); }, binomial, s);
    sum = map([](Real total, Real b, Real d) { return total + b * d; }, sum, binomial,
              differences[k]);
  }
  return sum;
}

Field FaceLines::value(const Points& at) const {
  return on_face(at, [&](const Points& inside, double* out) {
    problem.blame([&] { problem.evaluate_boundary(inside, out); });
    require_finite("the boundary value", inside, out);
  });
}

Field FaceLines::value_slope(const Points& at, int along, double step) const {
  const Axis& range = setup.axes[along];
  const auto beside = [&](double direction) {
    const double shift = direction * step * (range.upper - range.lower);
    Points moved = at;
    moved.x[along] =
        map([&](Real x) { return min(max(x + shift, range.lower), range.upper); }, at.x[along]);
    return std::pair(moved.x[along], value(moved));
  };
  const auto [left, at_left] = beside(-1);
  const auto [right, at_right] = beside(1);
  return map([](Real a, Real b, Real xa, Real xb) { return (b - a) / (xb - xa); }, at_left,
             at_right, left, right);
}

}  // namespace hjlab

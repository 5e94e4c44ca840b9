#include "study/errors/exact_applies.hpp"

#include <algorithm>

namespace hjlab {
namespace {

/// Whether the initial data are the exact solution at the method's own first time.
bool starts_on_exact(const Method& method) {
  constexpr std::size_t count = 64;
  constexpr PerAxis<double> primes{2, 3, 5, 7, 11, 13};
  const Setup& setup = method.setup;
  Scratch scratch;
  Points points{.dimension = setup.dimension(), .count = count, .t = setup.start_time};
  for (int axis = 0; axis < setup.dimension(); ++axis) {
    const Axis& range = setup.axes[axis];
    double* x = scratch.take();
    for (std::size_t i = 0; i < count + padding; ++i) {
      const double fraction = std::fmod(static_cast<double>(i + 1) * sqrt(primes[axis]), 1);
      x[i] = std::lerp(range.lower, range.upper, fraction);
    }
    points.x[axis] = x;
    points.spacing = max(points.spacing, (range.upper - range.lower) / range.resolution);
  }
  double* initial = scratch.take();
  double* exact = scratch.take();
  method.problem.blame([&] {
    method.problem.evaluate_initial(points, initial);
    method.problem.evaluate_exact(points, exact);
  });
  double size = 0;
  for (std::size_t i = 0; i < count; ++i) {
    size = max(size, abs(initial[i]));
  }
  return std::equal(initial, initial + count, exact,
                    [&](double a, double b) { return abs(a - b) <= 1e-9 * size + 1e-14; });
}

}  // namespace

bool exact_applies(const Method& method) {
  const Setup own = method.problem.setup();
  const auto changes = [](const Modifier* modifier) { return modifier->traits().changes_solution; };
  if (!method.traits.has_exact || method.setup.tube != own.tube ||
      std::ranges::any_of(method.modifiers, changes)) {
    return false;
  }
  return method.setup.start_time == own.start_time || own.steady_tolerance > 0 ||
         (method.setup.start_time <= own.exact_until && starts_on_exact(method));
}

}  // namespace hjlab

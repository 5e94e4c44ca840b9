#include "study/seams.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace hjlab {
namespace {

/// φ₀ from end to end of `axis`, on a line that lies on no plane of symmetry.
std::vector<double> initial_along(const Method& method, int axis) {
  constexpr std::size_t count = 61;
  const std::vector<Axis>& axes = method.setup.axes;
  const double length = axes[axis].upper - axes[axis].lower;
  Points points{.dimension = method.setup.dimension(), .count = count, .spacing = length / count};
  Scratch scratch;
  for (int k = 0; k < points.dimension; ++k) {
    points.x[k] = scratch.uniform(std::lerp(axes[k].lower, axes[k].upper, 0.37 + 0.05 * k));
  }
  std::vector<double> x(count + padding, axes[axis].upper);
  for (std::size_t i = 0; i + 1 < count; ++i) {
    x[i] = axes[axis].lower + length * static_cast<double>(i) / (count - 1);
  }
  points.x[axis] = x.data();
  double* phi = scratch.take();
  method.problem.blame([&] { method.problem.evaluate_initial(points, phi); });
  return {phi, phi + count};
}

}  // namespace

Words seam_notes(const Method& method) {
  Words notes;
  for (int axis = 0; axis < method.setup.dimension(); ++axis) {
    if (method.setup.axes[axis].boundary != Boundary::periodic) {
      continue;
    }
    const std::vector<double> phi = initial_along(method, axis);
    const auto [least, most] = std::ranges::minmax(phi);
    const double jump = abs(phi.back() - phi.front());
    if (jump > 0.01 * (most - least) && jump > 1e-9 * max(1, abs(most))) {
      notes.push_back(fmt::format("axis {} is periodic, but φ₀ differs by {:.3g} between its ends",
                                  axis + 1, jump));
    }
  }
  return notes;
}

}  // namespace hjlab

#include <fmt/format.h>

#include <algorithm>

#include "observers.hpp"

namespace hjlab::trust {
namespace {

/// φ₀ from end to end of `axis`, on a line that lies on no plane of symmetry.
Numbers initial_along(const Method& method, int axis) {
  constexpr std::size_t count = 61;
  const std::vector<Axis>& axes = method.setup.axes;
  const double length = axes[axis].upper - axes[axis].lower;
  Points points{.dimension = method.setup.dimension(), .count = count, .spacing = length / count};
  Scratch scratch;
  for (int k = 0; k < points.dimension; ++k) {
    points.x[k] = scratch.uniform(std::lerp(axes[k].lower, axes[k].upper, 0.37 + 0.05 * k));
  }
  Numbers x(count + padding, axes[axis].upper);
  for (std::size_t i = 0; i + 1 < count; ++i) {
    x[i] = axes[axis].lower + length * static_cast<double>(i) / (count - 1);
  }
  points.x[axis] = x.data();
  double* phi = scratch.take();
  method.problem.blame([&] { method.problem.evaluate_initial(points, phi); });
  return {phi, phi + count};
}

/// That is nearly always a boundary that the user forgot to set.
void note_data_that_are_not_periodic(const Method& method, Words& notes) {
  for (int axis = 0; axis < method.setup.dimension(); ++axis) {
    if (method.setup.axes[axis].boundary != Boundary::periodic) {
      continue;
    }
    const Numbers phi = initial_along(method, axis);
    const auto [least, most] = std::ranges::minmax(phi);
    const double jump = abs(phi.back() - phi.front());
    if (jump > 0.01 * (most - least) && jump > 1e-9 * max(1, abs(most))) {
      notes.push_back(fmt::format("axis {} is periodic, but φ₀ differs by {:.3g} between its ends",
                                  axis + 1, jump));
    }
  }
}

struct Remarks : Observer {
  void conclude(Run& run, Findings& findings) override {
    if (!run.recipe().domain.initial) {
      run.ranks().together([&] { note_data_that_are_not_periodic(run.method(), findings.notes); });
    }
    if (run.method().setup.steady_tolerance > 0 && run.clock().steps > 0 && !run.is_steady()) {
      findings.notes.push_back(
          fmt::format("not steady at t = {:.6g}: max |φ_t| is {:.2g}", run.time(), run.residual()));
    }
  }
};

}  // namespace

std::shared_ptr<Observer> remarks() { return std::make_shared<Remarks>(); }

}  // namespace hjlab::trust

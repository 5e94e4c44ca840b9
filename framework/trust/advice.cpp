#include "advice.hpp"

#include <fmt/format.h>

#include "hjlab/text.hpp"

namespace hjlab::trust {
namespace {

bool is_high_order_on_grid(const kernel::Run& run) {
  return run.grid() != nullptr && run.preparation().order() > 1;
}

bool would_gain_from_limiter(const kernel::Run& run) {
  const Limiter* limiter = run.method().limiter;
  return is_high_order_on_grid(run) && !(limiter != nullptr && limiter->traits().preserves_signs);
}

}  // namespace

std::string advice(const kernel::Run& run) {
  const Method& method = run.method();
  Words cures;
  if (method.has_boundary_that(&BoundaryTraits::extrapolates)) {
    cures.emplace_back(
        R"("boundary": "outflow" (extrapolation invents data where a front enters))");
  }
  if (would_gain_from_limiter(run)) {
    cures.emplace_back(R"("limiter": "sign-preserving")");
  }
  if (is_high_order_on_grid(run) && run.gradient_range().magnitude() < 0.01) {
    cures.emplace_back("larger units for φ, since the ε of most WENO schemes suits slopes near 1");
  }
  if (method.cfl > 1 || method.step > 0) {
    cures.emplace_back("a shorter step");
  }
  return "Try " + (cures.empty() ? "a finer resolution, or another scheme" : join(cures, ", or "));
}

std::string leak_advice(const kernel::Run& run, bool is_between_points) {
  return would_gain_from_limiter(run) && !is_between_points
             ? R"(Try "limiter": "sign-preserving")"
             : "Try a wall that is three nodes thick";
}

std::string refinement_advice(const kernel::Run& run, double excess) {
  // Errors at kinks fall only at first order.
  const int doublings = excess < 1.7 ? 1 : 2;
  const Domain& domain = run.recipe().domain;
  if (domain.mesh) {
    return "Try " + std::to_string(domain.refinements + doublings) + " refinements";
  }
  Words counts;
  for (const std::int64_t count : domain.intervals) {
    counts.push_back(std::to_string(count << doublings));
  }
  return "Try a grid of " + join(counts, " x ") + " intervals" + (excess > 4 ? " or more" : "");
}

std::string place_text(const Position& x, int dimension) {
  return tuple_text(std::span(x).first(dimension),
                    [](double value) { return fmt::format("{:.6g}", value); });
}

Position position_of(const Layout& layout, std::size_t point) {
  Position x{};
  for (int axis = 0; axis < layout.dimension; ++axis) {
    const double value = layout.coordinate(point, axis);
    x[axis] = !layout.spacing.empty() && abs(value) < 1e-9 * layout.spacing[axis] ? 0 : value;
  }
  return x;
}

}  // namespace hjlab::trust

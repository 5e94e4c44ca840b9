#include "advice.hpp"

#include "hjlab/text.hpp"

namespace hjlab::trust {

std::string advice(const kernel::Run& run, bool may_be_wrong_solution) {
  const Method& method = run.method();
  const bool is_high_order_on_grid = run.grid() != nullptr && run.preparation().order() > 1;
  const bool is_limited = method.limiter != nullptr && method.limiter->traits().preserves_signs;
  Words cures;
  if (method.has_boundary_that(&BoundaryTraits::extrapolates)) {
    cures.emplace_back(
        R"("boundary": "outflow" (extrapolation invents data where a front enters))");
  }
  if (is_high_order_on_grid && !is_limited) {
    cures.emplace_back(R"("limiter": "sign-preserving")");
  }
  // One that reads the first-order slopes can fall back on them already.
  if (is_high_order_on_grid && may_be_wrong_solution && !method.hamiltonian.needs().first_order) {
    cures.emplace_back(R"("numerical_hamiltonian": "filtered")");
  }
  if (is_high_order_on_grid && run.gradient_range().magnitude() < 0.01) {
    cures.emplace_back("larger units for φ, since the ε of most WENO schemes suits slopes near 1");
  }
  if (method.cfl > 1 || method.step > 0) {
    cures.emplace_back("a shorter step");
  }
  return "Try " + (cures.empty() ? "a finer resolution, or another scheme" : join(cures, ", or "));
}

std::string place_text(const Layout& layout, std::size_t point) {
  Numbers x;
  for (int axis = 0; axis < layout.dimension; ++axis) {
    const double value = layout.coordinate(point, axis);
    x.push_back(!layout.spacing.empty() && abs(value) < 1e-9 * layout.spacing[axis] ? 0 : value);
  }
  return tuple_text(x, rounded_text);
}

}  // namespace hjlab::trust

// A mesh has no coarser form but the one that it was refined from, and no larger box.
#include <algorithm>

#include "estimates.hpp"
#include "observers.hpp"
#include "reruns.hpp"

namespace hjlab::trust {
namespace {

std::array<double, 2> extremes(const Numbers& values) {
  const auto [least, most] = std::ranges::minmax(values);
  return {least, most};
}

class MeshEstimate : public Observer {
 public:
  MeshEstimate(Run& run, const Options& options)
      : options_(options), initial_range_(extremes(run.read("phi"))) {}

  void conclude(Run& run, Findings& findings) override {
    const int refinements = run.recipe().domain.refinements;
    if (run.clock().steps == 0 || (refinements == 0 && options_.cross_check != CrossCheck::full)) {
      return;
    }
    const Numbers phi = run.read("phi");
    const double range = scale_of_values(initial_range_, extremes(phi));
    const GapAt gap_at = [&](double factor) {
      std::optional<Gap> gap;
      kernel::Recipe recipe = recipe_again(run, factor);
      recipe.domain.refinements += factor < 1 ? 1 : -1;
      if (factor <= 2 && recipe.domain.refinements >= 0) {
        solve_again(run, recipe, [&](Run& again) {
          const Numbers other = again.read("phi");
          gap = factor < 1
                    ? gap_between(again.layout(), other, run.layout(), phi, run.spacing(), range)
                    : gap_between(run.layout(), phi, again.layout(), other, run.spacing(), range);
        });
      }
      return gap;
    };
    const Limits limits = limits_for(run, range);
    constexpr double cost_of_triangle = 40;
    const Refine refine =
        is_affordable(run, options_, 0.5, cost_of_triangle) ? Refine::in_doubt : Refine::never;
    if (const auto error = estimate_grid_error(gap_at, 2, refine, limits, findings)) {
      warn_of_grid_error(run, *error, limits, findings);
    } else {
      findings.notes.emplace_back("no estimate of the error: no other refinement could be solved");
    }
  }

 private:
  Limits limits_for(const Run& run, double range) const {
    const double slope = run.gradient_range().magnitude();
    const bool is_front =
        options_.judge == Judge::automatic
            ? has_both_signs(initial_range_) && Nature(run, {slope, slope}, range).is_homogeneous
            : options_.judge == Judge::front;
    return {.judges_front = is_front, .judges_values = !is_front};
  }

  Options options_;
  std::array<double, 2> initial_range_;
};

}  // namespace

std::shared_ptr<Observer> mesh_estimate(Run& run, const Options& options) {
  return std::make_shared<MeshEstimate>(run, options);
}

}  // namespace hjlab::trust

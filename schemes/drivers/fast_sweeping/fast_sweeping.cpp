// The fast-sweeping driver: solves H(x, φ, ∇φ) = 0 directly, with no steps in time.
#include <algorithm>

#include "fast_marching.hpp"
#include "hjlab/driver.hpp"
#include "hjlab/text.hpp"
#include "iteration.hpp"
#include "slowness.hpp"
#include "steady_problem.hpp"

using namespace hjlab;
using namespace hjlab::sweeping;

namespace {

/// A run's iteration. The run's own φ is written only at the end, so a resumed run starts again.
struct Sweeping {
  explicit Sweeping(DrivenRun& run) : problem(steady_problem_of(run)) {
    std::optional<Numbers> slowness;
    if (problem.setup.shape == Shape::radial && !run.method().traits.uses_phi) {
      slowness = slowness_on(problem.nodes, problem.problem);
    }
    iteration = slowness ? eikonal_iteration(problem, std::move(*slowness))
                         : lax_friedrichs_iteration(problem);
  }

  SteadyProblem problem;
  std::unique_ptr<Iteration> iteration;
};

class FastSweeping : public Driver {
 public:
  void declare(Parameters& parameters) override {
    parameters.add("tolerance", tolerance_, "The residual to stop at, relative to the terms of H")
        .between(1e-15, 1e-3);
    parameters.add("max_sweeps", max_sweeps_, "The most sweeps; 0 chooses from the grid's size")
        .at_least(0);
  }

  bool needs_whole_field() const override { return true; }
  bool finds_steady_state() const override { return true; }
  void accept(const Method& method) const override { require_steady(method); }

  void advance(DrivenRun& run, double stop) const override {
    // Once solved, memory holds the last residual, and every later time has the same φ.
    if (!run.memory().empty()) {
      return run.conclude(stop, run.memory().front(), 0);
    }
    if (!run.cache().has_value()) {
      run.cache() = std::make_shared<Sweeping>(run);
    }
    const auto sweeping = std::any_cast<std::shared_ptr<Sweeping>>(run.cache());
    const Nodes& nodes = sweeping->problem.nodes;
    Iteration& iteration = *sweeping->iteration;
    const std::int64_t before = iteration.sweeps, most = most_sweeps(nodes);
    // About a tenth of a second's work, so that an interrupt is heard.
    const std::int64_t pause = before + 1 + 4'000'000 / static_cast<std::int64_t>(nodes.size());
    Residual residual;
    bool is_over = false;
    while (!is_over && iteration.sweeps < pause) {
      residual = iteration.improve(most - iteration.sweeps);
      is_over = has_converged(residual, run.method().setup) || iteration.sweeps >= most;
    }
    const double steady = run.method().setup.steady_tolerance;
    const bool is_solved = has_converged(residual, run.method().setup);
    const double reported = is_solved ? residual.largest : max(residual.largest, steady);
    if (is_over) {
      nodes.unpad(iteration.phi(), run.whole_phi());
      auto next = run.whole_phi().begin();
      nodes.for_each([&](Node node, const Place& /*place*/) {
        double& phi = *next++;
        phi = nodes.role[node] == Role::wall ? infinity : phi;
      });
      tell_doubts(run, iteration, residual);
      run.memory() = {reported};
      run.cache().reset();
    }
    run.conclude(is_over ? stop : run.time(), reported, iteration.sweeps - before);
  }

 private:
  /// Lax–Friedrichs sweeps need a number in proportion to the grid's side.
  std::int64_t most_sweeps(const Nodes& nodes) const {
    const std::int64_t rounds = 2000 + 10 * std::ranges::max(nodes.shape);
    return max_sweeps_ > 0 ? max_sweeps_ : rounds << nodes.dimension;
  }

  bool has_converged(const Residual& residual, const Setup& setup) const {
    return residual.relative < tolerance_ &&
           (setup.steady_tolerance <= 0 || residual.largest < setup.steady_tolerance);
  }

  void tell_doubts(DrivenRun& run, Iteration& iteration, const Residual& residual) const {
    if (!has_converged(residual, run.method().setup)) {
      run.warn(
          "not-converged",
          "fast-sweeping has not converged after " + std::to_string(iteration.sweeps) +
              " sweeps: the residual is " + rounded_text(residual.largest) +
              ". Raise max_sweeps, try upwind1, or see whether the problem has a steady solution");
    }
    warn_of_unreached(run);
    if (const double ratio = iteration.harmful_anisotropy(); ratio > 0) {
      run.warn(
          "anisotropic",
          "waves cross about " + rounded_text(std::round(ratio)) +
              " times as many cells in one direction as in another. Lax–Friedrichs sweeps "
              "then smear a point source, and arrive that many cells late or more in the quick "
              "direction. Make the spacing finer along the slow axis by that factor");
    }
    if (const double share = iteration.first_order_share(); share > 0.25) {
      run.warn("first-order", rounded_text(min(100 * share, 99)) +
                                  "% of the nodes use differences of low order, because they are "
                                  "near a wall, a kink or a speed that the grid does not resolve");
    }
  }

  double tolerance_ = 1e-9;
  int max_sweeps_ = 0;
};

}  // namespace

HJLAB_PLUGIN(catalog) {
  catalog.add<FastSweeping>(
      "fast-sweeping", "Solves a steady problem directly, by sweeps in alternating directions");
  add_fast_marching(catalog);
}

#include "verify/riemann.hpp"

#include <fmt/format.h>

#include "hjlab/text.hpp"
#include "verify/trial.hpp"

namespace hjlab::check {
namespace {

struct RiemannOutcome {
  /// The largest error on the fine grid.
  double error = 0;
  /// "nodes", "cell centres" or both: where the error does not fall.
  Words misses;
  std::string failure;
};

RiemannOutcome solve_riemann(const Registry& registry, const PluginChoice& reconstructor,
                             const PluginChoice& hamiltonian) {
  RiemannOutcome outcome;
  for (const bool on_nodes : {true, false}) {
    Trial trial = Trial::of(registry, Named{"riemann-1d"}).with(reconstructor).with(hamiltonian);
    trial.recipe.domain.centering = on_nodes ? Centering::node : Centering::cell;
    bool converges = false;
    try {
      const double coarse = trial.error(80), fine = trial.error(640);
      outcome.error = max(outcome.error, fine);
      // Monotone schemes converge at least as √h, which is a factor of 0.35 here.
      converges = fine <= 0.5 * coarse;
    } catch (const std::runtime_error& failure) {
      outcome.failure = failure.what();
    }
    if (!converges) {
      outcome.misses.emplace_back(on_nodes ? "nodes" : "cell centres");
    }
  }
  return outcome;
}

std::string miss_text(const RiemannOutcome& outcome) {
  return fmt::format(
      "on {} ({})", join(outcome.misses, " and "),
      outcome.failure.empty() ? fmt::format("error {:.2g}", outcome.error) : outcome.failure);
}

Finding reached(double error) {
  return {Status::pass,
          fmt::format("reached on riemann-1d: error {:.1e} at N = 640", error),
          {{"error", error}}};
}

}  // namespace

Finding reconstructor_on_riemann_problem(const Registry& registry,
                                         const PluginChoice& reconstructor) {
  Words misses, cures;
  double largest = 0;
  for (const std::string name : {"lax-friedrichs", "local-lax-friedrichs"}) {
    const RiemannOutcome outcome = solve_riemann(
        registry, reconstructor, registry.choose(Kind::numerical_hamiltonian, {name}));
    largest = max(largest, outcome.error);
    if (outcome.misses.empty()) {
      cures.push_back(fmt::format("{} (error {:.1e})", name, outcome.error));
    } else {
      misses.push_back(name + " " + miss_text(outcome));
    }
  }
  if (misses.empty()) {
    return reached(largest);
  }
  if (const RiemannOutcome filtered = solve_riemann(
          registry, reconstructor, registry.choose(Kind::numerical_hamiltonian, {"filtered"}));
      filtered.misses.empty()) {
    cures.push_back(fmt::format("filtered (error {:.1e})", filtered.error));
  }
  return {
      Status::warn,
      fmt::format(
          "where H is not convex, it can converge to a wrong solution. On riemann-1d the error "
          "does not fall from N = 80 to 640 with {}. A kink there should open into a fan beside "
          "smaller kinks, and a scheme with little dissipation keeps too much of it sharp. Many "
          "published schemes do so; it is no sign of a mistake in the code. {}",
          join(misses, ", or with "),
          cures.empty() ? "No numerical Hamiltonian that was tried cures it, so compare with "
                          "upwind1 whenever H is not convex"
                        : "It reaches the viscosity solution with " + join(cures, " and with ")),
      {{"error", largest}}};
}

Finding hamiltonian_on_riemann_problem(const Registry& registry, const PluginChoice& hamiltonian) {
  const RiemannOutcome outcome =
      solve_riemann(registry, registry.choose(Kind::reconstructor, {"upwind1"}), hamiltonian);
  if (outcome.misses.empty()) {
    return reached(outcome.error);
  }
  return {Status::warn,
          fmt::format("with upwind1, the error on riemann-1d does not fall from N = 80 to 640 {}. "
                      "A monotone Ĥ would converge: look for too little dissipation where ∂H/∂p "
                      "changes sign between p⁻ and p⁺",
                      miss_text(outcome)),
          {{"error", outcome.error}}};
}

}  // namespace hjlab::check

// A numerical Hamiltonian is checked point by point, on equations of every shape.
#include <fmt/format.h>

#include <deque>

#include "verify/probe.hpp"
#include "verify/riemann.hpp"
#include "verify/trial.hpp"

namespace hjlab::check {
namespace {

constexpr int gradient_samples = 1500;
/// Every component of every gradient lies within this of 0.
constexpr double reach = 2;

struct Model {
  const char* H;
  int dimension;
  /// Whether a speed depends on the gradient along another axis. Several classical Ĥ are monotone
  /// only if none does.
  bool is_coupled;
};

constexpr Model models[]{{"-2*px", 1, false},
                         {"(px + x)^2/2", 1, false},
                         {"(px^2 - 1)*(px^2 - 4)/4", 1, false},
                         {"cos(2*px) + x*py + abs(py)", 2, false},
                         {"px^2 - py^2 + t*pz", 3, false},
                         {"(px + py + 1)^2/2", 2, true},
                         {"-sqrt(1 + px^2 + (px + py)^2)", 2, true},
                         {"x*sqrt(px^2 + py^2)", 2, true},
                         {"sin(px + py)", 2, true}};

/// Ĥ for one model, as a function of the one-sided gradients.
class Flux {
 public:
  Flux(const GridHamiltonian& plugin, const Registry& registry, const Model& equation)
      : model(equation), probe(registry, model.H, model.dimension), plugin_(plugin) {}

  /// `at.p` is p⁻. The first-order slopes are the same as the reconstructed ones.
  double operator()(const Sample& at, const Vector& plus) const {
    const Scratch::Scope scope(probe.scratch);
    Batch batch{probe.batch(at)};
    batch.gradient = batch.first_order = {probe.fields(at.p), probe.fields(plus)};
    batch.global_box.lower.fill(probe.scratch.uniform(-reach));
    batch.global_box.upper.fill(probe.scratch.uniform(reach));
    batch.spacing.fill(batch.points.spacing);
    for (int axis = 0; axis < model.dimension && plugin_.needs().global_speed; ++axis) {
      batch.global_speed[axis] = probe.largest_speed(at, reach, axis);
    }
    batch.withhold_all_but(plugin_.needs());
    return plugin_.blame([&] { return plugin_.evaluate(batch); })[0];
  }

  /// Exact zeros are common in runs, and are where formulas divide by zero.
  Vector gradient(Random& random) const {
    Vector p{};
    for (int axis = 0; axis < model.dimension; ++axis) {
      p[axis] = random.between(0, 1) < 0.1 ? 0 : random.between(-reach, reach);
    }
    return p;
  }

  const Model& model;
  const Probe probe;

 private:
  const GridHamiltonian& plugin_;
};

Finding consistency(const std::deque<Flux>& fluxes) {
  Random random;
  for (const Flux& flux : fluxes) {
    for (int n = 0; n < gradient_samples; ++n) {
      const Sample at{flux.probe.inside(random), random.between(0, 1), 0, flux.gradient(random)};
      const double found = flux(at, at.p), exact = flux.probe.H(at);
      if (!(abs(found - exact) < 1e-10)) {
        return {Status::fail,
                fmt::format(
                    "for H = {} at {} and p⁻ = p⁺ = {}, Ĥ is {:.10g} and H is {:.10g}{}",
                    flux.model.H, flux.probe.place_text(at), flux.probe.text(at.p), found, exact,
                    std::isnan(found)
                        ? "; if it reads global_speed or first_order, ask for them in needs()"
                        : "")};
      }
    }
  }
  return {Status::pass, fmt::format("Ĥ(p, p) = H(p) on {} equations; it refuses {}", fluxes.size(),
                                    std::size(models) - fluxes.size())};
}

/// Raises one component of p⁻ or p⁺. Empty if Ĥ moves the right way.
std::string violation(const Flux& flux, Random& random, int axis, bool from_left) {
  const Sample at{flux.probe.inside(random), random.between(0, 1), 0, flux.gradient(random)};
  const Vector plus = flux.gradient(random);
  Sample raised = at;
  Vector raised_plus = plus;
  double& component = from_left ? raised.p[axis] : raised_plus[axis];
  component = min(component + pow(10.0, random.between(-3, 0)), reach);
  const double before = flux(at, plus), after = flux(raised, raised_plus);
  // The tolerance leaves room for an Ĥ that searches for an extremum.
  if ((from_left ? after - before : before - after) > -1e-7) {
    return "";
  }
  return fmt::format(
      "for H = {} at {}, p⁻ = {} and p⁺ = {}, raising p{} along {} to {:.5g} takes Ĥ from {:.6g} "
      "to {:.6g}",
      flux.model.H, flux.probe.place_text(at), flux.probe.text(at.p), flux.probe.text(plus),
      from_left ? "⁻" : "⁺", "xyz"[axis], component, before, after);
}

Finding monotonicity(const std::deque<Flux>& fluxes) {
  Random random;
  for (const Flux& flux : fluxes) {
    for (int n = 0; n < 2 * gradient_samples; ++n) {
      const std::string found = violation(flux, random, n / 2 % flux.model.dimension, n % 2 == 0);
      if (!found.empty()) {
        return flux.model.is_coupled
                   ? Finding{Status::warn, "monotone only if H is separable: " + found}
                   : Finding{Status::fail, found};
      }
    }
  }
  return {Status::pass, "Ĥ never falls with p⁻ and never rises with p⁺"};
}

}  // namespace

void examine_hamiltonian(Examination& examination) {
  const auto plugin = examination.plugin.make<NumericalHamiltonian>();
  if (plugin->geometry() == Geometry::triangles) {
    examine_sectors(examination);
    return examine_on_mesh(examination);
  }
  std::deque<Flux> fluxes;
  std::string refusal;
  for (const Model& model : models) {
    const Probe& probe =
        fluxes
            .emplace_back(static_cast<const GridHamiltonian&>(*plugin), examination.registry, model)
            .probe;
    try {
      plugin->accept(probe.setup, probe.traits);
    } catch (const InputError& error) {
      refusal = error.what();
      fluxes.pop_back();
    }
  }
  const auto pointwise = [&](const char* name, Finding (*check)(const std::deque<Flux>&)) {
    examination.run(name, [&] {
      return fluxes.empty() ? Finding{Status::skip, "it refuses every test equation: " + refusal}
                            : check(fluxes);
    });
  };
  pointwise("consistency", consistency);
  pointwise("monotonicity", monotonicity);
  examination.run_if_sound("viscosity solution", [&] {
    return hamiltonian_on_riemann_problem(examination.registry, examination.plugin);
  });
}

}  // namespace hjlab::check

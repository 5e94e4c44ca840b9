// The orders of accuracy of a discretisation.
#include <fmt/format.h>

#include "hjlab/text.hpp"
#include "verify/discretisation.hpp"

namespace hjlab::check {
namespace {

/// A measured order may be this much short.
constexpr double order_slack = 0.5;

struct Refinement {
  int first = 80;
  int last = 640;
  /// Δt falls as h to this power, from the first grid on.
  double step_power = 1;
  double Outcome::*norm = &Outcome::l1;
};

struct RunOrder {
  double order = 0;
  double error = 0;
  int intervals = 0;
  Outcome finest = {};

  /// Rounding hides the order of a scheme that is all but exact.
  bool is_at_rounding() const { return error < 1e-12; }
  bool reaches(double wanted) const { return order > wanted - order_slack || is_at_rounding(); }
  std::string text() const {
    return is_at_rounding()
               ? fmt::format("exact but for rounding at N = {}", intervals)
               : fmt::format("order {:.1f} (error {:.1e} at N = {})", order, error, intervals);
  }
  Finding finding(Status status, const std::string& rest, int expected) const {
    return {status, text() + rest, {{"error", error}, {"order", order}, {"expected", expected}}};
  }
};

/// Doubles the grid until the wanted order shows. A sound scheme may show it late, as one with few
/// steps does, and a mistaken one never will.
RunOrder converge(const Trial& trial, int wanted, const Refinement& plan = {}) {
  const auto at = [&](int intervals) {
    Trial shorter = trial;
    shorter.recipe.scheme.cfl = trial.recipe.scheme.cfl.value_or(default_choice::cfl) *
                                std::pow(1.0 * plan.first / intervals, plan.step_power - 1);
    return shorter.run(intervals);
  };
  RunOrder found{.intervals = plan.first, .finest = at(plan.first)};
  do {
    const double coarse = found.finest.*plan.norm;
    found.finest = at(found.intervals *= 2);
    found.error = found.finest.*plan.norm;
    found.order = std::log2(coarse / found.error);
  } while (!found.reaches(wanted) && found.intervals < plan.last);
  return found;
}

Status pass_if(bool holds) { return holds ? Status::pass : Status::fail; }

/// A convex H for which sin(2π(x − t))/8 is the solution.
Trial general_h(const WholeScheme& scheme) {
  const auto terms = [](const char* p, const char* phi) {
    return fmt::format("((1 + sin(2*pi*x + 4*t)/2)*{0} + {0}^2/4 + sin(8*{1})/2)", p, phi);
  };
  const char* phi = "(sin(2*pi*(x - t))/8)";
  const char* slope = "(cos(2*pi*(x - t))*pi/4)";
  return scheme.on_formula(terms("px", "phi") + " - " + terms(slope, phi) + " + " + slope,
                           "sin(2*pi*x)/8", phi, 0.2);
}

/// Which of x, t and φ cost the scheme its order, when H depends on that one alone.
Words harmful_dependences(const WholeScheme& scheme, const Refinement& plan) {
  struct Example {
    const char *name, *hamiltonian, *exact;
  };
  constexpr std::array examples{
      Example{"x",
              "(1 + sin(2*pi*x)/2)*px + px^2/4 - (1 + sin(2*pi*x)/2)*cos(2*pi*x)*pi/4 - "
              "(cos(2*pi*x)*pi/4)^2/4 + 1",
              "sin(2*pi*x)/8 - t"},
      Example{"t", "exp(4*t)*px", "sin(2*pi*(x - (exp(4*t) - 1)/4))/8"},
      Example{"φ", "px + 4*phi", "exp(-4*t)*sin(2*pi*(x - t))/8"}};
  Words harmful;
  for (const auto& [name, hamiltonian, exact] : examples) {
    const Trial trial = scheme.on_formula(hamiltonian, "sin(2*pi*x)/8", exact, 0.2);
    if (!converge(trial, scheme.joint_order(), plan).reaches(scheme.joint_order())) {
      harmful.emplace_back(name);
    }
  }
  return harmful;
}

}  // namespace

Finding order_in_space(const WholeScheme& scheme) {
  const Trial trial = scheme.on("burgers-1d");
  const double step_power = 1.0 * std::min(scheme.order(), 7) / scheme.joint_order();
  RunOrder found = converge(trial, scheme.order(), {.step_power = max(step_power, 1)});
  // Short steps harm a scheme that adds an error at each one, as a central scheme does.
  if (!found.reaches(scheme.order()) && step_power > 1) {
    const RunOrder plain = converge(trial, scheme.order());
    found = plain.order > found.order ? plain : found;
  }
  return found.finding(pass_if(found.reaches(scheme.order())),
                       " on burgers-1d; " + scheme.declaration(), scheme.order());
}

Finding order_in_time(const WholeScheme& scheme) {
  const Trial trial = scheme.on("burgers-1d");
  const kernel::Clock clock = trial.run(80).clock;
  const bool has_own_steps = clock.stages < 2 * clock.steps;
  const int expected = has_own_steps ? scheme.order() : scheme.joint_order();
  const RunOrder found = converge(trial, expected);
  const std::string rest =
      " with Δt in proportion to h; " + (expected == scheme.order()
                                             ? scheme.declaration()
                                             : fmt::format("the integrator has {}", expected));
  if (found.reaches(expected) || !found.reaches(scheme.joint_order())) {
    return found.finding(pass_if(found.reaches(expected)), rest, expected);
  }
  return found.finding(Status::warn, rest + ", which it reaches only with shorter steps", expected);
}

Finding order_in_plane(const WholeScheme& scheme) {
  Trial trial = scheme.on("burgers-2d");
  trial.aspect = 0.75;
  const RunOrder found = converge(trial, scheme.joint_order(), {.first = 32, .last = 128});
  return found.finding(
      pass_if(found.reaches(scheme.joint_order())),
      fmt::format(" on burgers-2d with unequal spacings; {} expected", scheme.joint_order()),
      scheme.joint_order());
}

Finding order_with_general_h(const WholeScheme& scheme) {
  const int expected = scheme.joint_order();
  const Refinement plan{.first = 40, .last = 320};
  const RunOrder found = converge(general_h(scheme), expected, plan);
  const std::string rest = fmt::format("; {} expected", expected);
  if (found.reaches(expected)) {
    return found.finding(Status::pass, rest, expected);
  }
  if (found.reaches(1) && !found.finest.warnings.empty()) {
    return found.finding(Status::warn, rest + ". " + found.finest.warnings[0].message, expected);
  }
  const Words harmful = harmful_dependences(scheme, plan);
  if (found.reaches(1) && harmful.size() == 3) {
    return found.finding(
        Status::warn,
        rest + ". Each of the three lowers it, as in a scheme that freezes H over a step",
        expected);
  }
  return found.finding(
      Status::fail,
      rest +
          (harmful.empty() ? "" : ". It is lost where H depends on " + join(harmful, " or on ")) +
          ". Give H the points, the time and the φ that its gradient belongs to",
      expected);
}

Finding order_with_inflow(const WholeScheme& scheme) {
  Trial trial = scheme.on_formula("px", "sin(3*x + 1)", "sin(3*(x - t) + 1)", 0.5);
  trial.recipe.domain.centering = Centering::cell;
  trial.recipe.faces = {{scheme.registry().choose(Kind::boundary, {"inflow"}),
                         scheme.registry().choose(Kind::boundary, {"outflow"})}};
  const int expected = scheme.joint_order();
  const RunOrder found =
      converge(trial, expected, {.first = 20, .last = 160, .norm = &Outcome::linf});
  const std::string rest =
      fmt::format(" in Linf, as a wave enters and leaves; {} expected", expected);
  if (found.reaches(expected)) {
    return found.finding(Status::pass, rest, expected);
  }
  // Exact boundary data in the stages of a Runge–Kutta step are known to leave order 2.
  return found.finding(found.reaches(std::min(expected, 2)) ? Status::warn : Status::fail,
                       rest + ". Take ghosts from padded(), at the time that the values belong to",
                       expected);
}

}  // namespace hjlab::check

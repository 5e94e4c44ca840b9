#include <fmt/format.h>

#include "hjlab/driver.hpp"
#include "verify/trial.hpp"

namespace hjlab::check {
namespace {

Finding converges(const Trial& run, Status otherwise) {
  double coarse = 0, fine = 0;
  try {
    coarse = run.error(32);
    fine = run.error(128);
  } catch (const std::runtime_error& failure) {
    return {otherwise, failure.what()};
  }
  return {fine < 0.02 && fine < coarse / 2 + 1e-9 ? Status::pass : otherwise,
          fmt::format("the error is {:.2g} on 32 cells, and {:.2g} on 128", coarse, fine),
          {{"error", fine}}};
}

/// The distance to a source.
Finding reaches_steady_state(const Examination& examination) {
  const Named problem{"formula",
                      {{"domain", Ranges{{-1, 1}, {-1, 1}}},
                       {"hamiltonian", std::string("hypot(px, py) - 1")},
                       {"initial", std::string("0")},
                       {"sources", PositionList{{0, 0}}},
                       {"end_time", 3.0}}};
  Trial trial = Trial::of(examination.registry, problem)
                    .with(Kind::reconstructor, {"upwind1"})
                    .with(Kind::numerical_hamiltonian, {"godunov"})
                    .with(Kind::boundary, {"outflow"})
                    .with(examination.plugin);
  trial.measures_errors = false;
  const Numbers phi = trial.run(40).phi;
  const double error = abs(phi.front() - sqrt(2.0));
  return {error < 0.1 ? Status::pass : Status::fail,
          fmt::format("the distance to a corner has the error {:.2g}", error),
          {{"error", error}}};
}

}  // namespace

void examine_driver(Examination& examination) {
  const auto marches = [&](const char* name, const char* hamiltonian, const char* solution,
                           double end, Status otherwise) {
    examination.run(name, [&] {
      if (examination.plugin.make<Driver>()->needs_whole_field()) {
        throw NotApplicable("it works on the whole field, as a solver of steady problems does");
      }
      const Trial trial = Trial::of_formula(examination.registry, hamiltonian, solution, end);
      return converges(trial.with(examination.plugin), otherwise);
    });
  };
  marches("wave", "px", "sin(2*pi*(x - t))", 0.3, Status::fail);
  marches("decay", "0.001*px + phi", "exp(-t)*sin(2*pi*(x - 0.001*t))", 5, Status::warn);
  marches("pulse", "(0.001 + (t > 0.2 && t < 0.4))*px",
          "sin(2*pi*(x - 0.001*t - min(max(t - 0.2, 0), 0.2)))", 1, Status::warn);
  examination.run("steady state", [&] { return reaches_steady_state(examination); });
}

}  // namespace hjlab::check

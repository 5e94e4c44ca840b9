// A program on hjlab::solve of release 0.2. It prints a number on each line.
#include "hjlab/solve.hpp"

#include <cstdio>

#include "hjlab/equation.hpp"
#include "hjlab/error.hpp"

struct Burgers : hjlab::Equation<Burgers> {
  hjlab::Setup setup() const override { return {.axes = {{-1, 1}}, .end_time = 0.05}; }
  static double initial(const auto& /*x*/) { return 0; }
  static auto hamiltonian(const auto& at) { return (at.p[0] + 1) * (at.p[0] + 1) / 2; }
};

static std::vector<double> wave() {
  std::vector<double> phi(32);
  for (std::size_t n = 0; n < phi.size(); ++n) {
    phi[n] = std::cos(hjlab::pi * static_cast<double>(n) / 16);
  }
  return phi;
}

static void print(const hjlab::SolveResult& result, const std::vector<double>& phi) {
  std::printf("%.15g\n%ld\n%d\n%.15g\n%.15g\n", result.time, static_cast<long>(result.steps),
              static_cast<int>(result.is_steady), phi[5], phi[20]);
}

int main() {
  std::vector<double> phi = wave();
  const hjlab::SolveResult smooth = hjlab::solve(Burgers(), phi, {32});
  print(smooth, phi);
  const hjlab::Words& warnings = smooth.warnings;
  std::printf("%zu\n", warnings.size());

  phi = wave();
  const hjlab::Named formula{"formula",
                             {{"domain", hjlab::Ranges{{0, 1}}},
                              {"hamiltonian", std::string("px")},
                              {"initial", std::string("0")}}};
  const hjlab::SolveOptions options{
      .reconstructor = {"weno5-jp"},
      .hamiltonian = {"lax-friedrichs"},
      .integrator = {"rk4"},
      .limiter = {"none"},
      .driver = {"marching"},
      .boundary = {{"periodic"}},
      .modifiers = {},
      .centering = hjlab::Centering::cell,
      .cfl = 0.4,
      .step_power = 1,
      .step = 0,
      .max_step = 0.01,
      .plugin_path = {},
      .watch = [](double t, std::span<const double> now) { return t < 0.095 && !now.empty(); }};
  print(hjlab::solve(formula, phi, {32}, options), phi);

  try {
    hjlab::solve(Burgers(), phi, {32}, {.reconstructor = {"no-such-scheme"}});
  } catch (const hjlab::InputError&) {
    return 0;
  }
  return 1;
}

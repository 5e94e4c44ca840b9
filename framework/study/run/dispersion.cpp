#include "study/run/dispersion.hpp"

#include <complex>

#include "hjlab/pointwise.hpp"
#include "hjlab/run.hpp"

namespace hjlab {
namespace {

constexpr int points = 64;

/// One Euler step of φ_t + φ_x = 0 changes the wave e^(ikx) by −iΦ Δt / h. Its slope has size 1.
std::complex<double> modified_wavenumber(const Registry& registry, const SchemeChoice& scheme,
                                         int k) {
  constexpr double h = 2 * pi / points, dt = 1e-3 * h;
  const Named wave{"formula",
                   {{"domain", Ranges{{0, 2 * pi}}},
                    {"hamiltonian", std::string("px")},
                    {"initial", std::string("sin(k*x + 1)/k")},
                    {"parameters", NamedNumbers{{"k", k}}}}};
  kernel::Run run({.registry = &registry,
                   .problem = kernel::make_problem(registry.choose(Kind::problem, wave)),
                   .domain = {{points}},
                   .scheme = {.discretisation = scheme.discretisation,
                              .reconstructor = scheme.reconstructor,
                              .integrator = registry.choose(Kind::integrator, {"euler"}),
                              .limiter = scheme.limiter}});
  const auto amplitude = [&] {
    const Numbers phi = run.read("phi");
    std::complex<double> sum;
    for (int j = 0; j < points; ++j) {
      sum += phi[j] * std::polar(1.0, -k * j * h);
    }
    return sum;
  };
  const std::complex<double> before = amplitude();
  run.step(dt);
  return std::complex(0.0, h / dt) * (amplitude() / before - 1.0);
}

bool takes_plain_steps(const Method& method) {
  return !method.driver->needs_whole_field() &&
         modifiers_with(&ModifierTraits::rewrites, method).empty();
}

}  // namespace

void add_dispersion(const Plan& plan, std::vector<RunRecord>& runs) {
  for (std::size_t n = 0; n < runs.size(); ++n) {
    const Case& run = plan.cases()[n];
    const Manifest& manifest = run.part.manifest();
    if (run.level > 0 || manifest.mesh || !runs[n].ok || runs[n].steps == 0 ||
        !takes_plain_steps(run.preparation->method())) {
      continue;
    }
    runs[n].dispersion = {{0, 0, 0}};
    try {
      for (int k = 1; k < points / 2; ++k) {
        const std::complex<double> found = modified_wavenumber(*manifest.registry, run.scheme, k);
        runs[n].dispersion.push_back({2 * pi * k / points, found.real(), found.imag()});
      }
    } catch (const std::runtime_error& error) {
      runs[n].dispersion.clear();
      // A scheme that takes its own steps refuses Euler's, and that is nothing for a user to mend.
      if (!kernel::refusal_in(error)) {
        runs[n].notes.push_back(std::string("no dispersion relation: ") + error.what());
      }
    }
  }
}

}  // namespace hjlab

#include <cmath>

#include "hjlab/integrator.hpp"
#include "hjlab/real.hpp"
#include "support/catch.hpp"
#include "support/lab.hpp"

using namespace hjlab;

namespace {

/// u' = −2t u² + cos t + 2t (1 + sin t)², whose solution from u(0) = 1 is 1 + sin t.
struct NonAutonomous : System {
  double* acquire() override { return new double; }
  void release(double* value) noexcept override { delete value; }

  void evaluate(const Combination& combination, double* out) override {
    *out = 0;
    for (std::size_t j = 0; j < combination.term_count; ++j) {
      *out += combination.terms[j].weight * *combination.terms[j].state;
    }
    if (combination.rate_input != nullptr) {
      const double t = combination.rate_time;
      *out += combination.rate_weight *
              (cos(t) + 2 * t * (sqr(1 + sin(t)) - sqr(*combination.rate_input)));
    }
  }
};

double error_after(const Integrator& integrator, int steps) {
  NonAutonomous system;
  State u(system);
  *u.values() = 1;
  for (int n = 0; n < steps; ++n) {
    u = integrator.step(system, u, 1.0 * n / steps, 1.0 / steps);
  }
  return abs(*u.values() - 1 - sin(1.0));
}

}  // namespace

TEST_CASE("each integrator has its order on a non-autonomous ODE") {
  for (const std::string& name : test::shipped().names(Kind::integrator)) {
    CAPTURE(name);
    const auto integrator = test::make<Integrator>(name);
    const double fine = error_after(*integrator, 160);
    CHECK(std::log2(error_after(*integrator, 80) / fine) ==
          Approx(integrator->order()).margin(0.1));
    CHECK(fine < 2 * std::pow(160.0, -integrator->order()));
  }
}

TEST_CASE("ssp-rk3 holds three states at once") {
  CHECK(test::make<Integrator>("ssp-rk3")->peak_states() == 3);
}

TEST_CASE("an expression with two L is refused") {
  NonAutonomous L;
  const State u(L);
  CHECK_THROWS_AS(L(0, u) + L(1, u), std::logic_error);
}

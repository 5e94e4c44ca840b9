// Every grid Hamiltonian in the registry, at single points.
#include <cstdlib>

#include "hjlab/discretisation.hpp"
#include "hjlab/numerical_hamiltonian.hpp"
#include "hjlab/pointwise.hpp"
#include "support/catch.hpp"
#include "support/lab.hpp"

using namespace hjlab;

namespace {

constexpr double reach = 3;

double random_slope() { return reach * (2 * drand48() - 1); }

struct Pairing {
  std::unique_ptr<Problem> problem;
  std::unique_ptr<GridHamiltonian> numerical;
  Setup setup = problem->setup();

  /// Ĥ, and H at `minus`, when all gradients on the grid lie within `reach`.
  std::pair<double, double> at(const Position& minus, const Position& plus) const {
    Scratch scratch;
    Batch batch{
        {*problem, setup, scratch, {.dimension = setup.dimension(), .count = 1, .spacing = 0.1}}};
    GradientRange range;
    for (int axis = 0; axis < setup.dimension(); ++axis) {
      batch.points.x[axis] = scratch.uniform(0.3 + 0.4 * axis);
      // As arrays, which is what a run passes.
      batch.gradient.minus[axis] = scratch.uniform(minus[axis]).data();
      batch.gradient.plus[axis] = scratch.uniform(plus[axis]).data();
      batch.spacing[axis] = 0.1;
      range.include(axis, Interval::within(reach + 0.1));
    }
    batch.first_order = batch.gradient;
    batch.global_box = range.as_box(scratch, setup.dimension());
    include_speeds(batch, batch.global_box, batch.global_speed);
    return {numerical->evaluate(batch)[0], batch.H(batch.gradient.minus)[0]};
  }
};

template <class Check>
void for_each_pairing(const Words& problems, Check check) {
  for (const std::string& name : test::hamiltonians(Geometry::grid)) {
    int served = 0;
    for (const std::string& problem : problems) {
      const Pairing pairing{test::make<Problem>(problem), test::make<GridHamiltonian>(name)};
      try {
        pairing.numerical->accept(pairing.setup, pairing.problem->traits());
      } catch (const InputError&) {
        continue;
      }
      CAPTURE(name, problem);
      ++served;
      srand48(5);
      for (int trial = 0; trial < 200; ++trial) {
        check(pairing, name, Position{random_slope(), random_slope(), random_slope()},
              Position{random_slope(), random_slope(), random_slope()});
      }
    }
    CHECK(served >= 2);
  }
}

}  // namespace

TEST_CASE("each numerical Hamiltonian is consistent") {
  for_each_pairing({"advection-1d", "burgers-2d", "burgers-3d", "cosine-1d", "cosine-2d", "air3d"},
                   [](const Pairing& pairing, const std::string&, Position p, Position) {
                     const auto [numerical, exact] = pairing.at(p, p);
                     CHECK(numerical == Approx(exact).margin(1e-13).epsilon(1e-13));
                   });
}

// Roe's switch between upwinding and dissipation jumps, and a local α moves with its arguments, so
// in general these are monotone only for the convex H, in one dimension, that is tried for all.
TEST_CASE("each numerical Hamiltonian rises with p⁻ and falls with p⁺") {
  const auto check = [](const Pairing& pairing, const std::string& name, Position minus,
                        Position plus) {
    const bool always = name == "lax-friedrichs" || name == "godunov";
    if (!always && (pairing.setup.dimension() > 1 || pairing.setup.shape != Shape::convex)) {
      return;
    }
    const double before = pairing.at(minus, plus).first;
    for (int axis = 0; axis < pairing.setup.dimension(); ++axis) {
      CAPTURE(axis, minus[axis], plus[axis]);
      Position raised = minus;
      raised[axis] += 1e-4;
      CHECK(pairing.at(raised, plus).first >= before - 1e-12);
      raised = plus;
      raised[axis] += 1e-4;
      CHECK(pairing.at(minus, raised).first <= before + 1e-12);
    }
  };
  for_each_pairing({"advection-1d", "burgers-1d", "burgers-2d", "cosine-1d", "cosine-2d", "air3d"},
                   check);
}

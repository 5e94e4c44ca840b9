// The kernel's and the SDK's shortcuts, each against plain evaluation.
#include <numeric>
#include <random>

#include "grid/spread.hpp"
#include "hjlab/communicator.hpp"
#include "hjlab/known_speeds.hpp"
#include "hjlab/numerical_hamiltonian.hpp"
#include "support/catch.hpp"
#include "support/lab.hpp"

using namespace hjlab;

TEST_CASE("a spread function has its value at every point of every tile") {
  std::mt19937 random(3);
  const auto below = [&](unsigned end) { return static_cast<std::ptrdiff_t>(random() % end); };
  for (int trial = 0; trial < 60; ++trial) {
    const int dimension = 1 + trial % 4;
    const auto axes = static_cast<unsigned>(1 + below((1U << dimension) - 1));
    Box table{dimension};
    for (int axis = 0; axis < dimension; ++axis) {
      table.extent[axis] = (axes >> axis & 1U) != 0 ? 9 : 1;
    }
    std::vector<double> values(table.size());
    std::iota(values.begin(), values.end(), 0);
    const auto place_of = [&](Index point) {
      for (int axis = 0; axis < dimension; ++axis) {
        point[axis] *= axes >> axis & 1U;
      }
      return table.offset(point);
    };

    Spread spread;
    Box tile{dimension, {}, {6, 6, 6, 6}};
    int wrong = 0;
    for (int move = 0; move < 12; ++move) {
      (move % 2 == 0 ? tile.lower : tile.extent)[below(dimension)] = 1 + below(3);
      if (!spread.serves(tile, axes)) {
        spread.lay_out(tile, axes, {values.data() + place_of(tile.lower), table.strides()});
      }
      const std::size_t first = below(tile.size());
      for (std::size_t n = first; n < std::min(tile.size(), first + batch_capacity); ++n) {
        wrong += spread.at(first)[n - first] == values[place_of(tile.point(n))] ? 0 : 1;
      }
    }
    CAPTURE(trial, axes);
    CHECK(wrong == 0);
  }
}

TEST_CASE("known speeds are the measured ones, and are measured only where they can change") {
  const auto passes_for = [](const Traits& traits, auto speed_on, double drift = 3) {
    KnownSpeeds known(traits, 1);
    int passes = 0;
    for (int step = 0; step < 400; ++step) {
      // With a drift above 1, the range leaves 0 and comes back.
      const double middle = drift * sqr(sin(step / 100.0));
      const GradientRange range{{middle - 1}, {middle + 1}};
      const PerAxis<double> found = known.on(range, [&](const GradientRange& on) {
        ++passes;
        return PerAxis<double>{speed_on(on.lower[0], on.upper[0])};
      });
      CAPTURE(step);
      REQUIRE(found[0] == speed_on(range.lower[0], range.upper[0]));
    }
    return passes;
  };
  const Traits steady{.uses_t = false, .uses_phi = false};
  const auto of_norm = [](double, double) { return 1.0; };
  const auto of_square = [](double lower, double upper) { return max(upper, -lower); };
  const auto of_kink_at_zero = [](double lower, double) { return lower <= 0 ? 2.0 : 1.0; };
  const auto failing_beyond = [](double, double upper) {
    return upper <= 4 ? 1.0 : throw RunFailure("too steep");
  };
  CHECK(passes_for(steady, of_norm, 0.4) == 3);
  CHECK(passes_for(steady, of_norm) < 420);
  CHECK(passes_for(steady, of_square) < 420);
  CHECK(passes_for(steady, of_kink_at_zero) < 420);
  CHECK(passes_for(steady, failing_beyond) < 420);
  CHECK(passes_for({.uses_phi = false}, of_norm) == 400);
}

TEST_CASE("each problem's Lax–Friedrichs formula in one loop is the plain one") {
  constexpr std::size_t count = 37;
  std::mt19937 random(4);
  Scratch scratch;
  const auto field = [&](double lower, double upper) {
    double* values = scratch.take();
    std::generate_n(values, count + padding,
                    [&] { return std::uniform_real_distribution(lower, upper)(random); });
    return Field(values);
  };
  std::vector<std::unique_ptr<Problem>> problems;
  for (const std::string& name : test::shipped().names(Kind::problem)) {
    if (name != "formula") {
      problems.push_back(test::make<Problem>(name));
    }
  }
  problems.push_back(test::make<Problem>("burgers-nd", {{"dimension", 5}}));
  for (const auto& problem : problems) {
    const Scratch::Scope scope(scratch);
    const Setup setup = problem->setup();
    Points points{.dimension = setup.dimension(), .count = count, .t = 0.1, .spacing = 0.1};
    points.phi = field(-1, 1);
    OneSided p;
    FieldBox across;
    Fields alpha;
    for (int axis = 0; axis < points.dimension; ++axis) {
      points.x[axis] = field(setup.axes[axis].lower, setup.axes[axis].upper);
      p.minus[axis] = field(-2, 2);
      p.plus[axis] = field(-2, 2);
      across.lower[axis] = scratch.uniform(-2.5);
      across.upper[axis] = scratch.uniform(3);
      alpha[axis] = scratch.uniform(1.5 + axis);
    }
    for (int rule = 0; rule < 3; ++rule) {
      const AxisBoxes sides{p.minus, p.plus, rule == 1 ? &across : nullptr};
      const Fields* given = rule == 0 ? &alpha : nullptr;
      const auto listed = [&](const HamiltonianAndSpeeds& found) {
        std::vector<double> values;
        for (std::size_t i = 0; i < count; ++i) {
          values.push_back(found.h[i]);
          std::ranges::for_each(found.speed, [&](Field speed) { values.push_back(speed[i]); });
        }
        return values;
      };
      CAPTURE(problem->plugin_name(), rule);
      CHECK(test::distance(listed(problem->evaluate_lax_friedrichs(points, sides, given, scratch)),
                           listed(problem->Problem::evaluate_lax_friedrichs(points, sides, given,
                                                                            scratch))) < 1e-12);
    }
  }
}

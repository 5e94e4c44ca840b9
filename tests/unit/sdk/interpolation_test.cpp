#include "hjlab/interpolation.hpp"

#include <random>

#include "support/catch.hpp"

namespace interpolation_test {

using namespace hjlab;

/// On [0, 2π]², periodic along y alone.
struct Sampled {
  Sampled(std::size_t n, const auto& function)
      : between{{.dimension = 2,
                 .shape = {n + 1, 2 * n},
                 .origin = {0, 0},
                 .spacing = {2 * pi / double(n), pi / double(n)}},
                {false, true}} {
    for (std::size_t point = 0; point < between.grid.points(); ++point) {
      values.push_back(
          function(Position{between.grid.coordinate(point, 0), between.grid.coordinate(point, 1)}));
    }
  }

  Interpolation between;
  std::vector<double> values;
};

double wave(const Position& x) { return sin(x[0] + 0.3) * cos(x[1]); }

/// Of `error(samples, x)` for the wave, at least `margin` from the faces.
double largest_error(std::size_t n, double margin, const auto& error) {
  const Sampled samples(n, wave);
  std::mt19937 random(1);
  std::uniform_real_distribution<double> along(margin, 2 * pi - margin), round(-20, 20);
  double largest = 0;
  for (int trial = 0; trial < 2000; ++trial) {
    const double found = abs(error(samples, Position{along(random), round(random)}));
    largest = found <= largest ? largest : found;
  }
  return largest;
}

double order(double margin, const auto& error) {
  return std::log2(largest_error(40, margin, error) / largest_error(80, margin, error));
}

TEST_CASE("Lagrange interpolation has the order of its degree, up to the faces") {
  for (const int degree : {1, 3, 5}) {
    const auto error = [&](const Sampled& s, const Position& x) {
      return s.between.value(s.values, x, degree) - wave(x);
    };
    CHECK(abs(order(0, error) - (degree + 1)) < 0.4);
    CHECK(largest_error(40, 0, error) < 0.2 * pow(2 * pi / 40, degree + 1));
  }
  const auto slope_error = [](const Sampled& s, const Position& x) {
    return s.between.slope(s.values, {x[0], 0}, 0, 6) - cos(x[0] + 0.3);
  };
  CHECK(order(0, slope_error) > 5.5);
}

TEST_CASE("non-oscillatory interpolation is of high order, and does not ring at a kink") {
  const auto error = [](const Sampled& s, const Position& x) {
    return s.between.non_oscillatory(s.values, x) - wave(x);
  };
  CHECK(order(0.5, error) > 4);
  CHECK(order(0, error) > 3.6);
  CHECK(largest_error(40, 0, error) < 5e-5);

  const auto ramp = [](const Position& x) { return max(x[0] - 3.2, 0); };
  const Sampled s(20, ramp);
  const Position beside{3, 1};
  CHECK(abs(s.between.value(s.values, beside, 5)) > 1e-3);
  CHECK(abs(s.between.non_oscillatory(s.values, beside)) < 1e-9);
  CHECK(s.between.non_oscillatory(s.values, {-5, 1}) == 0);
}

TEST_CASE("a node keeps its own value beside an infinite one") {
  const Sampled s(8, [](const Position& x) { return x[0] > 3.5 ? infinity : 0.1; });
  for (const Position& x : {Position{pi, 1}, Position{3, 1}}) {
    CHECK(s.between.value(s.values, x, 5) == 0.1);
    CHECK(s.between.non_oscillatory(s.values, x) == 0.1);
  }
  CHECK(s.between.value(s.values, {3.3, 1}, 3) == infinity);
  CHECK(std::isnan(s.between.value(s.values, {1, NAN}, 3)));
}

}  // namespace interpolation_test

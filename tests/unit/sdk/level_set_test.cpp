#include "hjlab/level_set.hpp"

#include <algorithm>
#include <functional>
#include <random>

#include "hjlab/error.hpp"
#include "hjlab/problem.hpp"
#include "support/catch.hpp"

namespace level_set_test {

using namespace hjlab;
using namespace hjlab::level_set;
using Values = std::vector<double>;
using Function = std::function<double(const Position&)>;

/// Nodes that span [−1, 1] along each axis.
Lattice box(const std::vector<std::size_t>& intervals) {
  Lattice lattice;
  for (const std::size_t count : intervals) {
    lattice.shape.push_back(count + 1);
    lattice.spacing.push_back(2 / static_cast<double>(count));
  }
  return lattice;
}

Values sample(const Lattice& lattice, const Function& function) {
  std::size_t count = 1;
  for (const std::size_t extent : lattice.shape) {
    count *= extent;
  }
  Values values(count);
  for (std::size_t n = 0; n < count; ++n) {
    Position x{};
    for (std::size_t axis = lattice.shape.size(), rest = n; axis-- > 0;) {
      x[axis] = -1 + lattice.spacing[axis] * static_cast<double>(rest % lattice.shape[axis]);
      rest /= lattice.shape[axis];
    }
    values[n] = function(x);
  }
  return values;
}

double largest_difference(const Values& a, const Values& b, double within = infinity) {
  double largest = 0;
  for (std::size_t n = 0; n < a.size(); ++n) {
    if (std::isnan(a[n] - b[n])) {
      return infinity;
    }
    largest = max(largest, abs(b[n]) <= within ? abs(a[n] - b[n]) : 0);
  }
  return largest;
}

double ball(const Position& x) { return std::hypot(x[0] - 0.013, x[1] - 0.026, x[2]) - 0.5; }
double warped_ball(const Position& x) { return ball(x) * (0.1 + sqr(x[0] - 1) + sqr(x[1] - 1)); }

double ball_error(const std::vector<std::size_t>& intervals) {
  const Lattice lattice = box(intervals);
  return largest_difference(signed_distance(lattice, sample(lattice, warped_ball)),
                            sample(lattice, ball));
}

TEST_CASE("the distance to a smooth zero set is of fifth order everywhere") {
  CHECK(ball_error({160, 160}) < 1.2e-9);
  CHECK(std::log2(ball_error({40, 40}) / ball_error({160, 160})) / 2 > 4.7);
  CHECK(ball_error({160, 50}) < 5e-6);
  CHECK(ball_error({40, 40, 40}) < 2.5e-5);
}

TEST_CASE("a hyperplane's distance is exact in every dimension") {
  for (std::size_t dimension = 1; dimension <= 6; ++dimension) {
    const Lattice lattice = box(std::vector<std::size_t>(dimension, 4));
    const auto plane = [&](const Position& x) { return x[dimension - 1] - 0.1; };
    const Values phi = sample(lattice, [&](const Position& x) { return 7 * plane(x); });
    CHECK(largest_difference(signed_distance(lattice, phi), sample(lattice, plane)) < 1e-13);
    CHECK(abs(enclosed_volume(lattice, phi) / (0.55 * (1 << dimension)) - 1) < 1e-13);
  }
}

TEST_CASE("distances go the short way round a periodic axis") {
  const Lattice torus{{64, 64}, {2.0 / 64, 2.0 / 64}, {true, true}};
  const auto distance = [](const Position& x) {
    return std::hypot(std::remainder(x[0] - 0.9, 2), std::remainder(x[1] + 0.95, 2)) - 0.4;
  };
  const Values phi =
      sample(torus, [&](const Position& x) { return distance(x) * (2 + sin(pi * x[0])); });
  CHECK(largest_difference(signed_distance(torus, phi), sample(torus, distance), 0.5) < 1e-6);
  CHECK(abs(enclosed_volume(torus, phi) - 0.16 * pi) < 1e-3);
}

TEST_CASE("repeats do not move the zero set") {
  const Lattice lattice = box({40, 40});
  const double h = lattice.spacing[0];
  const Function ellipse = [](const Position& x) { return sqr(x[0] / 0.8) + sqr(x[1] / 0.3) - 1; };
  const Function square = [](const Position& x) {
    return (max(abs(0.8 * x[0] + 0.6 * x[1]), abs(0.8 * x[1] - 0.6 * x[0])) - 0.43) * (2 + x[0]);
  };
  for (const Function& shape : {Function(warped_ball), ellipse, square}) {
    const Values once = signed_distance(lattice, sample(lattice, shape));
    Values phi = once;
    for (int repeat = 0; repeat < 100; ++repeat) {
      phi = signed_distance(lattice, phi);
    }
    // The two ends of each edge that it cuts decide where it lies.
    for (std::size_t at = 0; at < phi.size(); ++at) {
      for (const std::size_t next : {at + 1, at + lattice.shape[1]}) {
        if (next < phi.size() && sign(once[at]) != sign(once[next])) {
          CHECK(max(abs(phi[at] - once[at]), abs(phi[next] - once[next])) < 0.01 * h);
        }
      }
    }
  }
  // As in a run, where φ is no longer a distance when its turn comes.
  Values phi = sample(lattice, ball);
  for (int repeat = 0; repeat < 100; ++repeat) {
    const Values warp = sample(lattice, [&](auto& x) { return 1 + 0.3 * sin(x[0] + repeat); });
    std::transform(phi.begin(), phi.end(), warp.begin(), phi.begin(), std::multiplies());
    phi = signed_distance(lattice, phi);
  }
  CHECK(largest_difference(phi, sample(lattice, ball), h) < 0.005 * h);
}

TEST_CASE("on noise, signs stay and the result follows the unit of length alone") {
  std::mt19937 random(14);
  for (int trial = 0; trial < 60; ++trial) {
    Lattice lattice;
    for (int axis = 0; axis <= trial % 3; ++axis) {
      lattice.shape.push_back(3 + random() % 9);
      lattice.spacing.push_back(0.1 + static_cast<double>(random() % 100) / 100);
      lattice.periodic.push_back(random() % 2 == 0);
    }
    std::normal_distribution<double> noise(0.5);
    Values phi = sample(lattice, [&](auto&) { return random() % 20 == 0 ? 0 : noise(random); });
    phi[0] = -1;
    phi[1] = 1;
    const Values distance = signed_distance(lattice, phi);
    CHECK(std::ranges::equal(phi, distance, [](double a, double b) { return sign(a) == sign(b); }));

    const double factor = trial % 2 == 0 ? 1e-100 : 1e100;
    std::ranges::for_each(phi, [&](double& value) { value *= factor; });
    std::ranges::for_each(lattice.spacing, [](double& h) { h *= 1e-6; });
    Values scaled = signed_distance(lattice, phi);
    std::ranges::for_each(scaled, [](double& value) { value *= 1e6; });
    CHECK(largest_difference(scaled, distance) < 1e-7);
  }
}

TEST_CASE("the enclosed volume is of second order, and takes in the rim of a cell-centred grid") {
  const auto error = [](std::size_t n) {
    return abs(enclosed_volume(box({n, n, n}), sample(box({n, n, n}), ball)) - pi / 6);
  };
  CHECK(error(40) < 3e-3);
  CHECK(abs(std::log2(error(20) / error(40)) - 2) < 0.1);

  Lattice cells = box({10, 20});
  cells.is_cell_centred = true;
  const Values phi = sample(cells, [](const Position& x) { return x[0] - 0.15; });
  CHECK(abs(enclosed_volume(cells, phi) - 1.25 * 2.1) < 1e-13);
}

TEST_CASE("what has no signed distance is refused, with the cause") {
  const Lattice lattice = box({1, 2});
  const auto refusal = [&](const Values& phi) {
    try {
      signed_distance(lattice, phi);
    } catch (const InputError& error) {
      return std::string(error.what());
    }
    return std::string("accepted");
  };
  CHECK(refusal({1, -1, 1, 1, 1, NAN}).find("index (1, 2)") != std::string::npos);
  CHECK(refusal({1, 2, 3, 4, 5, 6}).find("no zero set") != std::string::npos);
  CHECK(refusal({0, 0, 0, 0, 0, 0}).find("0 everywhere") != std::string::npos);
  CHECK(refusal({0, 255, 0, 0, 0, 0}).find("is a mask") != std::string::npos);
  CHECK(refusal({1, -1}).find("2 values") != std::string::npos);
}

}  // namespace level_set_test

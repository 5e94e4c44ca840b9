// The grid sweep as a whole: shapes, threads, symmetries, and the cases that hurt other solvers.
#include <fmt/format.h>

#include "hjlab/reconstructor.hpp"
#include "support/catch.hpp"
#include "support/lab.hpp"

using namespace hjlab;
using Values = std::vector<double>;

namespace {

const Words& schemes() {
  static const Words names = test::reconstructors(Geometry::grid);
  return names;
}

std::string equation(const std::string& hamiltonian, const std::string& initial,
                     const std::string& resolution, const std::string& boundary = "periodic",
                     const std::string& domain = "[[-1, 1], [-1, 1]]") {
  return fmt::format(
      "{{'problem': {{'name': 'formula', 'domain': {}, 'boundary': '{}', 'hamiltonian': '{}', "
      "'initial': '{}'}}, 'grid': {{'resolutions': [{}]}}, 'time': {{'end': 0.1}}, 'schemes': "
      "['weno5-jp']}}",
      domain, boundary, hamiltonian, initial, resolution);
}

Values solve(const std::string& manifest, const std::string& scheme, Words overrides = {}) {
  overrides.push_back("schemes.0.reconstructor=" + scheme);
  return test::solve(manifest, overrides).phi;
}

/// The array with `nx` rows and `ny` columns whose entry (i, j) is `value(i, j)`.
Values table(int nx, int ny, auto value) {
  Values result;
  for (int k = 0; k < nx * ny; ++k) {
    result.push_back(value(k / ny, k % ny));
  }
  return result;
}

}  // namespace

TEST_CASE("grids with unequal, odd sizes converge at fifth order") {
  for (const char* scheme : {"weno5-jp", "weno5-zq", "hweno5-zsq", "hweno5-zq"}) {
    CAPTURE(scheme);
    const auto runs = test::run(
        "{'problem': 'burgers-2d', 'schemes': [{}], 'grid': {'resolutions': [[53, 37], [106, 74]]},"
        " 'time': {'end': '0.3/pi^2', 'step_power': '5/3'}}",
        {std::string("schemes.0.reconstructor=") + scheme});
    CHECK(runs[1].errors.l1.value() < 1.5e-7);
    CHECK(runs[1].orders.l1.value() > 4.6);
  }
}

TEST_CASE("in every dimension a plane wave is the one-dimensional solution") {
  // With equal steps in time, the d equal slopes along the axes sum to the slope in s.
  const std::string manifest =
      "{'problem': 'burgers-nd', 'grid': {'resolutions': [7]}, 'time': {'end': 0.01}, 'schemes': "
      "[{'reconstructor': 'eno3', 'numerical_hamiltonian': 'lax-friedrichs'}]}";
  const Values line = test::solve(manifest, {"problem.dimension=1", "grid.centering=cell"}).phi;
  for (const int dimension : {3, 5}) {
    const auto [layout, phi] = test::solve(
        manifest, {"problem.dimension=" + std::to_string(dimension), "grid.centering=cell"});
    Values expected;
    for (std::size_t n = 0; n < phi.size(); ++n) {
      double s = 0;
      for (int axis = 0; axis < dimension; ++axis) {
        s += layout.coordinate(n, axis) / dimension;
      }
      expected.push_back(line[(std::lround(3.5 * s) + 3 + 70) % 7]);
    }
    CHECK(test::distance(phi, expected) < 1e-13);
  }
  for (const int dimension : {4, 6}) {
    const auto runs =
        test::run(manifest, {"problem.dimension=" + std::to_string(dimension),
                             "schemes.0.reconstructor=weno5-zq", "grid.resolutions=[8]"});
    const auto line_runs = test::run(
        manifest,
        {"problem.dimension=1", "schemes.0.reconstructor=weno5-zq", "grid.resolutions=[8]"});
    CHECK(runs[0].errors.linf.value() < 1.5 * line_runs[0].errors.linf.value());
  }
}

TEST_CASE("results are bit-identical for 1, 2 and 3 threads") {
  for (const std::string& scheme : schemes()) {
    for (const char* problem : {"'problem': 'cosine-2d', 'grid': {'resolutions': [[21, 1101]]}",
                                "'problem': 'air3d', 'grid': {'resolutions': [[30, 21, 19]]}"}) {
      CAPTURE(scheme, problem);
      const std::string manifest =
          fmt::format("{{{}, 'schemes': ['{}'], 'time': {{'end': 0.02}}}}", problem, scheme);
      const Values one = test::solve(manifest, {}, 1).phi;
      CHECK(test::distance(one, test::solve(manifest, {}, 2).phi) == 0);
      CHECK(test::distance(one, test::solve(manifest, {}, 3).phi) == 0);
    }
  }
}

TEST_CASE("swapping or mirroring axes swaps or mirrors the result") {
  for (const std::string& scheme : schemes()) {
    for (const std::string boundary : {"periodic", "extrapolate", "dirichlet", "away-from-zero"}) {
      CAPTURE(scheme, boundary);
      const auto in = [&](const std::string& x, const std::string& y, const std::string& p,
                          const std::string& q, const std::string& resolution) {
        return solve(equation(fmt::format("({0} + 0.3)^2/2 + 0.4*{0}*{1} + {1}^2 + 0.2*sin(pi*{2})",
                                          p, q, x),
                              fmt::format("sin(pi*{0} + 0.4)*cos(pi*{1} - 0.3)/3 + sin(2*pi*{0} + "
                                          "1)/9 + sin(2*pi*{1} + 2)/11",
                                          x, y),
                              resolution, boundary),
                     scheme, {"grid.centering=cell"});
      };
      const Values plain = in("x", "y", "px", "py", "[14, 19]");
      const Values swapped = in("y", "x", "py", "px", "[19, 14]");
      const Values mirrored = in("(-x)", "y", "(-px)", "py", "[14, 19]");
      CHECK(test::distance(
                plain, table(14, 19, [&](int i, int j) { return swapped[j * 14 + i]; })) < 1e-11);
      CHECK(test::distance(plain, table(14, 19, [&](int i, int j) {
                             return mirrored[(13 - i) * 19 + j];
                           })) < 1e-11);
    }
  }
}

TEST_CASE("shifting periodic data across the seam shifts the result") {
  for (const std::string& scheme : schemes()) {
    CAPTURE(scheme);
    const auto from = [&](const std::string& x, const std::string& y) {
      return solve(
          equation("(px + py + 1)^2/2",
                   fmt::format("sin(pi*{0} + 0.4)*cos(pi*{1} - 0.3) + sin(2*pi*({0} - {1}) + 1)/7",
                               x, y),
                   "[16, 200]"),
          scheme, {"time.end=0.02"});
    };
    const Values plain = from("x", "y");
    const Values expected =
        table(16, 200, [&](int i, int j) { return plain[(i + 3) % 16 * 200 + (j + 50) % 200]; });
    CHECK(test::distance(from("(x + 3/8)", "(y + 1/2)"), expected) < 1e-11);
  }
}

TEST_CASE("flat data under H = |∇φ| stay exactly as they are") {
  for (const std::string& scheme : schemes()) {
    for (const std::string& hamiltonian : test::hamiltonians(Geometry::grid)) {
      for (const double level : {0.0, 0.7}) {
        CAPTURE(scheme, hamiltonian, level);
        const Values phi =
            solve(equation("sqrt(px^2 + py^2)", fmt::format("{}", level), "9"), scheme,
                  {"schemes.0.numerical_hamiltonian=" + hamiltonian, "problem.shape=radial"});
        CHECK(test::distance(phi, Values(81, level)) == 0);
      }
    }
  }
}

TEST_CASE("an offset of 1e6 costs only rounding, and a scale of 1e±30 stays finite") {
  const std::string wave = "(sin(pi*x + 0.4)*cos(pi*y - 0.3) + sin(2*pi*(x - y) + 1)/7)";
  for (const std::string& scheme : schemes()) {
    CAPTURE(scheme);
    const auto from = [&](const std::string& initial, double factor, double offset) {
      Values phi = solve(equation("sqrt(px^2 + py^2)", initial, "24"), scheme);
      for (double& value : phi) {
        value = value * factor + offset;
      }
      return phi;
    };
    const Values plain = from(wave, 1, 0);
    CHECK(test::distance(from("1e6 + " + wave, 1, -1e6), plain) < 1e-7);
    // H is homogeneous, so only the nonlinear weights feel the scale.
    CHECK(test::distance(from("1e30*" + wave, 1e-30, 0), plain) < 0.1);
    CHECK(test::distance(from("1e-30*" + wave, 1e30, 0), plain) < 0.1);
  }
}

TEST_CASE("speeds that start at zero, or jump by 1e4, stay stable and accurate") {
  const auto error = [](const std::string& scheme, const std::string& hamiltonian,
                        const std::string& initial, const std::string& exact,
                        const std::string& end) {
    return test::run(equation(hamiltonian, initial, "200", "periodic", "[[-1, 1]]"),
                     {"schemes.0.reconstructor=" + scheme, "problem.exact=" + exact,
                      "time.end=" + end})[0]
        .errors.linf.value();
  };
  for (const std::string& scheme : schemes()) {
    CAPTURE(scheme);
    const int order = test::make<Reconstructor>(scheme)->traits().order;
    const double allowed = order == 1 ? 0.05 : (order < 5 ? 0.01 : 1e-4);
    CHECK(error(scheme, "2*t*px", "sin(pi*x)", "sin(pi*(x - t^2))", "1") < allowed);
    CHECK(error(scheme, "sin(pi*t)*px", "sin(pi*x)", "sin(pi*(x - (1 - cos(pi*t))/pi))", "1") <
          allowed);
    // From nearly flat data, where the first step that the speeds allow is far too long.
    CHECK(error(scheme, "px^2/2 - sin(pi*x) - (t*pi*cos(pi*x))^2/2", "1e-9*cos(pi*x)",
                "t*sin(pi*x)", "0.2") < allowed);
    // A bump that keeps clear of the jumps, in the fast half and in the slow.
    CHECK(error(scheme, "(x > 0 ? 1e4 : 1)*px", "(x < 0 ? 1 : 0.2)*exp(-70*(abs(x) - 0.5)^2)",
                "x < 0 ? exp(-70*(x - t + 0.5)^2) : 0.2*exp(-70*(x - 1e4*t - 0.5)^2)",
                "5e-6") < allowed);
  }
}

TEST_CASE("the smallest grids are right or refused") {
  for (const std::string& scheme : schemes()) {
    for (const int n : {1, 2, 3}) {
      CAPTURE(scheme, n);
      // The same data, repeated until they fill more than any halo.
      const Words wave{"time.end=0.3"};
      const std::string initial = "sin(pi*x + 0.4)";
      const Values few =
          solve(equation("px", initial, std::to_string(n), "periodic", "[[0, 2]]"), scheme, wave);
      const Values many = solve(
          equation("px", initial, std::to_string(8 * n), "periodic", "[[0, 16]]"), scheme, wave);
      CHECK(test::distance(few, {many.begin(), many.begin() + n}) < 1e-12);

      const std::string line = equation("px", "2*x", std::to_string(n), "extrapolate", "[[0, 1]]");
      const std::string refusal = test::refusal(line, {"schemes.0.reconstructor=" + scheme});
      if (refusal.empty()) {
        CHECK(test::distance(solve(line, scheme), table(1, n + 1, [&](int, int i) {
                               return 2.0 * i / n - 0.2;
                             })) < 1e-13);
      } else {
        CHECK(test::mentions(refusal, "needs at least"));
      }
    }
  }
}

TEST_CASE("end time 0 returns the initial data") {
  const auto runs =
      test::run("{'problem': 'burgers-2d', 'schemes': ['hweno5-zq'], 'time': {'end': 0}}");
  CHECK(runs[0].steps == 0);
  CHECK(runs[0].errors.linf.value() < 2e-15);
}

TEST_CASE("the step is cfl / Σ α / h^power") {
  // α is 2 along x and 3 along y, so Δt = 0.5 / (2·5² + 3·10²) = 1/700.
  const auto runs = test::run(equation("2*px - 3*py", "sin(pi*x)", "[10, 20]"),
                              {"time.cfl=0.5", "time.step_power=2"});
  CHECK(runs[0].steps == 70);
  CHECK(runs[0].stages == 210);
}

TEST_CASE("an unstable run fails with its step and time, even while it is finite") {
  const auto runs = test::run(
      "{'problem': 'advection-1d', 'schemes': ['upwind1', 'weno5-jp'], 'time': {'cfl': 5, 'end': "
      "4}}");
  for (const RunRecord& run : runs) {
    CHECK_FALSE(run.ok);
    CHECK(test::mentions(run.message, "step "));
    CHECK(test::mentions(run.message, "t = "));
    CHECK_FALSE(run.errors.l1);
  }
}

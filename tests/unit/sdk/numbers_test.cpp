#include <cmath>
#include <cstdlib>

#include "hjlab/dual.hpp"
#include "hjlab/expression.hpp"
#include "support/catch.hpp"

using namespace hjlab;

namespace {

double uniform(double lower, double upper) { return lower + (upper - lower) * drand48(); }

/// Between them they use every operation that has a derivative.
const Words formulas{"x*y - x/(3 + y) + x^3",
                     "sin(3*x)*cos(y*x) + tan(x/2)",
                     "exp(x*y) - log(3 + x)",
                     "sqrt(x^2 + y^2)",
                     "sqrt(1 + x*x + 2*y*y)",
                     "abs(x - y) + sign(y)*x",
                     "min(x, y^2) - max(x*y, 0.1)",
                     "tanh(x) + sinh(x*y) - cosh(x)",
                     "asin(x/3) - acos(x*y/5) + atan(2*x)",
                     "atan2(y, 3 + x) + (3 + y)^x",
                     "(x < y && y > 0) || x > 1 ? x^2 : -x"};

template <class T>
T evaluate(const Expression& formula, T x, T y) {
  return formula.evaluate<T>([&](int index) { return index == 0 ? x : y; });
}

}  // namespace

TEST_CASE("vector functions agree with the C library, outside the fast range too") {
  srand48(1);
  for (int trial = 0; trial < 500; ++trial) {
    const double x = uniform(-1, 1) * std::pow(10.0, uniform(-3, 7));
    CAPTURE(x);
    CHECK(abs(sin(Real(x))[0] - std::sin(x)) < 1e-15);
    CHECK(abs(cos(Real(x))[0] - std::cos(x)) < 1e-15);
    CHECK(log(Real(abs(x)))[0] == Approx(std::log(abs(x))).epsilon(1e-15));
    CHECK(exp(Real(x))[0] == Approx(std::exp(x)).epsilon(1e-15).margin(1e-300));
  }
  for (const Real result : {sin(Real(NAN)), exp(Real(NAN)), log(Real(-1)), atan(Real(NAN))}) {
    CHECK(std::isnan(result[0]));
  }
}

TEST_CASE("quotient agrees with division at every scale, and keeps a NaN") {
  srand48(7);
  int wrong = 0;
  for (int n = 0; n < 20000; ++n) {
    const double b = sign(uniform(-1, 1)) * std::pow(10, uniform(-300, 300));
    const double a = b * uniform(-1e3, 1e3);
    wrong += abs(quotient(a, b)[0] / (a / b) - 1) <= 2.5 * std::numeric_limits<double>::epsilon()
                 ? 0
                 : 1;
  }
  CHECK(wrong == 0);
  CHECK(quotient(0, 3)[0] == 0);
  CHECK(std::isnan(quotient(NAN, 3)[0]));
  CHECK(std::isnan(quotient(3, NAN)[0]));
  CHECK_FALSE(std::isfinite(quotient(3, 0)[0]));
}

TEST_CASE("dual numbers agree with difference quotients") {
  srand48(2);
  for (const std::string& text : formulas) {
    const Expression formula(text, Symbols::coordinates(2));
    for (int trial = 0; trial < 50; ++trial) {
      const double x = uniform(-2, 2), y = uniform(-2, 2), h = 1e-6;
      CAPTURE(text, x, y);
      const double quotient = (evaluate(formula, x + h, y) - evaluate(formula, x - h, y)) / (2 * h);
      CHECK(evaluate<Dual<Real>>(formula, {x, 1}, y).slope[0] == Approx(quotient).margin(1e-7));
    }
  }
}

TEST_CASE("intervals enclose every value and derivative in a box") {
  srand48(3);
  for (const std::string& text : formulas) {
    const Expression formula(text, Symbols::coordinates(2));
    for (int trial = 0; trial < 50; ++trial) {
      const Interval xs = Interval::between(uniform(-2, 2), uniform(-2, 2));
      const Interval ys = Interval::between(uniform(-2, 2), uniform(-2, 2));
      const auto bounds = evaluate<Dual<Interval>>(formula, {xs, 1}, {ys, 0});
      const Interval slack = Interval::within(1e-12);
      for (int sample = 0; sample < 10; ++sample) {
        const double x = uniform(xs.lower[0], xs.upper[0]), y = uniform(ys.lower[0], ys.upper[0]);
        CAPTURE(text, x, y);
        const auto point = evaluate<Dual<Real>>(formula, {x, 1}, y);
        CHECK(all((bounds.value + slack).contains(point.value)));
        CHECK(all((bounds.slope + slack).contains(point.slope)));
      }
    }
  }
}

TEST_CASE("the speed of |p| is bounded by 1 round a flat point, and is 0 on it") {
  const Dual<Interval> p(Interval(-2, 3), 1), q(Interval(-1, 1), 0);
  CHECK(sqrt(sqr(p) + sqr(q)).slope.magnitude()[0] == 1);
  CHECK(sqrt(p * p + q * q).slope.magnitude()[0] == 1);
  CHECK(sqrt(sqr(Dual<Real>(0, 1))).slope[0] == 0);
}

TEST_CASE("an interval finds the extremum inside it") {
  CHECK(sin(Interval(1, 2)).upper[0] == 1);
  CHECK(sin(Interval(1, 2)).lower[0] == Approx(std::sin(1.0)));
  CHECK(sqr(Interval(-1, 2)).lower[0] == 0);
}

#include "hjlab/real.hpp"

#include <array>

// hjlab is compiled for one instruction set. Highway 1.0.3's choice at run time does not compile
// for CPUs with the newest AVX-512 extensions.
#define HWY_COMPILE_ONLY_STATIC

// Highway's math header needs highway.h first.
#include <hwy/highway.h>

#include <hwy/contrib/math/math-inl.h>

namespace hjlab {
inline namespace HJLAB_VECTOR_NAMESPACE {
namespace {

namespace highway = hwy::HWY_NAMESPACE;

/// Highway's `fast` where `valid` holds, and the C library's `careful` in the other lanes.
template <class Fast, class Careful>
Real evaluate(Real a, Mask valid, Fast fast, Careful careful) {
  const highway::CappedTag<double, vector_width> tag;
  std::array<double, vector_width> lanes{};
  a.store(lanes.data());
  for (std::size_t i = 0; i < vector_width; i += highway::Lanes(tag)) {
    highway::StoreU(fast(tag, highway::LoadU(tag, &lanes[i])), tag, &lanes[i]);
  }
  const Real result = Real::load(lanes.data());
  return all(valid) ? result : select(valid, result, per_lane(a, careful));
}

template <class Function>
Real per_lane_pair(Real a, Real b, Function function) {
  Real::Lanes result{};
  for (std::size_t i = 0; i < vector_width; ++i) {
    result[i] = function(a[i], b[i]);
  }
  return Real(result);
}

constexpr double largest_fast_angle = 39000;

}  // namespace

Real sin(Real a) {
  return evaluate(
      a, abs(a) < largest_fast_angle, [](auto tag, auto x) { return highway::Sin(tag, x); },
      [](double x) { return std::sin(x); });
}

Real cos(Real a) {
  return evaluate(
      a, abs(a) < largest_fast_angle, [](auto tag, auto x) { return highway::Cos(tag, x); },
      [](double x) { return std::cos(x); });
}

Real exp(Real a) {
  return evaluate(
      a, a < 700, [](auto tag, auto x) { return highway::Exp(tag, x); },
      [](double x) { return std::exp(x); });
}

Real log(Real a) {
  return evaluate(
      a, a > 0 && a < infinity, [](auto tag, auto x) { return highway::Log(tag, x); },
      [](double x) { return std::log(x); });
}

Real atan(Real a) {
  return evaluate(
      a, abs(a) < infinity, [](auto tag, auto x) { return highway::Atan(tag, x); },
      [](double x) { return std::atan(x); });
}

Real tan(Real a) { return sin(a) / cos(a); }

// clang-format off
Real floor(Real a) { return per_lane(a, [](double x) { return std::floor(x); }); }
Real asin(Real a) { return per_lane(a, [](double x) { return std::asin(x); }); }
Real acos(Real a) { return per_lane(a, [](double x) { return std::acos(x); }); }
Real sinh(Real a) { return per_lane(a, [](double x) { return std::sinh(x); }); }
Real cosh(Real a) { return per_lane(a, [](double x) { return std::cosh(x); }); }
Real tanh(Real a) { return per_lane(a, [](double x) { return std::tanh(x); }); }
// clang-format on

Real atan2(Real y, Real x) {
  return per_lane_pair(y, x, [](double a, double b) { return std::atan2(a, b); });
}

Real pow(Real base, Real exponent) {
  const auto is_multiplied_out = [](double n) {
    return std::abs(n) < 64 && n == static_cast<int>(n);
  };
  if (is_multiplied_out(exponent[0]) && all(exponent == exponent[0])) {
    return pow(base, exponent[0]);
  }
  return per_lane_pair(base, exponent, [&](double a, double n) {
    return is_multiplied_out(n) ? pow(Real(a), n)[0] : std::pow(a, n);
  });
}

}  // namespace HJLAB_VECTOR_NAMESPACE
}  // namespace hjlab

// What a grid reconstructor does with kinks, and with data of extreme size.
#include <fmt/format.h>

#include "verify/reconstructor.hpp"

namespace hjlab::check {
namespace {

constexpr int rough_points = 41;

/// |x|, with the kink this fraction of a cell past the middle point.
Line kink(double fraction) {
  constexpr double h = 1.0 / 128;
  const Curve corner{[](long double x) { return std::abs(x); },
                     [](long double x) { return sign(static_cast<double>(x)); }};
  return Line::sample(corner, -((rough_points - 1) / 2.0 + fraction) * h, h, rough_points);
}

}  // namespace

Finding kink_overshoot(const GridReconstructor& scheme) {
  double overshoot = 0;
  for (int eighths = 0; eighths < 8; ++eighths) {
    const Sides found = kink(eighths / 8.0).reconstruct(scheme);
    for (int i = 0; i < rough_points; ++i) {
      overshoot = max(overshoot, (worse(worse(0, found.minus[i]), found.plus[i]) - 1) / 2);
    }
  }
  return {overshoot < 0.01 ? Status::pass : Status::warn,
          fmt::format("on |x|, φ_x overshoots by {:.1f}% of its jump", 100 * overshoot),
          {{"overshoot", overshoot}}};
}

Finding finite_results(const GridReconstructor& scheme) {
  Random random;
  const Line noise = Line::noise(random, rough_points);
  const std::pair<const char*, Line> cases[]{{"flat data", noise.transformed(0)},
                                             {"a straight line", noise.transformed(0, 1)},
                                             {"noise of size 1e-30", noise.transformed(1e-30)},
                                             {"noise of size 1e-300", noise.transformed(1e-300)},
                                             {"noise of size 1e30", noise.transformed(1e30)},
                                             {"a kink of size 1e30", kink(0.25).transformed(1e30)}};
  for (const auto& [name, line] : cases) {
    const Sides found = line.reconstruct(scheme);
    for (int i = 0; i < rough_points; ++i) {
      if (!std::isfinite(found.minus[i] + found.plus[i] + found.second_minus[i] +
                         found.second_plus[i])) {
        return {Status::fail,
                fmt::format("not finite on {}; look for 0/0, or a product that overflows", name)};
      }
    }
  }
  return {Status::pass, "on flat data, and on data of size 1e-300, 1e-30 and 1e30"};
}

}  // namespace hjlab::check

#include "verify/stability.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "study/manifest/manifest.hpp"
#include "verify/line.hpp"

namespace hjlab::check {
namespace {

/// The points of the periodic grid whose modes are examined.
constexpr int period = 128;
constexpr double rounding = 1e-12;

double angle(int mode) { return 2 * pi * mode / period; }

/// −h φ_x⁻ and −h² φ_xx⁻ for φ = `phi` cos(θj + ¼) and h u = `u` cos(θj + ¼), as multiples of that
/// mode. For a scheme that is not linear, they are the part of the result that lies in the mode.
std::array<Complex, 2> response(const GridReconstructor& scheme, double theta, double phi,
                                double u) {
  std::array<Complex, 2> sum{};
  // Two phases give both parts of a complex factor, even for the shortest wave.
  for (const double phase : {0.25, 0.25 + pi / 2}) {
    Line line{period, 1.0 / period};
    for (int j = -Line::margin; j < period + Line::margin; ++j) {
      const double here = cos(theta * j + phase);
      line.slopes.push_back(tiny * phi * (cos(theta * (j + 1) + phase) - here));
      line.derivatives.push_back(tiny * u * here);
    }
    const Sides found = line.reconstruct(scheme);
    for (int j = 0; j < period; ++j) {
      const Complex weight = -std::polar(1.0, -(theta * j + phase)) / (tiny * period);
      sum[0] += weight * found.minus[j];
      sum[1] += weight * found.second_minus[j] * line.spacing;
    }
  }
  return sum;
}

/// Each hλ, by rising wave number. A Hermite scheme has two for each.
std::vector<Complex> eigenvalues(const GridReconstructor& scheme) {
  if (scheme.traits().cell_means) {
    throw NotApplicable("its cell means follow an equation of their own");
  }
  std::vector<Complex> all;
  for (int mode = 1; mode <= period / 2; ++mode) {
    const auto [a, c] = response(scheme, angle(mode), 1, 0);
    if (scheme.traits().hermite) {
      const auto [b, d] = response(scheme, angle(mode), 0, 1);
      const Complex root = std::sqrt((a - d) * (a - d) / 4.0 + b * c);
      all.insert(all.end(), {(a + d) / 2.0 + root, (a + d) / 2.0 - root});
    } else {
      all.push_back(a);
    }
  }
  return all;
}

Finding judge_cfl(const std::vector<Complex>& spectrum, const Amplification& amplification,
                  const std::string& partner) {
  const auto is_stable = [&](double cfl) {
    return std::ranges::all_of(
        spectrum, [&](Complex lambda) { return abs(amplification(cfl * lambda)) <= 1 + rounding; });
  };
  int hundredths = 0;
  while (hundredths < 5000 && is_stable((hundredths + 1) / 100.0)) {
    ++hundredths;
  }
  const double cfl = hundredths / 100.0, usual = Manifest().cfl;
  return {cfl >= usual ? Status::pass : Status::warn,
          fmt::format("stable up to cfl {:.2f} with {}{}", cfl, partner,
                      cfl >= usual ? "" : fmt::format(", which is below the default {}", usual)),
          {{"cfl", cfl}}};
}

}  // namespace

Finding linear_stability(const GridReconstructor& scheme) {
  const bool is_linear = has_linear_limit(scheme);
  const std::vector<Complex> spectrum = eigenvalues(scheme);
  if (!std::ranges::all_of(spectrum, [](Complex lambda) { return std::isfinite(abs(lambda)); })) {
    throw NotApplicable("its results on small waves are not finite");
  }
  const auto fastest = std::ranges::max_element(spectrum, {}, [](Complex z) { return z.real(); });
  if (fastest->real() > rounding) {
    const std::size_t mode = 1 + (fastest - spectrum.begin()) * (period / 2) / spectrum.size();
    return {is_linear ? Status::fail : Status::warn,
            fmt::format("small waves of {:.3g} points grow at the rate {:.2g}/h, whatever the step",
                        1.0 * period / static_cast<double>(mode), fastest->real()),
            {{"cfl", 0}, {"growth", fastest->real()}}};
  }
  Finding finding = judge_cfl(
      spectrum, [](Complex z) { return 1.0 + z * (1.0 + z * (0.5 + z / 6.0)); }, "ssp-rk3");
  finding.message += is_linear ? "" : "; an estimate, since it is not linear on small waves";
  return finding;
}

Finding linear_stability(const Amplification& integrator) {
  constexpr std::array<double, 6> stencil{-2, 15, -60, 20, 30, -3};
  std::vector<Complex> spectrum(period / 2);
  for (int mode = 1; mode <= period / 2; ++mode) {
    for (int k = 0; k < 6; ++k) {
      spectrum[mode - 1] -= stencil[k] / 60 * std::polar(1.0, angle(mode) * (k - 3));
    }
  }
  return judge_cfl(spectrum, integrator, "fifth-order upwind differences");
}

}  // namespace hjlab::check

// Whether what a problem declares of itself is true of its formulas.
#include <fmt/format.h>

#include "verify/problem.hpp"

namespace hjlab::check {
namespace {

constexpr int samples = 1000;

/// The derivative of f at 0 by differences, unless it is near `claimed` or f is not smooth there.
std::optional<double> other_derivative(const std::function<double(double)>& f, double claimed) {
  constexpr double step = 1e-6;
  const double centre = f(0);
  const double left = (centre - f(-step)) / step, right = (f(step) - centre) / step;
  const double found = (left + right) / 2;
  const double doubt = 2 * abs(right - left) + 1e-4 * abs(found) + 1e-7 * abs(centre) + 1e-9;
  return !std::isfinite(found) || abs(claimed - found) <= doubt ? std::nullopt
                                                                : std::optional(found);
}

Sample moved(Sample at, const Sample& direction, double by) {
  for (int axis = 0; axis < max_dimension; ++axis) {
    at.x[axis] += by * direction.x[axis];
    at.p[axis] += by * direction.p[axis];
  }
  at.phi += by * direction.phi;
  return at;
}

std::string arguments_text(const Probe& probe, const Sample& at) {
  return fmt::format("{}, φ = {:.5g}, p = {}", probe.place_text(at), at.phi, probe.text(at.p));
}

/// What is wrong with the derivatives along one axis at one point, if anything.
std::string wrong_derivative(const Probe& probe, const Reach& reach, const Sample& at, int axis) {
  Sample along_x, along_p;
  const double dx = along_x.x[axis] = probe.length(axis);
  const double dp = along_p.p[axis] = reach.slope_size(axis);
  const Sample along_phi{.phi = reach.phi_size()};
  using Formula = double (Probe::*)(const Sample&) const;
  const std::tuple<const char*, Formula, Sample, double, double> cases[]{
      {"∂φ₀/∂x", &Probe::initial, along_x, dx, probe.initial_slope(at, axis)},
      {"∂H/∂p", &Probe::H, along_p, dp, probe.speed(at, axis)},
      {"∂H/∂x", &Probe::H, along_x, dx, probe.change(at, along_x) / dx},
      {"∂H/∂φ", &Probe::H, along_phi, along_phi.phi, probe.change(at, along_phi) / along_phi.phi}};
  for (const auto& entry : cases) {
    const auto [name, formula, direction, unit, claimed] = entry;
    const auto along = [&](double by) {
      return (probe.*std::get<Formula>(entry))(moved(at, std::get<Sample>(entry), by));
    };
    if (const std::optional<double> found = other_derivative(along, claimed * unit)) {
      return fmt::format("{} along axis {} is given as {:.6g}, but differences give {:.6g}, at {}",
                         name, axis + 1, claimed, *found / unit, arguments_text(probe, at));
    }
  }
  return "";
}

/// How far H at `a`, with the gradient of `b` as a second one, is from having the declared shape.
double shape_defect(const Probe& probe, const Sample& a, const Vector& b, int axis) {
  const auto H = [&](const auto& component) {
    Sample at = a;
    for (int k = 0; k < probe.dimension(); ++k) {
      at.p[k] = component(k);
    }
    return probe.H(at);
  };
  const double at_a = probe.H(a), at_b = H([&](int k) { return b[k]; });
  const double bulge = H([&](int k) { return (a.p[k] + b[k]) / 2; }) - (at_a + at_b) / 2;
  double defect = probe.setup.shape == Shape::convex ? bulge : -bulge;
  if (probe.setup.shape == Shape::separable) {
    defect = abs(H([&](int k) { return k == axis ? a.p[k] : b[k]; }) +
                 H([&](int k) { return k == axis ? b[k] : a.p[k]; }) - at_a - at_b);
  } else if (probe.setup.shape == Shape::radial) {
    double radius = 0;
    for (int k = 0; k < probe.dimension(); ++k) {
      radius = std::hypot(radius, a.p[k]);
    }
    const double flat = H([](int) { return 0; }), half = H([&](int k) { return a.p[k] / 2; });
    defect = max(abs(H([&](int k) { return k == axis ? radius : 0; }) - at_a),
                 max(half - max(flat, at_a), min(flat, at_a) - half));
  }
  return defect - 1e-9 * (abs(at_a) + abs(at_b));
}

}  // namespace

Finding derivatives_agree(const Probe& probe) {
  const Reach reach(probe);
  Random random;
  for (int n = 0; n < samples / 4; ++n) {
    const std::string wrong =
        wrong_derivative(probe, reach, reach.sample(random), n % probe.dimension());
    if (!wrong.empty()) {
      return {Status::fail, wrong};
    }
  }
  return {Status::pass, "those of φ₀ and H agree with differences"};
}

Finding bounds_hold(const Probe& probe) {
  const Reach reach(probe);
  Random random;
  for (int n = 0; n < 4 * samples; ++n) {
    // A box of any size around one gradient, within the reach of a run.
    const Sample at = reach.sample(random);
    const double size = pow(10.0, random.between(-3, 0.5));
    Sample lower = at;
    Vector upper{};
    for (int k = 0; k < probe.dimension(); ++k) {
      lower.p[k] -= min(size * random.between(0, 1), 1) * (at.p[k] - reach.lower.p[k]);
      upper[k] = at.p[k] + min(size * random.between(0, 1), 1) * (reach.upper.p[k] - at.p[k]);
    }
    const int axis = n % probe.dimension();
    const double speed = probe.speed(at, axis), rounding = 1e-9 * (1 + abs(speed));
    const auto [least, most] = probe.speed_bounds(lower, upper, axis);
    if (std::isfinite(speed) && !(least <= speed + rounding && speed - rounding <= most)) {
      return {
          Status::fail,
          fmt::format("∂H/∂p along axis {} is {:.6g} at {}, outside the bounds [{:.6g}, {:.6g}] "
                      "given for p from {} to {}",
                      axis + 1, speed, arguments_text(probe, at), least, most, probe.text(lower.p),
                      probe.text(upper))};
    }
  }
  return {Status::pass, fmt::format("they hold ∂H/∂p in {} boxes of gradients", 4 * samples)};
}

Finding shape_holds(const Probe& probe) {
  constexpr std::array names{"general", "convex", "concave", "radial", "separable"};
  const char* name = names.at(static_cast<std::size_t>(probe.setup.shape));
  if (probe.setup.shape == Shape::general) {
    return {Status::skip, "it declares none"};
  }
  const Reach reach(probe);
  Random random;
  for (int n = 0; n < samples; ++n) {
    const Sample at = reach.sample(random);
    if (shape_defect(probe, at, reach.sample(random).p, n % probe.dimension()) > 1e-12) {
      return {Status::fail,
              fmt::format("H is declared {}, and is not near {}", name, arguments_text(probe, at))};
    }
  }
  return {Status::pass, fmt::format("H is {}", name)};
}

Finding diffusivity_holds(const Probe& probe) {
  const Reach reach(probe);
  Random random;
  double largest = 0;
  for (int n = 0; n < samples; ++n) {
    const Sample at = reach.sample(random);
    Vector direction{};
    Hessian bend{};
    double norm = 0;
    for (int i = 0; i < probe.dimension(); ++i) {
      direction[i] = random.between(-1, 1);
      norm += sqr(direction[i]);
      for (int j = 0; j <= i; ++j) {
        bend[hessian_index(i, j)] = direction[i] * direction[j];
      }
    }
    const double rate = (probe.G(at, bend) - probe.G(at, {})) / norm;
    const double limit = probe.setup.diffusivity;
    if (!(rate >= -1e-6 * limit &&
          (probe.setup.diffusivity_varies || rate <= (1 + 1e-6) * limit))) {
      return {Status::fail,
              fmt::format("G diffuses at the rate {:.6g} along {}, outside [0, {:.6g}], at {}",
                          rate, probe.text(direction), limit, arguments_text(probe, at))};
    }
    largest = max(largest, rate);
  }
  return {Status::pass, fmt::format("{:.3g} declared, and at most {:.3g} found",
                                    probe.setup.diffusivity, largest)};
}

Finding data_are_periodic(const Probe& probe) {
  const Reach reach(probe);
  Random random;
  Finding finding{Status::skip, "no axis is periodic"};
  for (int n = 0; n < samples / 4; ++n) {
    const int axis = n % probe.dimension();
    const Axis& range = probe.setup.axes[axis];
    if (range.boundary != Boundary::periodic) {
      continue;
    }
    Sample left = reach.sample(random), right = left;
    left.x[axis] = range.lower;
    right.x[axis] = range.upper;
    const auto jump = [&](const char* what, double a, double b) {
      return fmt::format("{} is {:.8g} at x = {} and {:.8g} at x = {}", what, a, probe.text(left.x),
                         b, probe.text(right.x));
    };
    if (const double a = probe.initial(left), b = probe.initial(right);
        !(abs(a - b) <= 1e-9 * reach.phi_size() + 1e-14 * abs(a))) {
      return {Status::fail, jump("φ₀", a, b)};
    }
    // A rotating flow in a periodic box has such a jump, and is a common test all the same.
    if (const double a = probe.H(left), b = probe.H(right); abs(a - b) > 1e-9 * (1 + abs(a))) {
      finding = {Status::warn, jump("for one gradient, H", a, b)};
    } else if (finding.status == Status::skip) {
      finding = {Status::pass, "φ₀ and H are the same at both ends of each periodic axis"};
    }
  }
  return finding;
}

}  // namespace hjlab::check

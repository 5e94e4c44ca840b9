// Whether a problem's exact solution solves that problem.
#include <fmt/format.h>

#include "verify/problem.hpp"

namespace hjlab::check {
namespace {

constexpr int residual_samples = 400;

bool is_steady(const Probe& probe) { return probe.setup.steady_tolerance > 0; }

void require_exact(const Probe& probe) {
  if (!has_exact_solution(probe)) {
    throw NotApplicable("it has no exact solution");
  }
}

struct Residual {
  double value;
  /// The size of the terms that it is the sum of.
  double size;
};

/// φ_t + H − G, by central differences over this fraction of the box and of the time.
Residual residual(const Probe& probe, Sample at, double fraction) {
  const auto beside = [&](int i, int i_steps, int j, int j_steps) {
    Sample moved = at;
    moved.x[i] += i_steps * fraction * probe.length(i);
    moved.x[j] += j_steps * fraction * probe.length(j);
    return probe.exact(moved);
  };
  at.phi = probe.exact(at);
  Hessian hessian{};
  for (int i = 0; i < probe.dimension(); ++i) {
    const double step = 2 * fraction * probe.length(i);
    at.p[i] = (beside(i, 1, i, 0) - beside(i, -1, i, 0)) / step;
    for (int j = 0; j <= i && probe.setup.diffusivity > 0; ++j) {
      hessian[hessian_index(i, j)] =
          (beside(i, 1, j, 1) - beside(i, 1, j, -1) - beside(i, -1, j, 1) + beside(i, -1, j, -1)) /
          (step * 2 * fraction * probe.length(j));
    }
  }
  const double dt = fraction * exact_horizon(probe);
  const double rate =
      is_steady(probe)
          ? 0
          : (probe.exact({at.x, at.t + dt}) - probe.exact({at.x, at.t - dt})) / (2 * dt);
  const double H = probe.H(at), G = probe.setup.diffusivity > 0 ? probe.G(at, hessian) : 0;
  double size = abs(rate) + abs(H) + abs(G);
  for (int i = 0; i < probe.dimension(); ++i) {
    size += abs(at.p[i] * probe.speed(at, i));
  }
  return {rate + (probe.setup.tube ? max(0, H - G) : H - G), size};
}

}  // namespace

bool has_exact_solution(const Probe& probe) {
  return probe.traits.has_exact && probe.setup.exact_until >= 0;
}

double exact_horizon(const Probe& probe) {
  return min(probe.setup.end_time, probe.setup.exact_until);
}

Finding exact_meets_data(const Probe& probe) {
  require_exact(probe);
  const double size = Reach(probe).phi_size();
  std::string mismatch;
  const auto compare = [&](const Sample& at, double given, const char* what) {
    const double exact = probe.exact(at);
    if (mismatch.empty() && !(abs(exact - given) <= 1e-7 * size + 1e-13 * abs(given))) {
      mismatch = fmt::format("at {} it is {:.9g}, but {} is {:.9g}", probe.place_text(at), exact,
                             what, given);
    }
  };
  Random random;
  for (int n = 0; n < residual_samples; ++n) {
    Sample at{probe.inside(random)};
    if (!is_steady(probe)) {
      compare(at, probe.initial(at), "φ₀");
    }
    const int axis = n / 2 % probe.dimension();
    const Axis& range = probe.setup.axes[axis];
    at.t = random.between(0, exact_horizon(probe));
    Sample opposite = at;
    at.x[axis] = n % 2 == 0 ? range.lower : range.upper;
    opposite.x[axis] = n % 2 == 0 ? range.upper : range.lower;
    if (range.boundary == Boundary::dirichlet) {
      compare(at, probe.boundary(at), "the boundary value");
    } else if (range.boundary == Boundary::periodic) {
      compare(at, probe.exact(opposite), "its value a period away");
    }
  }
  for (const FixedPoint& point : probe.setup.fixed_points) {
    compare({point.x, exact_horizon(probe)}, point.phi, "the fixed value");
  }
  if (!mismatch.empty()) {
    return {Status::fail, mismatch};
  }
  return {Status::pass, is_steady(probe) ? "it meets the boundary data and the fixed points"
                                         : "it meets the initial and boundary data"};
}

Finding exact_solves_equation(const Probe& probe) {
  require_exact(probe);
  if (exact_horizon(probe) == 0 && !is_steady(probe)) {
    throw NotApplicable("it holds for no length of time");
  }
  Random random;
  std::vector<std::tuple<Sample, double, double>> found;
  double size = 0;
  for (int n = 0; n < residual_samples; ++n) {
    const Sample at{probe.inside(random), random.between(0.01, 0.99) * exact_horizon(probe)};
    if (!std::isfinite(probe.exact(at))) {
      return {Status::fail, "it is not finite at " + probe.place_text(at)};
    }
    const Residual fine = residual(probe, at, 2e-5);
    found.emplace_back(at, fine.value, residual(probe, at, 6e-5).value);
    size += fine.size / residual_samples;
  }
  int satisfied = 0, violated = 0;
  std::pair<double, Sample> worst{};
  for (const auto& [at, fine, coarse] : found) {
    // Beside a kink, and where rounding rules, the two differ as much as they are large.
    if (abs(fine) <= 1e-6 * size) {
      ++satisfied;
    } else if (abs(fine - coarse) < 0.01 * abs(fine)) {
      ++violated;
      worst = abs(fine) > abs(worst.first) ? std::pair(fine, at) : worst;
    }
  }
  const NamedNumbers figures{
      {"satisfied", satisfied}, {"violated", violated}, {"points", residual_samples}};
  if (violated > 1) {
    return {Status::fail,
            fmt::format("the equation fails at {} of {} points; the residual is {:.3g} at {}",
                        violated, residual_samples, worst.first, probe.place_text(worst.second)),
            figures};
  }
  return {
      2 * satisfied > residual_samples ? Status::pass : Status::warn,
      fmt::format("the equation holds at {} of {} points{}", satisfied, residual_samples,
                  satisfied < residual_samples ? "; differences cannot tell at the others" : ""),
      figures};
}

}  // namespace hjlab::check

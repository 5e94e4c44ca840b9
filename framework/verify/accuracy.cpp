// How well a grid reconstructor differentiates smooth data.
#include <fmt/format.h>

#include "verify/reconstructor.hpp"

namespace hjlab::check {
namespace {

/// A measured order may fall this far short of the declared one.
constexpr double slack = 0.3;

/// Its second derivative is positive everywhere, and no two of its derivatives are in proportion.
const Curve generic{[](long double x) { return std::exp(x) + std::exp(-0.7L * x); },
                    [](long double x) { return std::exp(x) - 0.7L * std::exp(-0.7L * x); },
                    [](long double x) { return std::exp(x) + 0.49L * std::exp(-0.7L * x); }};

/// At 0 its second derivative vanishes, and no higher one does.
const Curve inflected{[](long double x) { return std::exp(x) - x * x / 2; },
                      [](long double x) { return std::exp(x) - x; }};

/// x² + sin(x + θ). With θ in each quadrant, its higher derivatives take every pattern of signs
/// at 0, so a scheme that chooses among stencils shows them all.
Curve bent_wave(long double theta) {
  return {[theta](long double x) { return x * x + std::sin(x + theta); },
          [theta](long double x) { return 2 * x + std::cos(x + theta); },
          [theta](long double x) { return 2 - std::sin(x + theta); }};
}

double slope_error(const GridReconstructor& scheme, const Curve& curve, double x, double h,
                   double size = 1) {
  const Sides found = Line::sample(curve, x, h, 1, scheme.traits().cell_means)
                          .transformed(size)
                          .reconstruct(scheme);
  const auto exact = static_cast<double>(curve.first(x));
  return worse(worse(0, found.minus[0] / size - exact), found.plus[0] / size - exact);
}

/// The error at the spacing h on data multiplied by `size`, divided by that size.
using ErrorAt = std::function<double(double h, double size)>;

/// The size of the data for a measurement at the spacing h.
using SizeAt = std::function<double(double h)>;
SizeAt always(double size) {
  return [size](double /*h*/) { return size; };
}

struct Convergence {
  double order;
  double spacing;
  double error;
};

/// The order at the finest spacing where rounding, which grows as 1/h^`rounding_power`, leaves the
/// error three digits. The two spacings are close, for a high order has few to choose from.
Convergence converge(const ErrorAt& error_at, const SizeAt& size_at, int rounding_power = 0) {
  const auto finite_error = [&](double h, double size) {
    const double error = error_at(h, size);
    if (error == infinity) {
      throw std::runtime_error(
          fmt::format("a result is not finite on smooth data of size {:.1g}, h = {:.2g}", size, h));
    }
    return error;
  };
  const double ratio = std::exp2(0.25);
  double h = 0.5;
  while (h > 0x1p-12 && finite_error(h / ratio, size_at(h / ratio)) >
                            1e-13 / std::pow(h / ratio, rounding_power)) {
    h /= ratio;
  }
  const double fine = finite_error(h, size_at(h));
  return {2 * std::log2(finite_error(h * sqr(ratio), size_at(h)) / fine), h, fine};
}

/// With a fixed ε, the weights tend to the linear ones as h → 0, whatever the indicators are. On
/// large data they do not. Schemes such as WENO-ZQ also compare their indicators with 1, and lose
/// order by design on huge data, so the second measurement keeps h² φ_xx at a few hundredths.
Convergence converge_without_epsilon(const ErrorAt& error_at, int needed, int rounding_power) {
  const Convergence on_huge = converge(error_at, always(huge), rounding_power);
  if (on_huge.order >= needed - slack) {
    return on_huge;
  }
  const Convergence on_large = converge(
      error_at, [](double h) { return 0.02 / (h * h); }, rounding_power);
  return on_large.order > on_huge.order ? on_large : on_huge;
}

Finding judge_order(const ErrorAt& error_at, int rounding_power, const char* what, int needed,
                    const char* source) {
  const auto holds = [&](const Convergence& found) { return found.order >= needed - slack; };
  const Convergence bare = converge_without_epsilon(error_at, needed, rounding_power);
  Convergence found = converge(error_at, always(1), rounding_power);
  std::string remark;
  if (holds(found) && !holds(bare)) {
    remark = fmt::format(
        ", where ε is negligible. It is {:.2f} once ε outweighs the smoothness indicators, so the "
        "mistake is in them or in the nonlinear weights",
        found.order);
    found = bare;
  } else if (!holds(found) && holds(bare) &&
             holds(converge(error_at, always(tiny), rounding_power))) {
    // As the indicators fall below ε, the error changes its constant and shows no clear order.
    remark = ", where ε is negligible";
    found = bare;
  } else if (holds(found)) {
    remark = fmt::format("; {:.2f} where ε is negligible", bare.order);
  }
  return {
      holds(found) ? Status::pass : Status::fail,
      fmt::format("{}{:.2f} measured, {} {} (error {:.1e} at h = {:.2g}){}", what, found.order,
                  needed, source, found.error, found.spacing, remark),
      {{"measured", found.order}, {"expected", needed}, {"measured_without_epsilon", bare.order}}};
}

/// Within one cell of an inflection.
ErrorAt error_at_inflection(const GridReconstructor& scheme) {
  return [&scheme](double h, double size) {
    double largest = 0;
    for (int quarters = -4; quarters <= 4; ++quarters) {
      largest = max(largest, slope_error(scheme, inflected, h * quarters / 4, h, size));
    }
    return largest;
  };
}

/// The highest degree up to which polynomials of this size are differentiated exactly.
int exact_degree(const GridReconstructor& scheme, double size) {
  const int most = 4 * scheme.traits().halo + 2;
  for (int n = 1; n <= most; ++n) {
    const Curve power{[n](long double x) { return std::pow(x, n); },
                      [n](long double x) { return n * std::pow(x, n - 1); }};
    // The stencil spans about [−1, 1], so the data are of size 1 whatever the degree.
    for (const double x : {-0.37, 0.05, 0.21}) {
      if (slope_error(scheme, power, x, 1.0 / scheme.traits().halo, size) > 1e-11 * n) {
        return n - 1;
      }
    }
  }
  return most;
}

/// The error in ∂u/∂y and ∂v/∂x for φ = f(x + y/2) + f(y − x/3), on cells that are not square.
double mixed_error(const GridReconstructor& scheme, double h, double size) {
  constexpr int reach = 16, width = 2 * reach + 1 + padding;
  const double hy = 0.8 * h;
  Numbers phi, u, v;
  for (int n = 0; n < (2 * reach + 1) * width; ++n) {
    const int i = n / width - reach, j = n % width - reach;
    const long double x = static_cast<long double>(h) * i, y = static_cast<long double>(hy) * j;
    const long double a = x + y / 2, b = y - x / 3;
    phi.push_back(static_cast<double>(size * (generic.value(a) + generic.value(b) - 4)));
    u.push_back(static_cast<double>(size * (generic.first(a) - generic.first(b) / 3)));
    v.push_back(static_cast<double>(size * (generic.first(a) / 2 + generic.first(b))));
  }
  constexpr int centre = reach * width + reach;
  std::array<double, 1 + padding> u_y{}, v_x{};
  scheme.blame([&] {
    scheme.reconstruct_mixed({1, &phi[centre], &u[centre], &v[centre], width, 1, h, hy}, u_y.data(),
                             v_x.data());
  });
  const auto exact = static_cast<double>(generic.second(0) / 6);
  return worse(worse(0, u_y[0] / size - exact), v_x[0] / size - exact);
}

}  // namespace

Finding polynomial_exactness(const GridReconstructor& scheme) {
  const int degree = exact_degree(scheme, 1);
  Finding finding{Status::pass, fmt::format("exact to degree {}", degree), {{"degree", degree}}};
  if (degree == 0) {
    const Curve straight{[](long double x) { return x; }, [](long double) { return 1; }};
    const double error = slope_error(scheme, straight, 0, 0.125);
    finding.status = Status::fail;
    finding.message =
        error < infinity
            ? fmt::format("off by {:.1e} on φ = x: the coefficients of a stencil must sum to 1",
                          error)
            : "not finite on φ = x";
    return finding;
  }
  if (has_linear_limit(scheme)) {
    const int linear = exact_degree(scheme, tiny);
    finding.figures.emplace_back("linear_degree", linear);
    if (linear != degree) {
      finding.message += fmt::format(", and with its linear weights to degree {}", linear);
    }
    if (const int order = scheme.traits().order; linear < order) {
      finding.status = Status::fail;
      finding.message += fmt::format(
          "; order {0} needs degree {0}, so a coefficient, a linear "
          "weight or the declared order is wrong",
          order);
    }
  }
  return finding;
}

Finding smooth_order(const GridReconstructor& scheme) {
  const auto error = [&](double h, double size) {
    double largest = max(slope_error(scheme, generic, -0.6, h, size),
                         slope_error(scheme, generic, 0.5, h, size));
    for (int quadrant = 0; quadrant < 4; ++quadrant) {
      largest = max(largest, slope_error(scheme, bent_wave(0.7 + quadrant * pi / 2), 0, h, size));
    }
    return largest;
  };
  return judge_order(error, 0, "", scheme.traits().order, "declared");
}

double order_at_inflections(const GridReconstructor& scheme) {
  return converge_without_epsilon(error_at_inflection(scheme), scheme.traits().order, 0).order;
}

Finding critical_point_order(const GridReconstructor& scheme) {
  const double usual = converge(error_at_inflection(scheme), always(1)).order;
  const double large = converge(error_at_inflection(scheme), always(huge)).order;
  return {min(usual, large) >= scheme.traits().order - slack ? Status::pass : Status::warn,
          fmt::format("order {:.1f} where φ_xx = 0, and {:.1f} on data 1e12 times larger, where ε "
                      "cannot help",
                      usual, large),
          {{"measured", usual}, {"measured_on_large_data", large}}};
}

Finding second_derivative_order(const GridReconstructor& scheme) {
  const auto error = [&](double h, double size) {
    const Sides found = Line::sample(generic, 0.5, h, 1).transformed(size).reconstruct(scheme);
    const auto exact = static_cast<double>(generic.second(0.5));
    return worse(worse(0, found.second_minus[0] / size - exact),
                 found.second_plus[0] / size - exact);
  };
  return judge_order(error, 1, "order ", scheme.traits().order - 1, "needed");
}

Finding mixed_derivative_order(const GridReconstructor& scheme) {
  const auto error = [&](double h, double size) { return mixed_error(scheme, h, size); };
  return judge_order(error, 1, "order ", scheme.traits().order - 1, "needed");
}

}  // namespace hjlab::check

#include "hjlab/interpolation.hpp"

#include "lagrange.hpp"

namespace hjlab {
namespace {

using lagrange::Stencil;
using LineValues = std::array<double, lagrange::widest>;

constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

/// In spacings from the first point.
double place_of(const Interpolation& on, const Position& x, int axis) {
  const double place = (x[axis] - on.grid.origin[axis]) / on.grid.spacing[axis];
  const double point = std::nearbyint(place);
  const double snapped = abs(place - point) <= on.rounding(axis) ? point : place;
  const auto count = static_cast<double>(on.grid.shape[axis]);
  return on.is_periodic[axis] && abs(snapped) >= count ? std::fmod(snapped, count) : snapped;
}

/// The nodes along each axis that count at one place.
struct Neighbourhood {
  /// `width(axis, is_on_node)` is the number of nodes that are wanted.
  Neighbourhood(const Interpolation& on, const Position& x, const auto& width)
      : dimension(on.grid.dimension) {
    std::ptrdiff_t stride = 1;
    for (int axis = dimension - 1; axis >= 0; --axis) {
      const auto count = static_cast<std::ptrdiff_t>(on.grid.shape[axis]);
      place[axis] = place_of(on, x, axis);
      is_finite = is_finite && abs(place[axis]) < 0x1p62;
      const auto below = static_cast<std::ptrdiff_t>(is_finite ? floor(place[axis]) : 0);
      const bool exists = on.is_periodic[axis] || (below >= 0 && below < count);
      const int wanted = width(axis, exists && place[axis] == static_cast<double>(below));
      stencils[axis] = {below - (wanted - 1) / 2, wanted, count, stride, on.is_periodic[axis]};
      stride *= count;
    }
  }

  /// Applies `along(axis, values on the stencil)` to each axis in turn, from the last.
  template <int Axis = 0>
  double reduce(const double* values, const auto& along) const {
    if constexpr (Axis < max_dimension) {
      if (Axis < dimension) {
        const Stencil& stencil = stencils[Axis];
        LineValues line{};
        for (int k = 0; k < stencil.width; ++k) {
          const double* slice = values + stencil.offsets[k];
          line[k] = Axis + 1 == dimension ? *slice : reduce<Axis + 1>(slice, along);
        }
        return stencil.width == 1 ? line[0] : along(Axis, line);
      }
    }
    return *values;
  }

  int dimension;
  bool is_finite = true;
  PerAxis<double> place{};
  PerAxis<Stencil> stencils;
};

/// The polynomial's value, or its derivative in index coordinates if `differentiated` is an axis.
double polynomial(const Neighbourhood& near, std::span<const double> values, int differentiated) {
  PerAxis<LineValues> weights;
  for (int axis = 0; axis < near.dimension; ++axis) {
    const lagrange::Basis<double> basis(near.stencils[axis], near.place[axis]);
    std::copy_n((axis == differentiated ? basis.slope : basis.value).begin(),
                near.stencils[axis].width, weights[axis].begin());
  }
  const auto along = [&](int axis, const LineValues& line) {
    // Summing differences keeps a constant exactly, and a straight line between its ends.
    const int width = near.stencils[axis].width;
    const double middle = line[(width - 1) / 2], base = std::isfinite(middle) ? middle : 0;
    double sum = 0;
    for (int k = 0; k < width; ++k) {
      sum += weights[axis][k] * (line[k] - base);
    }
    return axis == differentiated ? sum : base + sum;
  };
  return near.is_finite ? near.reduce(values.data(), along) : not_a_number;
}

/// At the fraction s of the way from φ[j] to φ[j + 1]. Of the three cubics through both, those
/// that lie within the first `count` values take part.
template <class T, std::size_t Size>
T weno(const std::array<T, Size>& phi, int count, int j, T s, double h) {
  const auto d = [&](int i) { return phi[i - 1] - 2 * phi[i] + phi[i + 1]; };
  T sum = 0, weights = 0;
  // A and B are the cubic's second differences at the two ends of the cell.
  const auto add_cubic = [&](T linear_weight, T A, T B) {
    const T beta = ((A * A + A * B + B * B) / 3 + sqr(B - A)) / (h * h);
    const T weight = linear_weight / sqr(1e-6 + beta);
    sum += weight * ((2 - s) * A + (1 + s) * B);
    weights += weight;
  };
  if (j >= 2) {
    add_cubic((2 - s) * (3 - s), d(j), 2 * d(j) - d(j - 1));
  }
  if (j >= 1 && j + 2 < count) {
    add_cubic(2 * (2 + s) * (3 - s), d(j), d(j + 1));
  }
  if (j + 3 < count) {
    add_cubic((2 + s) * (1 + s), 2 * d(j + 1) - d(j + 2), d(j + 1));
  }
  const T bend = select(weights > 0, sum / weights, T(0));
  return phi[j] + s * (phi[j + 1] - phi[j]) - s * (1 - s) * bend / 6;
}

/// Six nodes along each axis, centred on the cell of each of a vector's points.
struct CentredStencils {
  static constexpr int width = 6;

  CentredStencils(const Interpolation& on, const Fields& x, std::size_t first) : grid(on.grid) {
    double stride = 1;
    for (int axis = grid.dimension - 1; axis >= 0; --axis) {
      const auto count = static_cast<double>(grid.shape[axis]);
      const Real place = (x[axis].load(first) - grid.origin[axis]) / Real(grid.spacing[axis]);
      const Real below = floor(place);
      fraction[axis] = place - below;
      const Mask is_inside =
          on.is_periodic[axis] ? abs(place) < 0x1p40 : below >= 2 && below + 3 < count;
      fits = fits && is_inside;
      Real node = below - 2;
      node = select(is_inside, node - count * floor((node + 0.5) / count), 0);
      for (Mask::Lanes& offset : offsets[axis]) {
        offset = __builtin_convertvector((node * stride).lanes, Mask::Lanes);
        node = select(node + 1 < count, node + 1, 0);
      }
      stride *= count;
    }
  }

  template <int Axis = 0>
  Real reduce(const double* values, Mask::Lanes corner) const {
    if constexpr (Axis < max_dimension) {
      std::array<Real, width> line;
      for (int k = 0; k < width; ++k) {
        const Mask::Lanes at = corner + offsets[Axis][k];
        line[k] = Axis + 1 < grid.dimension
                      ? reduce<Axis + 1>(values, at)
                      : gathered(values, at, std::make_index_sequence<vector_width>());
      }
      return weno(line, width, 2, fraction[Axis], grid.spacing[Axis]);
    }
    return 0;
  }

  template <std::size_t... Lane>
  static Real gathered(const double* values, Mask::Lanes at, std::index_sequence<Lane...> /*all*/) {
    return Real(Real::Lanes{values[at[Lane]]...});
  }

  const Layout& grid;
  /// Whether a point's nodes all exist.
  Mask fits = Real(0) == 0;
  PerAxis<Real> fraction;
  Mask::Lanes offsets[max_dimension][width];
};

}  // namespace

Interpolation Interpolation::on(const Layout& grid, const Setup& setup) {
  Interpolation between{grid};
  for (int axis = 0; axis < setup.dimension(); ++axis) {
    between.is_periodic[axis] = setup.axes[axis].boundary == Boundary::periodic;
  }
  return between;
}

double Interpolation::value(std::span<const double> values, const Position& x, int degree) const {
  const auto width = [=](int /*axis*/, bool is_on_node) { return is_on_node ? 1 : degree + 1; };
  const double found = polynomial({*this, x, width}, values, -1);
  // Beside a wall, where φ is infinite, only the nodes round the point can count.
  return std::isfinite(found) || degree == 1 ? found : value(values, x, 1);
}

double Interpolation::slope(std::span<const double> values, const Position& x, int axis,
                            int degree) const {
  const auto width = [=](int other, bool is_on_node) {
    return other == axis ? degree + 1 : (is_on_node ? 1 : 2);
  };
  return grid.shape[axis] < 2 ? 0
                              : polynomial({*this, x, width}, values, axis) / grid.spacing[axis];
}

double Interpolation::non_oscillatory(std::span<const double> values, const Position& x) const {
  const Position inside = clamped(x);
  const Neighbourhood near(*this, inside,
                           [](int /*axis*/, bool is_on_node) { return is_on_node ? 1 : 6; });
  const auto along = [&](int axis, const LineValues& line) {
    const Stencil& stencil = near.stencils[axis];
    const double below = floor(near.place[axis]);
    return weno(line, stencil.width, static_cast<int>(below - static_cast<double>(stencil.first)),
                near.place[axis] - below, grid.spacing[axis]);
  };
  const double found = near.is_finite ? near.reduce(values.data(), along) : not_a_number;
  return std::isfinite(found) ? found : value(values, inside, 1);
}

void Interpolation::non_oscillatory(std::span<const double> values, const Fields& x,
                                    std::size_t count, double* out) const {
  for (std::size_t first = 0; first < count; first += vector_width) {
    const CentredStencils near(*this, x, first);
    const Real found = near.reduce(values.data(), Mask::Lanes{});
    for (std::size_t n = first; n < std::min(first + vector_width, count); ++n) {
      out[n] = found[n - first];
      if (near.fits.lanes[n - first] == 0 || !std::isfinite(out[n])) {
        Position place{};
        std::ranges::transform(x, place.begin(), [n](Field along) { return along[n]; });
        out[n] = non_oscillatory(values, place);
      }
    }
  }
}

Position Interpolation::clamped(Position x) const {
  for (int axis = 0; axis < grid.dimension; ++axis) {
    const double first = grid.origin[axis];
    const double last = first + static_cast<double>(grid.shape[axis] - 1) * grid.spacing[axis];
    x[axis] = is_periodic[axis] ? x[axis] : std::clamp(x[axis], first, last);
  }
  return x;
}

double Interpolation::rounding(int axis) const {
  const double farthest =
      abs(grid.origin[axis]) / grid.spacing[axis] + static_cast<double>(grid.shape[axis]);
  return max(1e-11, 4e-15 * farthest);
}

}  // namespace hjlab

// Tensor-product Lagrange polynomials on a uniform grid, at one place (double) or several (Real).
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

namespace hjlab::lagrange {

inline constexpr int widest = 7;

/// Consecutive nodes along one axis.
struct Stencil {
  Stencil() = default;
  /// It wraps round a periodic axis. On any other it is shifted inwards, and shortened if need be.
  Stencil(std::ptrdiff_t from, int count, std::ptrdiff_t extent, std::ptrdiff_t stride,
          bool is_periodic)
      : width(is_periodic ? count : static_cast<int>(std::min<std::ptrdiff_t>(count, extent))),
        first(is_periodic ? from : std::clamp<std::ptrdiff_t>(from, 0, extent - width)) {
    for (int k = 0; k < width; ++k) {
      const std::ptrdiff_t index = first + k;
      const bool wraps = index < 0 || index >= extent;
      offsets[k] = (wraps ? (index % extent + extent) % extent : index) * stride;
    }
  }

  int width = 0;
  std::ptrdiff_t first = 0;
  std::array<std::ptrdiff_t, widest> offsets;
};

/// The polynomials of a stencil's nodes at a place in index coordinates, with two derivatives.
template <class T>
struct Basis {
  Basis() = default;
  Basis(const Stencil& stencil, T place) {
    constexpr std::array<double, widest> factorial{1, 1, 2, 6, 24, 120, 720};
    const int last = stencil.width - 1;
    const T x = place - static_cast<double>(stencil.first);
    for (int k = 0; k <= last; ++k) {
      T product = ((last - k) % 2 == 0 ? 1 : -1) / (factorial[k] * factorial[last - k]);
      T first = 0, second = 0;
      for (int other = 0; other <= last; ++other) {
        if (other != k) {
          const T factor = x - static_cast<double>(other);
          second = second * factor + 2 * first;
          first = first * factor + product;
          product *= factor;
        }
      }
      value[k] = product;
      slope[k] = first;
      curvature[k] = second;
    }
  }

  std::array<T, widest> value, slope, curvature;
};

/// A function's value and first two derivatives, in index coordinates.
template <class T, int Dimension>
struct Jet {
  T value{};
  std::array<T, Dimension> gradient{};
  /// The lower triangle.
  std::array<std::array<T, Dimension>, Dimension> hessian{};
};

/// Interpolates along the first `Axes` axes.
template <int Axes, class T>
inline Jet<T, Axes> jet(const Stencil* stencils, const Basis<T>* bases, const double* values) {
  Jet<T, Axes> sum;
  if constexpr (Axes == 0) {
    sum.value = *values;
  } else {
    constexpr int last = Axes - 1;
    const Basis<T>& basis = bases[last];
    for (int k = 0; k < stencils[last].width; ++k) {
      const Jet<T, last> slice = jet<last>(stencils, bases, values + stencils[last].offsets[k]);
      sum.value += basis.value[k] * slice.value;
      sum.gradient[last] += basis.slope[k] * slice.value;
      sum.hessian[last][last] += basis.curvature[k] * slice.value;
      for (int i = 0; i < last; ++i) {
        sum.gradient[i] += basis.value[k] * slice.gradient[i];
        sum.hessian[last][i] += basis.slope[k] * slice.gradient[i];
        for (int j = 0; j <= i; ++j) {
          sum.hessian[i][j] += basis.value[k] * slice.hessian[i][j];
        }
      }
    }
  }
  return sum;
}

}  // namespace hjlab::lagrange

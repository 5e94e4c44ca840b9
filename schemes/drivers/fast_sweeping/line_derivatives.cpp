#include "line_derivatives.hpp"

namespace hjlab::sweeping {

void LineDerivatives::reconstruct(int axis, std::span<const Line> group, const Numbers& values) {
  const std::ptrdiff_t n = nodes_.shape[axis], stride = nodes_.stride[axis], halo = traits_.halo;
  slopes_.resize((n + 2 * halo) * width + padding);
  minus_.resize((n + 1) * width + padding);
  plus_.resize(minus_.size());
  // The slopes from node i to node i + 1.
  const auto slope = [&](std::ptrdiff_t i) { return &slopes_[(i + halo) * width]; };
  const double factor = 1 / (nodes_.spacing[axis] * slope_unit_);
  const auto difference = [&](std::ptrdiff_t i, std::ptrdiff_t from, std::ptrdiff_t to) {
    double* out = slope(i);
    for (std::size_t lane = 0; lane < group.size(); ++lane) {
      const double* line = &values[group[lane].first];
      out[lane] = factor * (line[to * stride] - line[from * stride]);
    }
  };
  // φ is continued past a face with degree 4 at most: degree 5 has a growing mode at inflow.
  constexpr std::array<std::array<double, 4>, 5> continuation{
      {{}, {1}, {2, -1}, {3, -3, 1}, {4, -6, 4, -1}}};
  const auto degree = std::min<std::ptrdiff_t>({traits_.order, 4, n - 1});
  const auto ghost = [&](std::ptrdiff_t i, int inwards) {
    if (nodes_.is_periodic[axis]) {
      const std::ptrdiff_t from = (i % n + n) % n;
      return difference(i, from, (from + 1) % n);
    }
    if (faces_ == Faces::mirrored && nodes_.reflects[axis][inwards < 0 ? 1 : 0]) {
      // Nodes j and `twice_face` − j are each other's images.
      const std::ptrdiff_t twice_face =
          (inwards < 0 ? 2 * (n - 1) : 0) - (nodes_.is_cell_centred ? inwards : 0);
      const auto image = [&](std::ptrdiff_t j) { return j >= 0 && j < n ? j : twice_face - j; };
      return difference(i, image(i), image(i + 1));
    }
    for (std::size_t lane = 0; lane < width; ++lane) {
      double sum = 0;
      for (std::ptrdiff_t k = 0; k < degree; ++k) {
        sum += continuation[degree][k] * slope(i + (k + 1) * inwards)[lane];
      }
      slope(i)[lane] = sum;
    }
  };
  for (std::ptrdiff_t i = 0; i + 1 < n; ++i) {
    difference(i, i, i + 1);
  }
  for (std::ptrdiff_t k = 0; k < halo; ++k) {
    ghost(-1 - k, 1);
    ghost(n - 1 + k, -1);
  }
  scheme_.blame([&] {
    scheme_.reconstruct({.along = static_cast<std::size_t>(n),
                         .inner = width,
                         .spacing = nodes_.spacing[axis] / length_unit_,
                         .slopes = slopes_.data(),
                         .minus = minus_.data(),
                         .plus = plus_.data()});
  });
}

}  // namespace hjlab::sweeping

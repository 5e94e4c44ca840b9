// HermiteScheme: a grid scheme that evolves u = ∇φ beside φ.
//
//     struct Mine : HermiteScheme<Mine> {
//       static constexpr int order = 5, halo = 2;
//       Real derivative(Slopes v, Stencil u) const;         // φ_x⁻ at x_i
//       Real second_derivative(Slopes v, Stencil u) const;  // h φ_xx⁻ at x_i
//       Mixed mixed(const Plane& f) const;                  // ∂u/∂y and ∂v/∂x
//     };
//
// v[k] is the slope of φ over [x_{i+k−1}, x_{i+k}], for k from 1 − halo to halo, and u[k] is the
// derivative at x_{i+k}, for |k| ≤ halo. The right-biased values come from the mirrored data.
#pragma once

#include "hjlab/slope_scheme.hpp"

namespace hjlab {

/// φ and its gradient (u, v) at (x + i hx, y + j hy), for |i|, |j| ≤ halo.
class Plane {
 public:
  Plane(const PlaneRow& row, std::size_t point) : row_(row), point_(point) {}

  Real phi(int i, int j) const { return at(row_.phi, i, j); }
  Real u(int i, int j) const { return at(row_.u, i, j); }
  Real v(int i, int j) const { return at(row_.v, i, j); }
  double hx() const { return row_.hx; }
  double hy() const { return row_.hy; }

  /// The same data with x and y exchanged.
  Plane transposed() const {
    return {{row_.count, row_.phi, row_.v, row_.u, row_.y_stride, row_.x_stride, row_.hy, row_.hx},
            point_};
  }

 private:
  Real at(const double* field, int i, int j) const {
    return Real::load(field + point_ + i * row_.x_stride + j * row_.y_stride);
  }

  PlaneRow row_;
  std::size_t point_;
};

struct Mixed {
  Real u_y;
  Real v_x;
};

/// h times the fourth-order central derivative of f(k) at k = 0.
inline Real central_difference(const auto& f) { return (8 * (f(1) - f(-1)) - (f(2) - f(-2))) / 12; }

template <class Author>
class HermiteScheme : public GridReconstructor {
 public:
  ReconstructorTraits traits() const override {
    return {.order = Author::order, .halo = Author::halo, .hermite = true};
  }

  void reconstruct(const Tile& tile) const override {
    const auto& formulas = by_spacing_.of(author(), tile.spacing);
    const std::size_t line = tile.along * tile.inner;
    for (std::size_t o = 0; o < tile.outer; ++o) {
      const double* v = tile.slopes + o * (line + (2 * Author::halo - 1) * tile.inner) +
                        (Author::halo - 1) * tile.inner;
      const double* u =
          tile.derivatives + o * (line + 2 * Author::halo * tile.inner) + Author::halo * tile.inner;
      both_sides(formulas, tile, v, u, o * line, tile.minus + o * line, tile.plus + o * line,
                 tile.second_minus + o * line, tile.second_plus + o * line);
    }
  }

  [[gnu::flatten]] void reconstruct_mixed(const PlaneRow& row, double* __restrict u_y,
                                          double* __restrict v_x) const override {
    PlaneRow local = row;
    const auto loop = [&] {
      for (std::size_t i = 0; i < local.count; i += vector_width) {
        Mixed mixed = author().mixed(Plane(local, i));
        mixed.u_y.store(u_y + i);
        mixed.v_x.store(v_x + i);
      }
    };
    // Compiled twice: along the last axis, neighbours need no address of their own.
    if (local.y_stride == 1) {
      local.y_stride = 1;
      loop();
    } else {
      loop();
    }
  }

  std::vector<Published> published() const override {
    return hjlab::detail::published_by<Author>();
  }

  void publish(const Tile& tile, int which) const override {
    const auto on_side = [&](std::size_t o, std::size_t i, bool is_left, auto formula) {
      const std::size_t first =
          (o * (tile.along + 2 * Author::halo) + Author::halo) * tile.inner + i;
      const double* v = tile.slopes + first - (o + (is_left ? 1 : 0)) * tile.inner;
      const auto stride = (is_left ? 1 : -1) * static_cast<std::ptrdiff_t>(tile.inner);
      return formula(Slopes(v, stride, tile.spacing),
                     Stencil(tile.derivatives + first, stride, tile.spacing));
    };
    hjlab::detail::publish<Author>(by_spacing_.of(author(), tile.spacing), tile, which, on_side);
  }

 private:
  const Author& author() const { return static_cast<const Author&>(*this); }

  template <class Formulas>
  HJLAB_SCHEME_LOOP static void both_sides(const Formulas& formulas, const Tile& tile,
                                           const double* slopes, const double* derivatives,
                                           std::size_t first, double* __restrict minus,
                                           double* __restrict plus, double* __restrict second_minus,
                                           double* __restrict second_plus) {
    const auto stride = static_cast<std::ptrdiff_t>(tile.inner);
    const double spacing = tile.spacing;
    const Lookahead lookahead = tile.lookahead;
    for (std::size_t i = 0, count = tile.along * tile.inner; i < count; i += vector_width) {
      lookahead.fetch_components(first + i);
      Slopes v(slopes + i, stride, spacing), v_image(slopes + stride + i, -stride, spacing);
      Stencil u(derivatives + i, stride, spacing), u_image(derivatives + i, -stride, spacing);
      Real left = formulas.derivative(v, u), right = formulas.derivative(v_image, u_image);
      // Mirroring keeps the first derivative and changes the sign of the second.
      Real second_left = formulas.second_derivative(v, u) / spacing;
      Real second_right = formulas.second_derivative(v_image, u_image) / -spacing;
      left.store(minus + i);
      right.store(plus + i);
      second_left.store(second_minus + i);
      second_right.store(second_plus + i);
    }
  }

  hjlab::detail::FormulasBySpacing by_spacing_;
};

}  // namespace hjlab

// SlopeScheme: write the left-biased derivative once, and get both sides over whole tiles.
//
//     struct Mine : SlopeScheme<Mine> {
//       static constexpr int order = 5, halo = 3;
//       Real derivative(Slopes v) const;
//     };
//
// v[k] is the slope of φ over an interval. v[0] belongs to [x_{i−1}, x_i], k runs from 1 − halo to
// halo − 1, and the result is φ_x⁻ at x_i. The same formula on the mirrored data gives φ_x⁺ at
// x_{i−1}.
//
// Both ends of an interval therefore see the same smoothness. A scheme saves half of that work with
//
//       auto smoothness(Slopes v) const;               // a std::array of Reals
//       Real derivative(Slopes v, auto smoothness) const;
//
// if mirroring the data reverses the array, as it does when stencils are listed left to right.
//
// If its coefficients depend on h, a scheme or a HermiteScheme can work them out once for each h:
//
//       Formulas for_spacing(double h) const;
//
// Formulas is any struct. It holds the coefficients, and has in the scheme's place the member
// functions that take Slopes.
//
// Either can show its work in the outputs:
//
//       static constexpr std::array field_names{"omega_0", "omega_1"};
//       auto fields(Slopes v) const;  // that many Reals, for φ_x⁻
//       static constexpr std::array count_names{"troubled"};
//       auto counts(Slopes v) const;  // that many Masks; a point counts if either side does
#pragma once

#include <array>
#include <map>
#include <mutex>

#include "hjlab/reconstructor.hpp"

// For a loop over a scheme's formula. It is compiled once, so that a point rounds alike wherever it
// lies in a tile. Its long chains of dependent operations run up to a fifth faster when GCC
// interleaves those of two iterations.
#if defined(__clang__)
#define HJLAB_SCHEME_LOOP [[gnu::noinline, gnu::flatten]]
#else
#define HJLAB_SCHEME_LOOP        \
  [[gnu::noinline, gnu::flatten, \
    gnu::optimize("schedule-insns", "sched-pressure", "web", "rename-registers")]]
#endif

namespace hjlab {

/// Values along an axis, indexed from a centre.
class Stencil {
 public:
  Stencil(const double* centre, std::ptrdiff_t stride, double spacing)
      : centre_(centre), stride_(stride), spacing_(spacing) {}

  Real operator[](int k) const {
    return is_mirrored_ ? -Real::load(centre_ - k * stride_) : Real::load(centre_ + k * stride_);
  }
  double spacing() const { return spacing_; }
  bool is_mirrored() const { return is_mirrored_; }
  /// For the stencil algebra, which mirrors its formulas in place of the data.
  [[gnu::always_inline]] Real::Lanes unmirrored(int k) const {
    Real::Lanes lanes;
    __builtin_memcpy(&lanes, centre_ + k * stride_, sizeof lanes);
    return lanes;
  }

  /// The slopes of φ(−x): reversed, and of the opposite sign.
  Stencil mirrored() const {
    Stencil image = *this;
    image.is_mirrored_ = !is_mirrored_;
    return image;
  }

 private:
  const double* centre_;
  std::ptrdiff_t stride_;
  double spacing_;
  bool is_mirrored_ = false;
};

using Slopes = Stencil;

/// Σ weights·values / Σ weights, with one division.
template <std::size_t N>
Real blend(const Real (&weights)[N], const Real (&values)[N]) {
  Real total = weights[0];
  Real change = 0;
  for (std::size_t s = 1; s < N; ++s) {
    total += weights[s];
    change += weights[s] * (values[s] - values[0]);
  }
  return values[0] + quotient(change, total);
}

/// Numbers in the ratio 1/a : 1/b : 1/c, without dividing. Inputs must lie within 1e±150.
inline std::array<Real, 3> reciprocal_ratio(Real a, Real b, Real c) {
  return {b * c, a * c, a * b};
}

namespace detail {

/// What has a scheme's formulas on a spacing: the result of its for_spacing(), or else itself.
class FormulasBySpacing {
 public:
  template <class Author>
  const auto& of(const Author& author, [[maybe_unused]] double spacing) const {
    if constexpr (requires { &Author::for_spacing; }) {
      using Formulas = decltype(author.for_spacing(spacing));
      const std::scoped_lock lock(mutex_);
      std::shared_ptr<const void>& known = known_[spacing];
      if (!known) {
        known = std::make_shared<Formulas>(author.for_spacing(spacing));
      }
      return *static_cast<const Formulas*>(known.get());
    } else {
      return author;
    }
  }

 private:
  mutable std::mutex mutex_;
  mutable std::map<double, std::shared_ptr<const void>> known_;
};

template <class Author>
std::vector<Published> published_by() {
  std::vector<Published> all;
  if constexpr (requires { Author::field_names; }) {
    for (const char* name : Author::field_names) {
      all.push_back({name, false});
    }
  }
  if constexpr (requires { Author::count_names; }) {
    for (const char* name : Author::count_names) {
      all.push_back({name, true});
    }
  }
  return all;
}

/// `on_side(line, point, is_left, formula)` calls `formula` with the stencils of that side.
template <class Author, class OnSide>
void publish([[maybe_unused]] const auto& author, const Tile& tile, std::size_t which,
             OnSide on_side) {
  const std::size_t line = tile.along * tile.inner;
  const auto write = [&](auto value) {
    for (std::size_t o = 0; o < tile.outer; ++o) {
      for (std::size_t i = 0; i < line; i += vector_width) {
        value(o, i).store(tile.minus + o * line + i);
      }
    }
  };
  if constexpr (requires { Author::field_names; }) {
    if (which < Author::field_names.size()) {
      const auto field = [&](auto... data) -> Real { return author.fields(data...)[which]; };
      return write([&](auto o, auto i) { return on_side(o, i, true, field); });
    }
    which -= Author::field_names.size();
  }
  if constexpr (requires { Author::count_names; }) {
    const auto count = [&](auto... data) { return select(author.counts(data...)[which], 1, 0); };
    write([&](auto o, auto i) {
      return max(on_side(o, i, true, count), on_side(o, i, false, count));
    });
  }
  static_cast<void>(write);
}

}  // namespace detail

template <class Author>
class SlopeScheme : public GridReconstructor {
 public:
  ReconstructorTraits traits() const override {
    return {.order = Author::order, .halo = Author::halo};
  }

  void reconstruct(const Tile& tile) const override {
    intervals(formulas_on(tile), tile, tile.minus, tile.plus);
  }

  std::vector<Published> published() const override {
    return hjlab::detail::published_by<Author>();
  }

  void publish(const Tile& tile, int which) const override {
    const auto stride = static_cast<std::ptrdiff_t>(tile.inner);
    const auto on_side = [&](std::size_t o, std::size_t i, bool is_left, auto formula) {
      const double* v = tile.slopes +
                        (o * (tile.along + 2 * Author::halo - 1) + Author::halo - 1) * tile.inner +
                        i;
      return formula(is_left ? Slopes(v, stride, tile.spacing)
                             : Slopes(v + stride, stride, tile.spacing).mirrored());
    };
    hjlab::detail::publish<Author>(formulas_on(tile), tile, which, on_side);
  }

 private:
  const auto& formulas_on(const Tile& tile) const {
    return by_spacing_.of(static_cast<const Author&>(*this), tile.spacing);
  }

  template <class Formulas>
  HJLAB_SCHEME_LOOP static void intervals(const Formulas& author, const Tile& tile,
                                          double* __restrict minus, double* __restrict plus) {
    Tile local = tile;
    const std::size_t line = local.along * local.inner;
    const std::size_t slopes_per_line = line + (2 * Author::halo - 1) * local.inner;
    // Each line is its first interval, and then the rest. The first has its left end, and the last
    // its right end, outside the tile. Those results land where a later piece overwrites them.
    for (std::size_t piece = 0; piece < 2 * local.outer; ++piece) {
      const std::size_t first = piece / 2 * line, skipped = piece % 2 * local.inner;
      const double* slopes =
          local.slopes + piece / 2 * slopes_per_line + (Author::halo - 1) * local.inner + skipped;
      const std::size_t count = piece % 2 == 0 ? local.inner : line;
#pragma GCC unroll 2
      for (std::size_t i = 0; i < count; i += vector_width) {
        local.lookahead.fetch(first + i);
        both_ends(author, {slopes + i, static_cast<std::ptrdiff_t>(local.inner), local.spacing},
                  minus + first + skipped + i, plus + first + i);
      }
    }
  }

  /// `v` is not const: GCC 12 would keep a const struct in memory.
  static void both_ends(const auto& author, Slopes v, double* minus, double* plus) {
    Real left_biased;
    Real mirrored;
    if constexpr (requires { author.smoothness(v); }) {
      auto smoothness = author.smoothness(v);
      left_biased = author.derivative(v, smoothness);
      mirrored = author.derivative(v.mirrored(), reversed(smoothness));
    } else {
      left_biased = author.derivative(v);
      mirrored = author.derivative(v.mirrored());
    }
    left_biased.store(minus);
    (-mirrored).store(plus);
  }

  template <std::size_t N>
  static std::array<Real, N> reversed(const std::array<Real, N>& values) {
    std::array<Real, N> result;
    for (std::size_t s = 0; s < N; ++s) {
      result[s] = values[N - 1 - s];
    }
    return result;
  }

  hjlab::detail::FormulasBySpacing by_spacing_;
};

}  // namespace hjlab

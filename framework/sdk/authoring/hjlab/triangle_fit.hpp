// Polynomials fitted to the data of a patch of triangles.
//
// Lengths are in units of h = √(the target's area), from the target's barycentre, and a polynomial
// stands for (φ − φ_i) / h. Its gradient is therefore ∇φ itself, and no formula needs h.
#pragma once

#include <bit>
#include <cstdint>
#include <span>

#include "hjlab/polynomial.hpp"
#include "hjlab/triangle_reconstructor.hpp"

namespace hjlab {

inline constexpr int max_fit_degree = 5;

namespace detail {

inline constexpr std::size_t cache_line = 64;

/// What is kept for a mesh is read once a stage, in order, and from main memory. It is fetched as
/// non-temporal, so that it does not push the traces out of the cache.
inline void fetch_ahead_of(const void* kept) {
  __builtin_prefetch(static_cast<const char*>(kept) + 4096, 0, 0);
}

}  // namespace detail

/// One of the thirty numbers of a patch.
using Datum = int;
inline constexpr int patch_data = 3 * patch_size;
constexpr Datum phi_of(cells::Cell cell) { return 3 * cell; }
constexpr Datum u_of(cells::Cell cell) { return 3 * cell + 1; }
constexpr Datum v_of(cells::Cell cell) { return 3 * cell + 2; }

/// φ, ū and v̄ of each of the cells.
constexpr auto data_of(std::same_as<cells::Cell> auto... chosen) {
  std::array<Datum, 3 * sizeof...(chosen)> data{};
  std::size_t n = 0;
  for (const cells::Cell cell : {chosen...}) {
    for (const Datum datum : {phi_of(cell), u_of(cell), v_of(cell)}) {
      data[n++] = datum;
    }
  }
  return data;
}

/// The data of all cells but the target.
inline constexpr auto whole_patch = data_of(cells::i1, cells::i2, cells::i3, cells::ia, cells::ib,
                                            cells::ja, cells::jb, cells::ka, cells::kb);

/// The same data one edge further anticlockwise.
template <std::size_t Count>
constexpr std::array<Datum, Count> turned(std::array<Datum, Count> data) {
  using namespace cells;
  constexpr std::array<Cell, patch_size> next{i, i2, i3, i1, ja, jb, ka, kb, ia, ib};
  for (Datum& datum : data) {
    datum = phi_of(next[datum / 3]) + datum % 3;
  }
  return data;
}

/// A set of monomials.
using Terms = std::uint32_t;
constexpr Terms monomial(int x_power, int y_power) { return 1U << term_index(x_power, y_power); }
/// The monomials of degree `lowest` to `highest`.
constexpr Terms degrees(int lowest, int highest) {
  return monomial(highest + 1, 0) - monomial(lowest, 0);
}

/// The state on a patch.
struct PatchValues {
  /// ū and v̄ of the target.
  Vector2 gradient;
  /// Each datum, less that of the plane which the target's φ, ū and v̄ define.
  std::array<Real, patch_data> residuals;
  /// (range(ū)² + range(v̄)²) |Δ| / |Ω|: the size of roughness() on smooth data, to scale an ε by.
  /// In a stretched Frame, ranges and lengths are stretched with it.
  Real smooth_scale;
  const std::array<Vector2, patch_size>* centres;

  /// The state of φ − q, for a quadratic that matches the target's φ, ū and v̄.
  PatchValues without(const Polynomial<2>& q) const {
    PatchValues rest;
    rest.gradient = {0, 0};
    rest.smooth_scale = smooth_scale;
    rest.centres = centres;
    const Real xx = 2 * q.coefficient(2, 0), xy = q.coefficient(1, 1), yy = 2 * q.coefficient(0, 2);
    for (int cell = 0; cell < patch_size; ++cell) {
      const auto [x, y] = (*centres)[cell];
      const Real u = xx * x + xy * y, v = xy * x + yy * y;
      const Datum first = phi_of(static_cast<cells::Cell>(cell));
      rest.residuals[first] = residuals[first] - (u * x + v * y) / 2;
      rest.residuals[first + 1] = residuals[first + 1] - u;
      rest.residuals[first + 2] = residuals[first + 2] - v;
    }
    return rest;
  }
};

/// A Real kept in single precision.
class ShortReal {
 public:
  ShortReal() = default;
  ShortReal(Real value) : lanes_(__builtin_convertvector(value.lanes, Lanes)) {}
  operator Real() const {
    // GCC 12 converts the portable form in two halves.
#if HJLAB_VECTOR_WIDTH == 4 && !defined(__clang__)
    return Real(__builtin_ia32_cvtps2pd256(lanes_));
#elif HJLAB_VECTOR_WIDTH == 8 && !defined(__clang__)
    return Real(__builtin_ia32_cvtps2pd512_mask(lanes_, Real::Lanes{}, 0xff, 4));
#else
    return Real(__builtin_convertvector(lanes_, Real::Lanes));
#endif
  }

 private:
  using Lanes = float __attribute__((vector_size(4 * vector_width)));
  Lanes lanes_;
};

/// A change of coordinates that keeps areas: x = a ξ and y = b ξ + η / a.
struct Frame {
  Real a = 1;
  Real b = 0;
  Real per_a = 1;

  Vector2 point_into(const Vector2& p) const { return {per_a * p.x, a * p.y - b * p.x}; }
  Vector2 gradient_into(const Vector2& g) const { return {a * g.x + b * g.y, per_a * g.y}; }
  Vector2 gradient_out_of(const Vector2& g) const { return {per_a * g.x - b * g.y, a * g.y}; }
};

/// The geometry of a patch.
class Patch {
 public:
  /// Of the vector of cells that starts at `lane`. With `undo_stretch`, everything is in a frame in
  /// which the barycentres spread equally in all directions.
  Patch(const GroupGeometry& geometry, std::size_t lane, bool undo_stretch = false);
  Patch(const Patch&) = delete;
  Patch& operator=(const Patch&) = delete;

  Real h() const { return h_; }
  const Frame& frame() const { return frame_; }
  const Vector2& centre(int cell) const { return centres_[cell]; }
  const Vector2& gauss_point(int point) const { return gauss_points_[point]; }
  /// The mean over the target of a monomial of degree below `max_fit_degree`.
  Real moment(int x_power, int y_power) const { return moments_[term_index(x_power, y_power)]; }
  /// The state if φ were the monomial with this term_index().
  const PatchValues& values_of(int term) const { return monomials_[term]; }

  /// Writes, term by term, the rows that take the residuals of `data` to the coefficients of
  /// `terms`, and returns the condition number. See Fit.
  Real fit(Terms terms, std::span<const Datum> data, Real* rows) const;

 private:
  Real h_;
  Frame frame_;
  std::array<Vector2, patch_size> centres_;
  std::array<Vector2, gauss_points> gauss_points_;
  std::array<Real, term_count(max_fit_degree - 1)> moments_;
  std::array<PatchValues, term_count(max_fit_degree)> monomials_;
};

/// A polynomial that matches φ of the target exactly, and `Count` other data in least squares, each
/// weighted by (h / distance)². With as many data as `Free` has terms, it interpolates them. Unless
/// `Free` holds the linear terms, they are chosen to match the target's ū and v̄ exactly too.
template <int Degree, std::size_t Count, Terms Free = degrees(2, Degree), class Entry = Real>
class Fit {
 public:
  using Data = std::array<Datum, Count>;

  /// Returns the condition number.
  Real prepare(const Patch& patch, const Data& data) {
    for (std::size_t k = 0; k < mean_slopes_.size(); ++k) {
      const auto [x, y] = patch.values_of(first_cubic + k).gradient;
      mean_slopes_[k] = {x, y};
    }
    std::array<Real, free_terms * Count> rows;
    const Real condition = patch.fit(Free, data, rows.data());
    for (std::size_t entry = 0; entry < rows.size(); ++entry) {
      columns_[entry % Count][entry / Count] = rows[entry];
    }
    return condition;
  }

  /// `data` must be those given to prepare().
  Polynomial<Degree> operator()(const PatchValues& values, const Data& data) const {
    // Datum by datum, so that the sums do not wait for one another.
    std::array<Real, free_terms> sums{};
    for (std::size_t n = 0; n < Count; ++n) {
      const Real residual = values.residuals[data[n]];
#pragma GCC unroll 32
      for (std::size_t k = 0; k < free_terms; ++k) {
        sums[k] += Real(columns_[n][k]) * residual;
        if (k * sizeof(Entry) % detail::cache_line == 0) {
          detail::fetch_ahead_of(&columns_[n][k]);
        }
      }
    }
    Polynomial<Degree> p;
#pragma GCC unroll 32
    for (int k = 0; k < all_terms; ++k) {
      p.terms[k] = (Free >> k & 1U) != 0 ? sums[std::popcount(Free & ((1U << k) - 1))] : Real(0);
    }
    p.terms[1] += values.gradient.x;
    p.terms[2] += values.gradient.y;
    for (std::size_t k = 0; k < mean_slopes_.size(); ++k) {
      detail::fetch_ahead_of(&mean_slopes_[k]);
      p.terms[1] -= Real(mean_slopes_[k][0]) * p.terms[first_cubic + k];
      p.terms[2] -= Real(mean_slopes_[k][1]) * p.terms[first_cubic + k];
    }
    return p;
  }

 private:
  static_assert(Degree >= 2 && Degree <= max_fit_degree && (Free & ~degrees(1, Degree)) == 0);
  static_assert(std::popcount(Free) <= Count, "a fit needs at least as many data as terms");
  static constexpr std::size_t free_terms = std::popcount(Free);
  static constexpr int first_cubic = term_count(2);
  static constexpr int all_terms = term_count(Degree);
  static constexpr bool matches_gradient = (Free & degrees(1, 1)) == 0;

  std::array<std::array<Entry, free_terms>, Count> columns_;
  /// The mean gradient of each monomial over the target. Those of the quadratics are zero.
  [[no_unique_address]] std::array<std::array<Entry, 2>,
                                   matches_gradient ? all_terms - first_cubic : 0>
      mean_slopes_;
};

/// A Fit in half the memory, and so nearly twice as fast on a large mesh. It rounds to seven
/// digits, so give it PatchValues::without() a quadratic, which are O(h²), and add that quadratic
/// back.
template <int Degree, std::size_t Count>
using CompactFit = Fit<Degree, Count, degrees(2, Degree), ShortReal>;

}  // namespace hjlab

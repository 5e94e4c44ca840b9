// SamplePoints: one batch of points spread evenly over the domain, for what must be known of a
// formula before there is a grid.
#pragma once

#include <cmath>

#include "hjlab/formula_program.hpp"

namespace hjlab::formula {

using Column = std::array<double, batch_capacity + padding>;

/// Number `n` of a sequence that fills [0, 1) evenly, and independently for each `stream` below 14.
double evenly_spread(std::size_t n, int stream);

/// Number `n` of a sequence of unit vectors that covers the sphere evenly.
PerAxis<double> spread_direction(std::size_t n, int dimension);

/// The largest of the first `count` values, of which NaNs are left out; at least 0.
double largest_of(const Column& values, std::size_t count);

/// φ₀ and its gradient, compiled.
struct InitialData {
  Program value;
  PerAxis<Program> slope;
};

class SamplePoints {
 public:
  static constexpr std::size_t count = 512;

  /// Each `batch` has other points, and the first holds the corners of the domain.
  SamplePoints(const Setup& setup, const InitialData& initial, std::size_t batch = 0);
  SamplePoints(const SamplePoints&) = delete;
  SamplePoints& operator=(const SamplePoints&) = delete;

  /// With φ = φ₀, at the start time.
  Points points;
  /// ∇φ₀
  Fields gradient;

  Column values_of(Term term) const;
  /// "x = (0.5, 1)"
  std::string place_text(std::size_t point) const;

 private:
  PerAxis<Column> x_{}, slope_{};
  Column phi_{};
};

/// "(0.5, 1)"
std::string vector_text(const Fields& vector, int dimension, std::size_t point);

}  // namespace hjlab::formula

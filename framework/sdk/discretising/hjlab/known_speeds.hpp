// KnownSpeeds: spares the pass over all points that finds the largest speeds, where it can.
#pragma once

#include <optional>

#include "hjlab/discretisation.hpp"

namespace hjlab {

/// Speed bounds grow with the range of ∇φ. If they are the same on a narrower range and on a wider
/// one, as for H = c(x)|∇φ|, they are the same on every range between.
class KnownSpeeds {
 public:
  using Measure = std::function<PerAxis<double>(const GradientRange&)>;

  KnownSpeeds(const Traits& traits, int dimension) : traits_(traits), dimension_(dimension) {}

  /// `measure(range)`, which it calls only if it must.
  PerAxis<double> on(const GradientRange& range, const Measure& measure);

 private:
  bool covers(const GradientRange& range) const;
  void look_around(const GradientRange& range, const PerAxis<double>& speeds,
                   const Measure& measure);

  Traits traits_;
  int dimension_;
  std::optional<PerAxis<double>> speeds_;
  GradientRange narrower_;
  GradientRange wider_;
  std::size_t misses_ = 0;
};

}  // namespace hjlab

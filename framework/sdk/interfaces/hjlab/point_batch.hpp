#pragma once

#include "hjlab/finite.hpp"
#include "hjlab/plane.hpp"
#include "hjlab/problem.hpp"

namespace hjlab::triangles {

using BatchValues = std::array<double, batch_capacity + padding>;

/// Scattered points or vectors, gathered to be handed to a problem.
class PointBatch {
 public:
  /// Holds `point(n)` for each n below `count`.
  template <class Source>
  PointBatch(std::size_t count, Source point) : count_(count) {
    for (std::size_t n = 0; n < count + padding; ++n) {
      const Point value = point(n < count ? n : count - 1);
      x_[n] = value.x;
      y_[n] = value.y;
    }
  }

  Fields fields() const { return {x_.data(), y_.data()}; }
  Points points(double t, double spacing) const {
    return {.dimension = 2, .count = count_, .t = t, .spacing = spacing, .x = fields()};
  }

  BatchValues initial_values(const Problem& problem, double t, double spacing) const {
    BatchValues phi;
    problem.blame([&] { problem.evaluate_initial(points(t, spacing), phi.data()); });
    require_finite("the initial φ", phi);
    return phi;
  }

  /// Throws, naming `what` and the place, if a value is not finite.
  void require_finite(const std::string& what, const BatchValues& values) const {
    hjlab::require_finite(what.c_str(), points(0, 0), values.data());
  }

 private:
  std::size_t count_;
  BatchValues x_;
  BatchValues y_;
};

}  // namespace hjlab::triangles

#include "hjlab/known_speeds.hpp"

#include <bit>

namespace hjlab {

PerAxis<double> KnownSpeeds::on(const GradientRange& range, const Measure& measure) {
  if (speeds_ && (!traits_.speeds_use_gradient || covers(range))) {
    return *speeds_;
  }
  const PerAxis<double> speeds = measure(range);
  if (traits_.uses_t || traits_.uses_phi || !traits_.keeps_speeds) {
    return speeds;
  }
  if (!traits_.speeds_use_gradient) {
    speeds_ = speeds;
  } else if (traits_.uses_x && std::has_single_bit(++misses_)) {
    // Ever more rarely, so that it costs little where it never helps.
    look_around(range, speeds, measure);
  }
  return speeds;
}

bool KnownSpeeds::covers(const GradientRange& range) const {
  bool is_between = true;
  for (int axis = 0; axis < dimension_; ++axis) {
    is_between = is_between && wider_.lower[axis] <= range.lower[axis] &&
                 range.lower[axis] <= narrower_.lower[axis] &&
                 narrower_.upper[axis] <= range.upper[axis] &&
                 range.upper[axis] <= wider_.upper[axis];
  }
  return is_between;
}

void KnownSpeeds::look_around(const GradientRange& range, const PerAxis<double>& speeds,
                              const Measure& measure) {
  GradientRange narrower;
  GradientRange wider;
  for (int axis = 0; axis < dimension_; ++axis) {
    const double lower = range.lower[axis], upper = range.upper[axis];
    const double nearest_zero = min(max(0, lower), upper);
    narrower.lower[axis] = std::lerp(lower, nearest_zero, 0.5);
    narrower.upper[axis] = std::lerp(upper, nearest_zero, 0.5);
    wider.lower[axis] = lower - (upper - lower);
    wider.upper[axis] = upper + (upper - lower);
  }
  try {
    if (measure(narrower) == speeds && measure(wider) == speeds) {
      speeds_ = speeds;
      narrower_ = narrower;
      wider_ = wider;
    }
  } catch (const std::runtime_error&) {
    // A problem need not answer for gradients that the run has not met.
    return;
  }
}

}  // namespace hjlab

// Keeps each one-sided derivative on the side of zero that its own slope is on, so that no new
// extremum is dug. At a smooth extremum the second differences agree, and the interval opens. It is
// in the spirit of Suresh and Huynh (1997), and has no published analysis.
#include "hjlab/slope_limiter.hpp"

using namespace hjlab;

struct SignPreserving : SlopeLimiter<SignPreserving> {
  static constexpr int reach = 3;

  LimiterTraits traits() const override { return {.preserves_signs = true}; }

  static Real limit(Real derivative, Slopes v) {
    const Real s = v[0];
    // Nearly everywhere it lies between 0 and 3s, and the rest could not change it.
    if (!any(clamp_to_hull(derivative, 0, 3 * s) != derivative)) [[likely]] {
      return derivative;
    }
    const Real a = v[-1] - v[-2], b = s - v[-1], c = v[1] - s, d = v[2] - v[1];
    const Real m = minmod(2 * a - b, 2 * b - a, 2 * b - c, 2 * c - b, 2 * c - d, 2 * d - c, b, c);
    return clamp_to_hull(derivative, 0, 3 * s, s + 2 * m);
  }
};

HJLAB_PLUGIN(catalog) {
  catalog.add<SignPreserving>("sign-preserving", "Digs no new extremum, and keeps the order");
}

// Limiter: restrains the one-sided gradients that any grid reconstructor gives.
// Authors derive from SlopeLimiter (slope_limiter.hpp).
#pragma once

#include <span>

#include "hjlab/grid.hpp"
#include "hjlab/reconstructor.hpp"

namespace hjlab {

/// A tile's gradients along one axis, just after the reconstructor wrote them.
struct LimitedTile {
  const Method& method;
  const Grid& grid;
  /// The nodes that modifiers pin.
  std::span<const Index> pinned_nodes;
  Box box;
  int axis;
  /// `lines.slopes` are laid out for this halo, which is at least the limiter's.
  int halo;
  Tile lines;
};

struct LimiterTraits {
  /// It changes nothing, so a run leaves it out.
  bool is_identity = false;
  /// It keeps each derivative on the side of zero that its slope is on, so it digs no extremum.
  bool preserves_signs = false;
};

class Limiter : public Plugin {
 public:
  static constexpr Kind kind = Kind::limiter;

  virtual LimiterTraits traits() const { return {}; }
  /// How many points it reads to each side.
  virtual int halo() const = 0;
  /// Changes `lines.minus` and `lines.plus` in place.
  virtual void limit_tile(const LimitedTile& tile) const = 0;
};

}  // namespace hjlab

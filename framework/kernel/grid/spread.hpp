// Spread: a function of some of the axes, such as a coordinate, at every point of a tile.
#pragma once

#include "hjlab/box.hpp"
#include "hjlab/buffer.hpp"

namespace hjlab {

/// Along the axes before the first that it varies on, the values repeat. Only one period is laid
/// out, and it serves every tile that differs from this one along those axes alone.
class Spread {
 public:
  /// Whether the values are laid out for such a tile. `axes` has a bit for each that they vary on.
  bool serves(const Box& tile, unsigned axes) const;
  /// `from` shows the values at the tile's corner.
  void lay_out(const Box& tile, unsigned axes, const View& from);

  /// A batch of values from this point of the tile on. Lanes past its end hold such values too.
  const double* at(std::size_t in_tile) const { return values_.data() + in_tile % period_; }

 private:
  Buffer values_;
  std::size_t period_ = 1;
  Box tile_;
};

}  // namespace hjlab

// A pinned value can stand out from its neighbours as a spike. A wide stencil across it overshoots,
// and the overshoot deepens the spike without bound. So beside one, a derivative stays between 0
// and three times the first-order slope, where smooth data nearly always have it anyway.
#include "hjlab/method.hpp"

using namespace hjlab;

struct NearPinned : Limiter {
  int halo() const override { return 1; }

  void limit_tile(const LimitedTile& tile) const override {
    const int axis = tile.axis;
    const int reach = tile.method.reconstructor.traits().halo;
    const Box& grid = tile.grid.box();
    for (const Index& node : tile.pinned_nodes) {
      Box around = grid;
      for (int k = 0; k < grid.dimension; ++k) {
        around = around.with(k, node[k], 1).grown(k, reach);
      }
      limit_in(around, tile);
    }
    for (const int side : {-1, 1}) {
      if (tile.method.face(axis, side).traits().needs_limiter) {
        limit_in(grid.with(axis, side < 0 ? 0 : grid.upper(axis) - reach - 1, reach + 1), tile);
      }
    }
  }

  static void limit_in(const Box& region, const LimitedTile& tile) {
    const auto limit = [](double& derivative, double slope) {
      derivative = std::clamp(derivative, min(3 * slope, 0.0), max(3 * slope, 0.0));
    };
    const Box& box = tile.box;
    const Box points = region.intersection(box);
    if (points.size() == 0) {
      return;
    }
    const Box intervals = box.with(tile.axis, box.lower[tile.axis] - tile.halo,
                                   box.extent[tile.axis] + 2L * tile.halo - 1);
    const std::ptrdiff_t next = intervals.strides()[tile.axis];
    const double* right = tile.lines.slopes + intervals.offset(points.lower);
    double* minus = tile.lines.minus + box.offset(points.lower);
    double* plus = tile.lines.plus + box.offset(points.lower);
    for_each_run(points, box.strides(), intervals.strides(),
                 [&](std::ptrdiff_t point, std::ptrdiff_t interval, std::size_t length) {
                   for (std::ptrdiff_t i = 0; i < static_cast<std::ptrdiff_t>(length); ++i) {
                     limit(minus[point + i], right[interval + i - next]);
                     limit(plus[point + i], right[interval + i]);
                   }
                 });
  }
};

struct NoLimiter : Limiter {
  LimiterTraits traits() const override { return {.is_identity = true}; }
  int halo() const override { return 1; }
  void limit_tile(const LimitedTile& /*tile*/) const override {}
};

HJLAB_PLUGIN(catalog) {
  catalog.add<NearPinned>("near-pinned",
                          "Limits only beside dirichlet boundaries and pinned nodes");
  catalog.add<NoLimiter>(no_limiter, "Leaves the reconstructor's derivatives as they are");
}

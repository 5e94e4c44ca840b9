#include "hjlab/grid_evolution.hpp"

namespace hjlab {

/// Fourth order where the grid has room, then second, then one-sided.
double GridEvolution::initial_from_values(const Grid& grid,
                                          const std::function<double(const Index&)>& phi,
                                          const Index& point, int axis, bool is_mean) {
  const std::ptrdiff_t count = grid.box().extent[axis];
  const auto f = [&](int k) {
    Index moved = point;
    moved[axis] = (point[axis] + k + 2 * count) % count;
    return phi(moved);
  };
  const std::ptrdiff_t room =
      grid.is_periodic(axis) ? 2 : std::min(point[axis], count - 1 - point[axis]);
  const double change = room >= 2          ? (8 * (f(1) - f(-1)) - (f(2) - f(-2))) / 12
                        : room == 1        ? (f(1) - f(-1)) / 2
                        : point[axis] == 0 ? f(1) - f(0)
                                           : f(0) - f(-1);
  const double to_mean = room >= 2 && is_mean ? (f(2) - f(-2) - 2 * (f(1) - f(-1))) / 48 : 0;
  return (change + to_mean) / grid.spacing()[axis];
}

}  // namespace hjlab

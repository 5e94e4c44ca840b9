// Across a kink the slope jumps by the same amount however closely one looks; on a smooth stretch
// the jump shrinks with the distance. So each peak of the second difference is narrowed down by
// halving, and kept if its jump survives.
#include "study/errors/kinks.hpp"

#include "hjlab/box.hpp"
#include "study/errors/reference_solution.hpp"

namespace hjlab {
namespace {

constexpr int halvings = 14;

struct Suspect {
  Position x;
  int axis;
  /// The jump in slope at the grid's own spacing.
  double jump;
};

class KinkFinder {
 public:
  KinkFinder(const Problem& problem, const Layout& grid, double t)
      : problem_(problem), axes_(problem.setup().axes), grid_(grid), t_(t) {
    box_.dimension = grid.dimension;
    std::copy(grid.shape.begin(), grid.shape.end(), box_.extent.begin());
  }

  std::vector<Suspect> suspects(const std::vector<double>& exact) const {
    const auto [lowest, highest] = std::minmax_element(exact.begin(), exact.end());
    const double rounding = 1e-9 * max(abs(*lowest), abs(*highest));
    std::vector<Suspect> found;
    for (std::size_t n = 0; n < exact.size(); ++n) {
      const Index point = box_.point(n);
      for (int axis = 0; axis < box_.dimension; ++axis) {
        const double here = bend(exact, point, axis, 0);
        if (here > rounding && here >= bend(exact, point, axis, -1) &&
            here >= bend(exact, point, axis, 1)) {
          found.push_back({position(point), axis, here / grid_.spacing[axis]});
        }
      }
    }
    return found;
  }

  /// Moves a suspect onto its kink; false if there is none.
  bool confirm(Suspect& suspect) const {
    double step = grid_.spacing[suspect.axis];
    for (int halving = 0; halving < halvings; ++halving) {
      step /= 2;
      std::array<Position, 5> places{};
      for (int k = 0; k < 5; ++k) {
        places[k] = moved(suspect.x, suspect.axis, (k - 2) * step);
      }
      const std::vector<double> f = exact_values(problem_, places, t_);
      double sharpest = 0;
      for (int k = 1; k < 4; ++k) {
        const double jump = abs(f[k - 1] - 2 * f[k] + f[k + 1]) / step;
        if (jump > sharpest) {
          sharpest = jump;
          suspect.x = places[k];
        }
      }
      if (sharpest < 0.01 * suspect.jump) {
        return false;
      }
    }
    return true;
  }

  void mark_near(const Position& kink, double margin, std::vector<bool>& marks) const {
    Box near = box_;
    for (int axis = 0; axis < box_.dimension; ++axis) {
      const double centre = (kink[axis] - grid_.origin[axis]) / grid_.spacing[axis];
      const double reach =
          min(margin / grid_.spacing[axis], static_cast<double>(grid_.shape[axis]));
      const std::ptrdiff_t first = std::lround(centre - reach);
      near = near.with(axis, first, std::lround(centre + reach) - first + 1);
    }
    for (std::size_t n = 0; n < near.size(); ++n) {
      Index point = near.point(n);
      const Position x = position(point);
      double distance2 = 0;
      bool is_on_grid = true;
      for (int axis = 0; axis < box_.dimension; ++axis) {
        distance2 += sqr(x[axis] - kink[axis]);
        is_on_grid = wrap(point, axis) && is_on_grid;
      }
      // A kink is located to about 1e-4 of a cell, and a point at exactly the margin counts as far.
      if (is_on_grid && std::sqrt(distance2) < margin - 1e-4 * grid_.spacing[0]) {
        marks[box_.offset(point)] = true;
      }
    }
  }

 private:
  /// Brings an index onto the grid; false if it lies beyond a boundary.
  bool wrap(Index& point, int axis) const {
    const std::ptrdiff_t count = box_.extent[axis];
    const std::ptrdiff_t wrapped = (point[axis] % count + count) % count;
    return std::exchange(point[axis], wrapped) == wrapped ||
           axes_[axis].boundary == Boundary::periodic;
  }

  /// |second difference| at `shift` points along an axis; 0 where it has no stencil.
  double bend(const std::vector<double>& exact, const Index& point, int axis, int shift) const {
    double difference = 0;
    for (int k = -1; k <= 1; ++k) {
      Index neighbour = point;
      neighbour[axis] += shift + k;
      if (!wrap(neighbour, axis)) {
        return 0;
      }
      difference += (k == 0 ? -2 : 1) * exact[box_.offset(neighbour)];
    }
    return abs(difference);
  }

  Position position(const Index& point) const {
    Position x{};
    for (int axis = 0; axis < box_.dimension; ++axis) {
      x[axis] = grid_.origin[axis] + static_cast<double>(point[axis]) * grid_.spacing[axis];
    }
    return x;
  }

  Position moved(Position x, int axis, double by) const {
    const Axis& range = axes_[axis];
    x[axis] += by;
    if (range.boundary == Boundary::periodic) {
      const double period = range.upper - range.lower;
      x[axis] -= period * std::floor((x[axis] - range.lower) / period);
    }
    return x;
  }

  const Problem& problem_;
  std::vector<Axis> axes_;
  const Layout& grid_;
  double t_;
  Box box_;
};

}  // namespace

std::vector<bool> near_kinks(const Problem& problem, const Layout& grid,
                             const std::vector<double>& exact, double t, double margin) {
  const KinkFinder finder(problem, grid, t);
  std::vector<bool> marks(exact.size());
  for (Suspect& suspect : finder.suspects(exact)) {
    if (finder.confirm(suspect)) {
      finder.mark_near(suspect.x, margin, marks);
    }
  }
  return marks;
}

}  // namespace hjlab

// A ray descends T², which is smooth at a source and on a front. In a uniform medium it is a
// quadratic, for which the differences and the interpolation here are exact.
#include <optional>

#include "hjlab/travel_time.hpp"
#include "nodes.hpp"

namespace hjlab::level_set {
namespace {

/// In spacings. It is under a half, so the node nearest to a step's end is a corner at its start.
constexpr double step_length = 0.4;

Place moved(Place place, const Place& direction, double length) {
  for (int axis = 0; axis < max_dimension; ++axis) {
    place[axis] += length * direction[axis];
  }
  return place;
}

class Descent {
 public:
  Descent(const Nodes& nodes, std::span<const double> times)
      : nodes_(nodes), times_(times), box_(nodes.interpolation()) {}

  std::vector<Place> from(const Place& start) {
    std::vector<Place> path{start};
    Sample here = sample(start);
    if (here.corners.empty() || !(times_[nodes_.offset(nodes_.nearest(start))] < infinity)) {
      throw InputError("the start lies in a wall, or no wave reaches it");
    }
    // The earliest node that the ray has passed, and the length of the path then.
    Corner earliest = here.earliest;
    std::size_t length = 1;
    while (!(here.remaining < 2 * step_length && is_at_start_of_wave(here.earliest))) {
      check_interrupt();
      constexpr std::size_t patience = 12;
      if (const auto next = step(path.back(), here); next && path.size() < length + patience) {
        path.push_back(*next);
      } else {
        // In a rough medium, or against a wall, it goes on along an edge of the grid.
        path.resize(length);
        path.push_back(earliest.place);
        const std::optional<Place> lower = earliest_neighbour(earliest);
        if (!lower) {
          return path;
        }
        path.push_back(*lower);
      }
      here = sample(path.back());
      if (times_[here.earliest.at] < times_[earliest.at]) {
        earliest = here.earliest;
        length = path.size();
      }
    }
    const Place end = box_.clamped(moved(path.back(), here.direction, here.remaining));
    if (const Sample there = sample(end); !there.corners.empty() && there.square < here.square) {
      path.push_back(end);
    }
    return path;
  }

 private:
  struct Sample {
    std::vector<Corner> corners;
    Corner earliest = {};
    /// T²
    double square = 0;
    /// Downhill, by one spacing along the axis on which that is soonest.
    Place direction = {};
    /// How many of those would bring T to 0.
    double remaining = 0;
  };

  /// At the node that lies `away` along an axis; ∞ if a face or a wall is in between.
  double time_beside(std::ptrdiff_t at, int axis, int away) const {
    for (int n = 0; n < abs(away) && times_[at] < infinity; ++n) {
      const std::ptrdiff_t step = nodes_.step(nodes_.index(at), axis, away > 0 ? 1 : -1);
      if (step == 0) {
        return infinity;
      }
      at += step;
    }
    return times_[at];
  }

  /// ∂T²/∂i at a node. It is central, unless that would span a ridge or a wall.
  double slope(std::ptrdiff_t at, int axis) const {
    std::array<double, 5> u{};
    for (int k = 0; k < 5; ++k) {
      u[k] = sqr(time_beside(at, axis, k - 2));
    }
    double found = u[1] < infinity ? u[2] - u[1] : (u[3] < infinity ? u[3] - u[2] : 0);
    double least = infinity;
    for (const int middle : {2, 1, 3}) {
      const double bend = u[middle - 1] - 2 * u[middle] + u[middle + 1];
      if (const double roughness = (middle == 2 ? 1 : 4) * abs(bend); roughness < least) {
        least = roughness;
        found = (u[middle + 1] - u[middle - 1]) / 2 + (2 - middle) * bend;
      }
    }
    return u[found > 0 ? 1 : 3] < infinity ? found : 0;
  }

  Sample sample(const Place& place) const {
    Sample found{nodes_.open_corners(place, [&](auto at) { return times_[at] < infinity; })};
    if (found.corners.empty()) {
      return found;
    }
    found.earliest = std::ranges::min(found.corners, {},
                                      [&](const Corner& corner) { return times_[corner.at]; });
    double& square = found.square;
    Place gradient{};
    for (const Corner& corner : found.corners) {
      square += corner.weight * sqr(times_[corner.at]);
      for (int axis = 0; axis < nodes_.dimension; ++axis) {
        const double part = corner.weight * slope(corner.at, axis);
        gradient[axis] += part;
        square += part * (place[axis] - corner.place[axis]) / 2;
      }
    }
    double largest = 0, fall = 0;
    for (int axis = 0; axis < nodes_.dimension; ++axis) {
      largest = max(largest, abs(gradient[axis]) / sqr(nodes_.spacing[axis]));
    }
    for (int axis = 0; axis < nodes_.dimension && largest > 0; ++axis) {
      found.direction[axis] = -gradient[axis] / sqr(nodes_.spacing[axis]) / largest;
      fall -= found.direction[axis] * gradient[axis];
    }
    found.remaining = square > 0 ? 2 * square / fall : 0;
    return found;
  }

  /// By the midpoint rule. Empty if it would enter a wall, or cross one.
  std::optional<Place> step(const Place& place, const Sample& here) const {
    const Sample middle = sample(box_.clamped(moved(place, here.direction, step_length / 2)));
    const Place next = box_.clamped(moved(place, middle.direction, step_length));
    const std::ptrdiff_t nearest = nodes_.offset(nodes_.nearest(next));
    const bool is_free = std::ranges::count(here.corners, nearest, &Corner::at) > 0;
    return is_free && next != place ? std::optional(next) : std::nullopt;
  }

  /// Whether a node is beside a source or a front, and not merely early beside a slow region.
  /// Across a front, T is the size of a straight line.
  bool is_at_start_of_wave(const Corner& node) const {
    const double own = times_[node.at];
    for (int axis = 0; axis < nodes_.dimension; ++axis) {
      for (const int side : {-1, 1}) {
        const auto time = [&](int away) { return time_beside(node.at, axis, away * side); };
        const double rise = own + time(1);
        if (abs(time(-1) - own - rise) < 0.2 * rise && abs(time(2) - time(1) - rise) < 0.2 * rise) {
          return true;
        }
      }
    }
    return !earliest_neighbour(node);
  }

  std::optional<Place> earliest_neighbour(const Corner& node) const {
    std::optional<Place> found;
    double steepest = 0;
    for (int axis = 0; axis < nodes_.dimension; ++axis) {
      for (const int side : {-1, 1}) {
        const double fall = times_[node.at] - time_beside(node.at, axis, side);
        if (fall / nodes_.spacing[axis] > steepest) {
          steepest = fall / nodes_.spacing[axis];
          found = node.place;
          (*found)[axis] += side;
        }
      }
    }
    return found;
  }

  const Nodes& nodes_;
  std::span<const double> times_;
  Interpolation box_;
};

}  // namespace

std::vector<Position> ray(const Lattice& lattice, std::span<const double> times,
                          const Position& start) {
  const Nodes nodes(lattice, times);
  nodes.require(
      times, [](double time) { return time >= 0; }, "the time", "it must be 0 or more");
  const Place first = nodes.place_of(start, "the start");
  std::vector<Position> path = Descent(nodes, times).from(first);
  path.erase(std::unique(path.begin(), path.end()), path.end());
  for (Position& x : path) {
    for (int axis = 0; axis < nodes.dimension; ++axis) {
      x[axis] = start[axis] + (x[axis] - first[axis]) * lattice.spacing[axis];
    }
  }
  return path;
}

}  // namespace hjlab::level_set

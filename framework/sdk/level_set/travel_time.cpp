#include "hjlab/travel_time.hpp"

#include "fast_marching.hpp"
#include "nearest_points.hpp"

namespace hjlab::level_set {
namespace {

/// The waves, and the nodes at which each begins.
class Beginning {
 public:
  Beginning(const Nodes& nodes, std::span<const double> speed, const Start& start, int order)
      : nodes_(nodes), speed_(speed), order_(order) {
    for (const Seed& seed : start.seeds) {
      if (seed.point >= speed.size() || !std::isfinite(seed.time)) {
        throw InputError("a seed must lie on the grid, and have a finite time");
      }
      firsts.push_back(
          {static_cast<std::ptrdiff_t>(seed.point), seed.time, outward, seed.is_pinned});
    }
    if (!start.front.empty()) {
      add_front(start.front);
    }
    for (const Position& source : start.sources) {
      add_source(nodes.place_of(source, "a source"));
      check_interrupt();
    }
  }

  /// T has a kink on a front, so the two sides are two waves, and no stencil spans it.
  static constexpr Number outward = 0, inward = 1;
  std::vector<Wave> waves{2};
  std::vector<FirstArrival> firsts;

 private:
  bool is_open(std::ptrdiff_t at) const { return nodes_.unit / abs(speed_[at]) < infinity; }

  void add_front(std::span<const double> phi) {
    const Crossings crossings(nodes_, phi);
    if (crossings.all.empty()) {
      throw InputError("the front has no zero set between nodes that are not masked");
    }
    const std::vector<double> distance = unsigned_distance(crossings, 1);
    nodes_.for_each([&](std::ptrdiff_t at, const NodeIndex& index) {
      if (distance[at] <= 1 && is_open(at) && (phi[at] == 0 || crossings.is_anchor(at, index))) {
        firsts.push_back(
            {at, distance[at] * nodes_.unit / speed_[at], phi[at] < 0 ? inward : outward, true});
      }
    });
  }

  /// It is 0 where the grid does not resolve the speed.
  Place bend_at(const Place& source) const {
    Place bend{};
    for (int axis = 0; axis < nodes_.dimension; ++axis) {
      std::array ends{source, source};
      ends[0][axis] -= 0.5;
      ends[1][axis] += 0.5;
      ends = {between_.clamped(ends[0]), between_.clamped(ends[1])};
      const double below = between_.value(speed_, ends[0], 1),
                   above = between_.value(speed_, ends[1], 1);
      const double turn = (below - above) / (below + above) / (ends[1][axis] - ends[0][axis]);
      bend[axis] = abs(turn) < 0.1 ? turn / nodes_.spacing[axis] : 0;
    }
    return bend;
  }

  /// The corners of the source's cell get the time along the straight line to them.
  void add_source(const Place& source) {
    const std::vector<Corner> corners =
        nodes_.open_corners(source, [&](std::ptrdiff_t at) { return is_open(at); });
    double speed = 0;
    for (const Corner& corner : corners) {
      speed += corner.weight * speed_[corner.at];
    }
    const Place bend = bend_at(source);
    Wave last;
    for (const Corner& corner : corners) {
      Wave wave{source, true, bend};
      const NodeIndex index = nodes_.index(corner.at);
      double squared = 0;
      for (int axis = 0; axis < nodes_.dimension; ++axis) {
        squared += sqr((corner.place[axis] - source[axis]) * nodes_.spacing[axis]);
        wave.source[axis] += static_cast<double>(index[axis]) - corner.place[axis];
      }
      const double length = sqrt(squared) * nodes_.unit, slowness = 1 / speed_[corner.at];
      if (order_ == 1) {
        firsts.push_back({corner.at, length * slowness, outward, true});
        continue;
      }
      if (!last.is_factored || last.source != wave.source) {
        waves.push_back(last = wave);
      }
      firsts.push_back({corner.at, length * (slowness + 1 / speed) / 2,
                        static_cast<Number>(waves.size() - 1), false});
    }
  }

  const Nodes& nodes_;
  std::span<const double> speed_;
  int order_;
  Interpolation between_ = nodes_.interpolation();
};

template <int Dimension>
std::vector<double> march(const Nodes& nodes, std::span<const double> speed, Beginning& beginning,
                          int order) {
  return FastMarching<Dimension>(nodes, speed, std::move(beginning.waves), order)
      .run(beginning.firsts);
}

}  // namespace

std::vector<double> travel_time(const Lattice& lattice, std::span<const double> speed,
                                const Start& start, int order) {
  const Nodes nodes(lattice, speed);
  require_numbers_for(speed.size());
  nodes.require(
      speed, [](double value) { return value >= 0; }, "the speed", "it must be 0 or more");
  if (order != 1 && order != 2) {
    throw InputError("fast marching is of order 1 or 2, not " + std::to_string(order));
  }
  if (!start.front.empty()) {
    Nodes(lattice, start.front)
        .require(
            start.front, [](double value) { return !std::isinf(value); }, "the front",
            "it must be finite");
    require_zero_set(start.front);
  }
  Beginning beginning(nodes, speed, start, order);
  constexpr std::array by_dimension{march<1>, march<2>, march<3>, march<4>, march<5>, march<6>};
  return by_dimension[nodes.dimension - 1](nodes, speed, beginning, order);
}

}  // namespace hjlab::level_set

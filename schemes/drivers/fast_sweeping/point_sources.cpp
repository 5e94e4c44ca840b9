#include "point_sources.hpp"

#include <algorithm>

namespace hjlab::sweeping {
namespace {

/// In spacings. A source this near a grid line is on it.
constexpr double on_line = 1e-9;

/// The difference of two coordinates. Round a periodic axis it is the chord, which is smooth.
struct Offset {
  double length;
  /// The derivative of length² / 2.
  double pull;
};

Offset offset(const Nodes& nodes, int axis, double difference) {
  if (!nodes.is_periodic[axis]) {
    return {difference, difference};
  }
  const double diameter = static_cast<double>(nodes.shape[axis]) * nodes.spacing[axis] / pi;
  const double chord = diameter * sin(difference / diameter);
  return {chord, chord * cos(difference / diameter)};
}

bool are_within(const Nodes& nodes, const Position& a, const Position& b, int spacings) {
  for (int axis = 0; axis < nodes.dimension; ++axis) {
    if (abs(offset(nodes, axis, a[axis] - b[axis]).length) > spacings * nodes.spacing[axis]) {
      return false;
    }
  }
  return true;
}

}  // namespace

std::vector<NodeAtSource> nodes_at(const Nodes& nodes, const std::vector<Position>& sources) {
  std::vector<NodeAtSource> found;
  for (std::size_t source = 0; source < sources.size(); ++source) {
    for (unsigned corner = 0; corner < 1U << nodes.dimension; ++corner) {
      Place place{};
      Position way{};
      double distance = 0;
      bool exists = true;
      for (int axis = 0; axis < nodes.dimension; ++axis) {
        double at = (sources[source][axis] - nodes.origin[axis]) / nodes.spacing[axis];
        at = abs(at - std::round(at)) < on_line ? std::round(at) : at;
        const std::ptrdiff_t n = nodes.shape[axis];
        const auto i = static_cast<std::ptrdiff_t>(floor(at)) + (corner >> axis & 1U);
        place[axis] = nodes.is_periodic[axis] ? (i % n + n) % n : i;
        exists =
            exists && abs(static_cast<double>(i) - at) < 1 && place[axis] >= 0 && place[axis] < n;
        way[axis] = (static_cast<double>(i) - at) * nodes.spacing[axis];
        distance = std::hypot(distance, way[axis]);
      }
      if (exists) {
        found.push_back({nodes.at(place), distance, source, way});
      }
    }
  }
  return found;
}

/// Simpson's rule along the straight line, less the |∇⊥s|² r² / 24s that a ray gains by bending.
std::optional<double> mean_slowness(const Interpolation& grid, std::span<const double> slowness,
                                    const Position& source, const NodeAtSource& near) {
  const auto on_way = [&](double share) {
    Position x{};
    std::ranges::transform(source, near.way, x.begin(),
                           [=](auto a, auto b) { return a + share * b; });
    return x;
  };
  const auto s = [&](double share) { return grid.value(slowness, on_way(share), 5); };
  double squared = 0, along = 0;
  for (int axis = 0; axis < grid.grid.dimension; ++axis) {
    const double slope = grid.slope(slowness, on_way(0.5), axis, 3);
    squared += sqr(slope * near.distance);
    along += slope * near.way[axis];
  }
  const double mean = (s(0) + 4 * s(0.5) + s(1)) / 6 - (squared - sqr(along)) / (24 * s(0.5));
  const double linear = grid.value(slowness, on_way(0.5), 1);
  return abs(mean - linear) < 0.25 * linear ? std::optional(mean) : std::nullopt;
}

SourceFactor::SourceFactor(const Nodes& nodes, const std::vector<Position>& sources, int apart) {
  for (const Position& source : sources) {
    const auto is_near = [&](const Position& other) {
      return other != source && are_within(nodes, source, other, apart);
    };
    is_factored.push_back(std::ranges::none_of(sources, is_near));
  }
  std::vector<Position> factored;
  for (std::size_t k = 0; k < sources.size(); ++k) {
    if (is_factored[k] && std::ranges::find(factored, sources[k]) == factored.end()) {
      factored.push_back(sources[k]);
    }
  }
  if (factored.empty()) {
    return;
  }
  value.resize(nodes.size());
  std::fill_n(slope.begin(), nodes.dimension, value);
  // In units of the domain, so that r⁴ stays in range.
  const double unit = nodes.extent(), least = sqr(0.1 * on_line * nodes.least_spacing() / unit);
  nodes.for_each([&](Node node, const Place& place) {
    double sum = 0;
    PerAxis<double> pulls{};
    for (const Position& source : factored) {
      PerAxis<double> pull{};
      double r2 = 0;
      for (int axis = 0; axis < nodes.dimension; ++axis) {
        const Offset to = offset(nodes, axis, nodes.coordinate(axis, place[axis]) - source[axis]);
        r2 += sqr(to.length / unit);
        pull[axis] = to.pull / unit;
      }
      const double inverse = 1 / max(r2, least);
      sum += inverse;
      for (int axis = 0; axis < nodes.dimension; ++axis) {
        pulls[axis] += pull[axis] * sqr(inverse);
      }
    }
    const double tau = 1 / sqrt(sum);
    value[node] = unit * tau;
    for (int axis = 0; axis < nodes.dimension; ++axis) {
      slope[axis][node] = tau * tau * tau * pulls[axis];
    }
  });
}

}  // namespace hjlab::sweeping

#include <atomic>

#include "hjlab/text.hpp"
#include "nearest_points.hpp"

namespace hjlab::level_set {
namespace {

struct Anchor {
  std::ptrdiff_t at;
  /// How far off its distance may be.
  double tolerance;
};

/// Gives each anchor that has no foot on a patch the distance φ / |∇φ|.
std::vector<Anchor> settle_anchors(const Crossings& crossings, NearestPoints& nearest) {
  const Nodes& nodes = crossings.nodes;
  return nodes.collect<Anchor>([&](std::ptrdiff_t at, const NodeIndex& index, auto& anchors) {
    double& distance = nearest.distance[at];
    if (distance > 1 || crossings.phi[at] == 0 || !crossings.is_anchor(at, index)) {
      return;
    }
    if (nearest.is_on_patch[at] != 0) {
      anchors.push_back({at, crossings.all[nearest.crossing[at]].uncertainty});
    } else {
      distance = abs(crossings.phi[at]) / crossings.slope(at, index, nodes.spacing);
      // At a right-angled corner, the slope is uncertain by a factor of √2.
      anchors.push_back({at, (std::numbers::sqrt2 - 1) * distance});
    }
  });
}

/// Whether `scale` φ is nowhere steeper than a distance, nor farther from ours than it may be off.
bool is_distance_already(const Crossings& crossings, const NearestPoints& nearest, double scale) {
  const Nodes& nodes = crossings.nodes;
  const std::span<const double> phi = crossings.phi;
  std::atomic<bool> agrees = true;
  const auto compare = [&](std::ptrdiff_t at, const NodeIndex& index) {
    const Crossing& crossing = crossings.all[nearest.crossing[at]];
    const double tolerance = crossing.width == 0 ? 0.5 : crossing.uncertainty;
    bool is_near = abs(scale * abs(phi[at]) - nearest.distance[at]) <= tolerance;
    for (int axis = 0; is_near && axis < nodes.dimension; ++axis) {
      const double rise = phi[at + nodes.step(index, axis, 1)] - phi[at];
      is_near = scale * abs(rise) <= 1.001 * nodes.spacing[axis];
    }
    if (!is_near) {
      agrees.store(false, std::memory_order_relaxed);
    }
  };
  parallel_for(nodes.parts(), [&](std::size_t part, int /*worker*/) {
    if (agrees) {
      nodes.for_each_in(part, compare);
    }
  });
  return agrees;
}

/// Where φ, times one factor, already is the distance as far as can be told, it stays. So errors
/// do not add up over repeated calls, and corners are not worn away.
void keep_what_is_right(const Crossings& crossings, const std::vector<Anchor>& anchors,
                        NearestPoints& nearest) {
  if (anchors.empty()) {
    return;
  }
  const std::span<const double> phi = crossings.phi;
  std::vector<double>& distance = nearest.distance;
  std::vector<double> factors;
  factors.reserve(anchors.size());
  for (const Anchor& anchor : anchors) {
    factors.push_back(distance[anchor.at] / abs(phi[anchor.at]));
  }
  const auto median = factors.begin() + std::ssize(factors) / 2;
  std::nth_element(factors.begin(), median, factors.end());
  const double scale = *median;

  if (is_distance_already(crossings, nearest, scale)) {
    std::ranges::transform(phi, distance.begin(), [&](double value) { return scale * abs(value); });
    return;
  }
  for (const auto& [at, tolerance] : anchors) {
    if (const double kept = scale * abs(phi[at]); abs(kept - distance[at]) <= tolerance) {
      distance[at] = kept;
    }
  }
}

/// Cubic, but within the values at the corners of the cell. Beside an unknown value, it is a
/// weighted mean of the known corners.
double value_at(const Nodes& nodes, const Interpolation& between, std::span<const double> values,
                const Place& place) {
  double least = infinity, most = -infinity, sum = 0, weights = 0;
  nodes.for_each_corner(place, [&](const Corner& corner) {
    if (const double value = values[corner.at]; !std::isnan(value)) {
      least = min(least, value);
      most = max(most, value);
      sum += corner.weight * value;
      weights += corner.weight;
    }
  });
  // The zero set passes through a node whose value is unknown, so the known ones lie round that.
  if (weights == 0) {
    const NodeIndex node = nodes.nearest(place);
    for (int k = 0; k < 2 * nodes.dimension; ++k) {
      const double value = values[nodes.offset(node) + nodes.step(node, k / 2, 2 * (k % 2) - 1)];
      sum += std::isnan(value) ? 0 : value;
      weights += std::isnan(value) ? 0 : 1;
    }
    return sum / weights;
  }
  const double cubic = between.value(values, place, 3);
  return std::isnan(cubic) ? sum / weights : std::clamp(cubic, least, most);
}

}  // namespace

bool has_zero_set(std::span<const double> phi) {
  return std::any_of(phi.begin(), phi.end(), [&](double v) { return sign(v) != sign(phi[0]); });
}

void require_zero_set(std::span<const double> phi) {
  if (!has_zero_set(phi)) {
    const auto [least, most] = std::minmax_element(phi.begin(), phi.end());
    throw InputError(*least == 0 ? "φ is 0 everywhere, so it has no inside or outside"
                                 : "φ has no zero set on the grid: its values lie between " +
                                       number_text(*least) + " and " + number_text(*most));
  }
  const double other = *std::ranges::find_if(phi, [](double v) { return v != 0; });
  if (std::all_of(phi.begin(), phi.end(), [&](double v) { return v == 0 || v == other; })) {
    throw InputError("φ is a mask, with only the values 0 and " + number_text(other) +
                     "; make it negative inside and positive outside, as with "
                     "numpy.where(inside, -1.0, 1.0)");
  }
}

std::vector<double> unsigned_distance(const Crossings& crossings, double band) {
  NearestPoints nearest(crossings, band, false);
  if (!crossings.is_mask) {
    keep_what_is_right(crossings, settle_anchors(crossings, nearest), nearest);
  }
  return std::move(nearest.distance);
}

std::vector<double> signed_distance(const Lattice& lattice, std::span<const double> phi,
                                    double band) {
  const Nodes nodes(lattice, phi);
  nodes.require_finite(phi, "φ");
  require_zero_set(phi);
  std::vector<double> distance = unsigned_distance(Crossings(nodes, phi), band);
  constexpr double least = std::numeric_limits<double>::epsilon();
  nodes.for_each_offset_in_parallel([&, unit = nodes.unit](std::ptrdiff_t at) {
    distance[at] = sign(phi[at]) * max(distance[at], least) * unit;
  });
  return distance;
}

std::vector<double> extend(const Lattice& lattice, std::span<const double> phi,
                           std::span<const double> values) {
  const Nodes nodes(lattice, phi);
  nodes.require_finite(phi, "φ");
  require_zero_set(phi);
  Nodes(lattice, values)
      .require(
          values, [](double value) { return !std::isinf(value); }, "a value", "it must be finite");
  const Crossings crossings(nodes, phi);
  NearestPoints nearest(crossings, infinity, true);
  const Interpolation between = nodes.interpolation();
  std::vector<double> extended = std::move(nearest.distance);
  nodes.for_each_offset_in_parallel([&](std::ptrdiff_t at) {
    extended[at] = value_at(nodes, between, values, between.clamped(nearest.foot(at)));
  });
  return extended;
}

}  // namespace hjlab::level_set

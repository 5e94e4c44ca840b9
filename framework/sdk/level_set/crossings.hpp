// The zero set of an array, as the places where it crosses the edges of the grid. As in du Chéné,
// Min and Gibou (2008), those are found by interpolating to high order where φ changes sign.
#pragma once

#include <cstdint>

#include "nodes.hpp"

namespace hjlab::level_set {

/// Half the size of an offset, which saves time on large grids.
using Number = std::uint32_t;
/// Throws InputError for more nodes or crossings than that can count.
void require_numbers_for(std::size_t count);

struct Crossing {
  /// The edge runs from this node to the next along `axis`.
  Number node;
  std::uint8_t axis;
  /// Of the best Patch, or 0 if φ is too rough here for any.
  std::uint8_t width;
  /// Of the way along the edge.
  double fraction;
  /// Of that patch, in spacings.
  double uncertainty;
};

/// φ may be NaN for unknown. No edge to such a node is cut.
struct Crossings {
  Crossings(const Nodes& grid, std::span<const double> values);

  bool is_cut(std::ptrdiff_t at, std::ptrdiff_t step) const {
    const double a = phi[at], b = phi[at + step];
    return ((a < 0) != (b < 0) || (a > 0) != (b > 0)) && !std::isunordered(a, b);
  }
  /// Whether a node is at an end of a cut edge. These decide where a distance's zero set lies.
  bool is_anchor(std::ptrdiff_t at, const NodeIndex& index) const;
  /// |∇φ| at an anchor.
  double slope(std::ptrdiff_t at, const NodeIndex& index, const Place& spacing) const;
  Place place(const Crossing& crossing) const;

  const Nodes& nodes;
  std::span<const double> phi;
  /// φ has only the values ±a, so it tells on which side a node lies, and no more.
  bool is_mask;
  /// In the order of their nodes.
  std::vector<Crossing> all;

 private:
  void fit_patch(Crossing& crossing, const NodeIndex& index) const;
};

/// For each node, the crossing that is nearest, and the square of its distance in largest spacings.
struct NearestCrossings {
  std::vector<double> squared_distance;
  /// Empty unless they were asked for.
  std::vector<Number> numbers;
};

/// There must be a crossing.
NearestCrossings nearest_crossings(const Crossings& crossings, bool with_numbers);

/// Numbers sorted into groups by a counting sort. Group k is from `first[k]` to `first[k + 1]`.
struct Groups {
  /// `for_each(take)` must call `take(group, member)` for each member, and the same twice over.
  Groups(std::size_t count, const auto& for_each) : first(large_array<std::size_t>(count + 2, 0)) {
    for_each([&](std::size_t group, Number /*member*/) { ++first[group + 2]; });
    std::partial_sum(first.begin(), first.end(), first.begin());
    members = large_array<Number>(first.back(), 0);
    for_each([&](std::size_t group, Number member) { members[first[group + 1]++] = member; });
    first.pop_back();
  }

  std::vector<std::size_t> first;
  std::vector<Number> members;
};

}  // namespace hjlab::level_set

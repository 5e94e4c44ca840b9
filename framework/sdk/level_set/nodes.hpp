// Nodes: index arithmetic on a Lattice.
#pragma once

#include <algorithm>
#include <numeric>
#include <string>

#include "hjlab/error.hpp"
#include "hjlab/interpolation.hpp"
#include "hjlab/level_set.hpp"
#include "hjlab/workers.hpp"

namespace hjlab::level_set {

using NodeIndex = PerAxis<std::ptrdiff_t>;
/// A position in index coordinates.
using Place = PerAxis<double>;

/// Asks for huge pages, which halve the time to fill a large array and to jump about in it.
void prefer_huge_pages(void* start, std::size_t bytes);

template <class T>
std::vector<T> large_array(std::size_t size, const T& value) {
  std::vector<T> array;
  array.reserve(size);
  prefer_huge_pages(array.data(), size * sizeof(T));
  for (constexpr std::size_t piece = 1 << 20; array.size() < size; check_interrupt()) {
    array.resize(std::min(size, array.size() + piece), value);
  }
  return array;
}

template <class T>
std::vector<T> joined(const std::vector<std::vector<T>>& parts) {
  std::vector<T> whole;
  whole.reserve(std::transform_reduce(parts.begin(), parts.end(), std::size_t{0}, std::plus(),
                                      std::ranges::size));
  for (const std::vector<T>& part : parts) {
    whole.insert(whole.end(), part.begin(), part.end());
  }
  return whole;
}

struct Corner {
  std::ptrdiff_t at;
  /// It does not wrap round a periodic axis.
  Place place;
  /// In multilinear interpolation.
  double weight;
};

struct Nodes {
  int dimension;
  std::ptrdiff_t count = 1;
  NodeIndex extent{};
  NodeIndex stride{};
  PerAxis<bool> is_periodic{};
  /// The largest spacing, which is the unit of every length here.
  double unit = 0;
  PerAxis<double> spacing{};

  /// Throws InputError unless the lattice is a grid, and `values` holds one for each point.
  Nodes(const Lattice& lattice, std::span<const double> values);

  /// Throws InputError, with the place, for the first value that breaks the rule.
  void require(std::span<const double> values, const auto& is_good, const std::string& what,
               const std::string& rule) const {
    if (const auto bad = std::ranges::find_if_not(values, is_good); bad != values.end()) {
      refuse(what, *bad, bad - values.begin(), rule);
    }
  }
  void require_finite(std::span<const double> values, const std::string& what) const {
    require(
        values, [](double value) { return std::isfinite(value); }, what, "it must be finite");
  }

  /// Consecutive nodes that are one item of work for a thread.
  static constexpr std::ptrdiff_t part_size = 8192;
  std::size_t parts() const { return (count + part_size - 1) / part_size; }

  /// Calls `visit(offset, index)` for each node of a part, in C order.
  template <class Visit>
  void for_each_in(std::size_t part, Visit visit) const {
    const auto first = static_cast<std::ptrdiff_t>(part) * part_size;
    const std::ptrdiff_t end = std::min(first + part_size, count);
    NodeIndex next = index(first);
    for (std::ptrdiff_t at = first; at < end; ++at) {
      visit(at, next);
      for (int axis = dimension - 1; axis >= 0 && ++next[axis] == extent[axis]; --axis) {
        next[axis] = 0;
      }
    }
  }
  template <class Visit>
  void for_each(Visit visit) const {
    for (std::size_t part = 0; part < parts(); ++part) {
      check_interrupt();
      for_each_in(part, visit);
    }
  }
  template <class Visit>
  void for_each_offset_in_parallel(Visit visit) const {
    parallel_for(parts(), [&](std::size_t part, int /*worker*/) {
      const auto first = static_cast<std::ptrdiff_t>(part) * part_size;
      const std::ptrdiff_t end = std::min(first + part_size, count);
      for (std::ptrdiff_t at = first; at < end; ++at) {
        visit(at);
      }
    });
  }
  /// Calls `visit(corner)` for the corners of the cell, face or edge that holds a place, or for the
  /// node that it is on.
  template <class Visit>
  void for_each_corner(const Place& place, Visit visit) const {
    for (unsigned sides = 0; sides < 1U << dimension; ++sides) {
      Place corner{};
      double weight = 1;
      for (int axis = 0; axis < dimension; ++axis) {
        corner[axis] = floor(place[axis] + on_line) + (sides >> axis & 1U);
        const double share = 1 - abs(corner[axis] - place[axis]);
        const bool exists = is_periodic[axis] ||
                            (corner[axis] >= 0 && corner[axis] < static_cast<double>(extent[axis]));
        weight *= exists && share > on_line ? share : 0;
      }
      if (weight > 0) {
        visit(Corner{offset(nearest(corner)), corner, weight});
      }
    }
  }
  /// Those that can be reached from the nearest open one along open edges. Their weights sum to 1.
  std::vector<Corner> open_corners(const Place& place,
                                   const std::function<bool(std::ptrdiff_t)>& is_open) const;
  /// Of a position that is measured from the first node. Throws InputError if it is off the grid.
  Place place_of(const Position& x, const std::string& what) const;
  /// What `visit(offset, index, found)` appends to `found`, in the order of the nodes.
  template <class T, class Visit>
  std::vector<T> collect(Visit visit) const {
    std::vector<std::vector<T>> found(parts());
    parallel_for(parts(), [&](std::size_t part, int /*worker*/) {
      for_each_in(part, [&](auto at, const auto& node) { visit(at, node, found[part]); });
    });
    return joined(found);
  }

  NodeIndex index(std::ptrdiff_t at) const {
    NodeIndex node{};
    for (int axis = dimension - 1; axis > 0; --axis) {
      node[axis] = at % extent[axis];
      at /= extent[axis];
    }
    node[0] = at;
    return node;
  }
  /// The node that is nearest to a place.
  NodeIndex nearest(const Place& place) const;

  std::ptrdiff_t offset(const NodeIndex& index) const {
    return std::inner_product(index.begin(), index.end(), stride.begin(), std::ptrdiff_t{0});
  }

  /// What to add to a node's offset to reach its neighbour on one `side`, ±1. At a wall, 0.
  std::ptrdiff_t step(const NodeIndex& index, int axis, int side) const {
    const std::ptrdiff_t next = index[axis] + side;
    if (next >= 0 && next < extent[axis]) {
      return side * stride[axis];
    }
    return is_periodic[axis] ? -side * (extent[axis] - 1) * stride[axis] : 0;
  }

  /// `to` − `from` along an axis, the short way round if it is periodic.
  double separation(int axis, double from, double to) const {
    const double direct = to - from;
    const auto period = static_cast<double>(extent[axis]);
    return is_periodic[axis] && 2 * abs(direct) > period ? direct - sign(direct) * period : direct;
  }

  /// In index coordinates.
  Interpolation interpolation() const;

 private:
  /// In spacings. A place this near a grid line is on it.
  static constexpr double on_line = 1e-9;

  [[noreturn]] void refuse(const std::string& what, double value, std::ptrdiff_t at,
                           const std::string& rule) const;
};

}  // namespace hjlab::level_set

// Nodes: a grid with a rim of one node, so that every node of the grid has all its neighbours.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "hjlab/problem.hpp"
#include "hjlab/solution.hpp"

namespace hjlab::sweeping {

/// A place in an array of `Nodes::size()` values.
using Node = std::ptrdiff_t;
using Place = PerAxis<std::ptrdiff_t>;

enum class Role : std::uint8_t {
  unknown,
  pinned,
  /// Nothing passes through it: the speed is 0, or it lies in an obstacle.
  wall,
  rim,
};

/// A line of nodes along one axis.
struct Line {
  Node first;
  Place place;
};

class Nodes {
 public:
  Nodes(const Layout& layout, const PerAxis<bool>& periodic);

  std::size_t size() const { return role.size(); }
  Node at(const Place& place) const;
  double coordinate(int axis, std::ptrdiff_t index) const {
    return origin[axis] + static_cast<double>(index) * spacing[axis];
  }
  /// The longest side.
  double extent() const;
  double least_spacing() const;

  /// `side` is −1 or 1. It goes round a periodic axis.
  Node neighbour(Node node, int axis, int side) const {
    const Node next = node + side * stride[axis];
    return is_periodic[axis] && role[next] == Role::rim ? next - side * shape[axis] * stride[axis]
                                                        : next;
  }
  /// The same, but beyond a face that reflects it is the node whose mirror image lies there.
  Node neighbour_or_image(Node node, int axis, int side) const {
    const Node next = neighbour(node, axis, side);
    const Node image = is_cell_centred ? node : node - side * stride[axis];
    return role[next] == Role::rim && reflects[axis][side > 0 ? 1 : 0] ? image : next;
  }
  /// In C order.
  const std::vector<Line>& lines(int axis) const { return lines_[axis]; }
  const std::vector<Line>& rows() const { return lines_[dimension - 1]; }

  /// Calls `visit(node, place)` for each node of the grid, in C order.
  template <class Visit>
  void for_each(Visit visit) const {
    for (const Line& row : rows()) {
      Place place = row.place;
      for (std::ptrdiff_t& i = place[dimension - 1]; i < shape[dimension - 1]; ++i) {
        visit(row.first + i, place);
      }
    }
  }

  /// Calls `visit(first, points)` for runs of consecutive nodes that cover the grid.
  void for_each_batch(const std::function<void(Node, Points&)>& visit) const;

  /// From and to an array in C order, without the rim.
  Numbers padded(std::span<const double> values, double on_rim) const;
  void unpad(const Numbers& values, std::span<double> out) const;

  int dimension;
  Place shape{};
  Place stride{};
  PerAxis<double> origin{};
  PerAxis<double> spacing{};
  PerAxis<bool> is_periodic;
  /// For the lower and the upper face.
  PerAxis<std::array<bool, 2>> reflects{};
  bool is_cell_centred = false;
  std::vector<Role> role;

 private:
  PerAxis<std::vector<Line>> lines_;
};

}  // namespace hjlab::sweeping

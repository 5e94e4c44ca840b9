#include "edges.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <span>

namespace hjlab::triangles {
namespace {

/// Periodic sides may differ by this share of the period, as in a file with seven digits.
constexpr double seam_tolerance = 1e-6;

std::string edge_text(const Mesh& mesh, Id side) {
  const Segment edge = mesh.segment(side);
  return "edge from " + point_text(edge.from) + " to " + point_text(edge.to);
}

/// `sides` all lie along one edge.
void require_two_facing_cells(const Mesh& mesh, std::span<const Id> sides) {
  const auto apex = [&](Id side) { return mesh.cells[side / 3][(side + 2) % 3]; };
  const auto name = [&](std::size_t n) { return mesh.name(sides[n] / 3); };
  for (std::size_t b = 1; b < sides.size(); ++b) {
    for (std::size_t a = 0; a < b; ++a) {
      if (apex(sides[a]) == apex(sides[b])) {
        throw InputError(name(b) + " repeats " + name(a));
      }
    }
  }
  if (sides.size() > 2) {
    throw InputError(name(0) + ", " + name(1) + " and " + name(2) + " share the " +
                     edge_text(mesh, sides[0]) + "; an edge can have only two cells");
  }
  if (mesh.first_vertex(sides[0]) == mesh.first_vertex(sides[1])) {
    throw InputError(name(0) + " and " + name(1) + " overlap: they lie on one side of their " +
                     edge_text(mesh, sides[0]));
  }
}

/// The boundary sides where the coordinate along `axis` is `place`, in order across that axis.
std::vector<Id> sides_at(const Mesh& mesh, int axis, double place, double tolerance) {
  std::vector<Id> sides = mesh.boundary();
  std::erase_if(sides, [&](Id side) {
    const Segment edge = mesh.segment(side);
    return max(abs(edge.from[axis] - place), abs(edge.to[axis] - place)) > tolerance;
  });
  const auto height = [&](Id side) { return mesh.segment(side).at(0.5)[1 - axis]; };
  std::sort(sides.begin(), sides.end(), [&](Id a, Id b) { return height(a) < height(b); });
  return sides;
}

void pair_along(Mesh& mesh, int axis, double period) {
  const std::string name = axis_name(axis, 2);
  double lower = infinity;
  double upper = -infinity;
  for (const Point vertex : mesh.vertices) {
    lower = min(lower, vertex[axis]);
    upper = max(upper, vertex[axis]);
  }
  const double tolerance = seam_tolerance * period;
  const std::vector<Id> low = sides_at(mesh, axis, lower, tolerance);
  const std::vector<Id> high = sides_at(mesh, axis, upper, tolerance);
  const std::string periodic = "the problem is periodic in " + name;
  if (abs(upper - lower - period) > tolerance) {
    throw InputError(periodic + " with period " + number_text(period) + ", but the mesh spans " +
                     number_text(lower) + " to " + number_text(upper));
  }
  if (low.empty() && high.empty()) {
    throw InputError(periodic + ", but no edge lies along " + name + " = " + number_text(lower));
  }

  const Point shift = axis == 0 ? Point{period, 0} : Point{0, period};
  const auto matches = [&](Id from, Id to) {
    return abs(mesh.vertices[from][1 - axis] - mesh.vertices[to][1 - axis]) <= tolerance;
  };
  for (std::size_t n = 0; n < std::max(low.size(), high.size()); ++n) {
    if (n >= std::min(low.size(), high.size()) ||
        !matches(mesh.first_vertex(low[n]), mesh.last_vertex(high[n])) ||
        !matches(mesh.last_vertex(low[n]), mesh.first_vertex(high[n]))) {
      Words culprits;
      for (const std::vector<Id>* sides : {&low, &high}) {
        if (n < sides->size()) {
          culprits.push_back(mesh.name((*sides)[n] / 3) + " has an " +
                             edge_text(mesh, (*sides)[n]));
        }
      }
      throw InputError(periodic +
                       ", but the two sides do not match: " + join(culprits, ", while ") +
                       (culprits.size() == 1 ? ", and the other side has none there" : ""));
    }
    mesh.opposite[low[n]] = high[n];
    mesh.opposite[high[n]] = low[n];
    mesh.vertices[mesh.last_vertex(high[n])] = mesh.vertices[mesh.first_vertex(low[n])] + shift;
    mesh.vertices[mesh.first_vertex(high[n])] = mesh.vertices[mesh.last_vertex(low[n])] + shift;
  }
}

}  // namespace

std::vector<Id> pair_shared_edges(const Mesh& mesh) {
  const auto lower = [&](Id side) {
    return std::min(mesh.first_vertex(side), mesh.last_vertex(side));
  };
  const auto upper = [&](Id side) {
    return std::max(mesh.first_vertex(side), mesh.last_vertex(side));
  };
  // A counting sort by the lower vertex, then a short sort by the upper one.
  std::vector<Id> sides(std::size_t{3} * mesh.size());
  std::vector<Id> starts(mesh.vertices.size() + 1);
  for (Id side = 0; side < sides.size(); ++side) {
    ++starts[lower(side)];
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  for (Id side = 3 * mesh.size(); side-- > 0;) {
    sides[--starts[lower(side)]] = side;
  }

  std::vector<Id> opposite(sides.size(), no_id);
  for (std::size_t vertex = 0; vertex < mesh.vertices.size(); ++vertex) {
    const auto end = sides.begin() + starts[vertex + 1];
    auto first = sides.begin() + starts[vertex];
    std::sort(first, end,
              [&](Id a, Id b) { return std::pair(upper(a), a) < std::pair(upper(b), b); });
    while (first != end) {
      const auto last = std::find_if(first, end, [&](Id s) { return upper(s) != upper(*first); });
      if (last - first > 1) {
        require_two_facing_cells(mesh, {first, last});
        opposite[first[0]] = first[1];
        opposite[first[1]] = first[0];
      }
      first = last;
    }
  }
  return opposite;
}

void require_no_slits(const Mesh& mesh) {
  const std::vector<Id> sides = mesh.boundary();
  std::multimap<std::pair<double, double>, Id> by_start;
  for (const Id side : sides) {
    const Point start = mesh.segment(side).from;
    by_start.emplace(std::pair(start.x, start.y), side);
  }
  for (const Id side : sides) {
    const Segment edge = mesh.segment(side);
    for (auto [next, end] = by_start.equal_range({edge.to.x, edge.to.y}); next != end; ++next) {
      if (length(unit(edge.along()) + unit(mesh.segment(next->second).along())) < 1e-6) {
        throw InputError(mesh.name(side / 3) + " and " + mesh.name(next->second / 3) +
                         " touch along the " + edge_text(mesh, side) +
                         " without sharing it: a node hangs there, or is there twice");
      }
    }
  }
}

void pair_periodic_edges(Mesh& mesh, const std::vector<Axis>& axes) {
  int periodic_axes = 0;
  for (int axis = 0; axis < 2; ++axis) {
    if (axes[axis].boundary == Boundary::periodic) {
      pair_along(mesh, axis, axes[axis].upper - axes[axis].lower);
      ++periodic_axes;
    }
  }
  const std::vector<Id> rest = mesh.boundary();
  if (periodic_axes == 2 && !rest.empty()) {
    throw InputError(mesh.name(rest[0] / 3) + " has a boundary " + edge_text(mesh, rest[0]) +
                     ", but the problem is periodic in x and y, and so has no condition for it");
  }
}

}  // namespace hjlab::triangles

#include "nodes.hpp"

#include <sys/mman.h>

#include <memory>

#include "hjlab/text.hpp"

namespace hjlab::level_set {

Lattice lattice_of(const Setup& setup, const Layout& layout) {
  Lattice lattice{layout.shape, layout.spacing};
  for (const Axis& axis : setup.axes) {
    lattice.periodic.push_back(axis.boundary == Boundary::periodic);
  }
  lattice.is_cell_centred = layout.origin[0] > setup.axes[0].lower + layout.spacing[0] / 4;
  return lattice;
}

void prefer_huge_pages([[maybe_unused]] void* start, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t huge_page = std::size_t{2} << 20;
  if (std::align(huge_page, huge_page, start, bytes) != nullptr) {
    madvise(start, bytes / huge_page * huge_page, MADV_HUGEPAGE);
  }
#endif
}

Nodes::Nodes(const Lattice& lattice, std::span<const double> values)
    : dimension(static_cast<int>(lattice.shape.size())) {
  if (dimension < 1 || dimension > max_dimension) {
    throw InputError("the grid has " + std::to_string(dimension) + " axes; 1 to 6 are possible");
  }
  if (lattice.spacing.size() != lattice.shape.size() ||
      (!lattice.periodic.empty() && lattice.periodic.size() != lattice.shape.size())) {
    throw InputError("the grid's shape, spacing and periodicity differ in their number of axes");
  }
  unit = *std::max_element(lattice.spacing.begin(), lattice.spacing.end());
  for (int axis = dimension - 1; axis >= 0; --axis) {
    if (lattice.shape[axis] < 2 || !(lattice.spacing[axis] > 0 && unit < infinity)) {
      throw InputError("each axis needs at least 2 points and a finite, positive spacing");
    }
    extent[axis] = static_cast<std::ptrdiff_t>(lattice.shape[axis]);
    stride[axis] = count;
    count *= extent[axis];
    is_periodic[axis] = !lattice.periodic.empty() && lattice.periodic[axis];
    spacing[axis] = lattice.spacing[axis] / unit;
  }
  if (count != std::ssize(values)) {
    throw InputError("the array has " + std::to_string(values.size()) + " values, and the grid " +
                     std::to_string(count) + " points");
  }
}

NodeIndex Nodes::nearest(const Place& place) const {
  NodeIndex node{};
  for (int axis = 0; axis < dimension; ++axis) {
    const std::ptrdiff_t n = extent[axis], i = std::lround(place[axis]);
    node[axis] = is_periodic[axis] ? (i % n + n) % n : std::clamp<std::ptrdiff_t>(i, 0, n - 1);
  }
  return node;
}

std::vector<Corner> Nodes::open_corners(const Place& place,
                                        const std::function<bool(std::ptrdiff_t)>& is_open) const {
  std::vector<Corner> corners;
  for_each_corner(place, [&](const Corner& corner) {
    if (is_open(corner.at)) {
      corners.push_back(corner);
    }
  });
  if (corners.empty()) {
    return corners;
  }
  std::swap(corners.front(), *std::ranges::max_element(corners, {}, &Corner::weight));
  auto end = corners.begin() + 1;
  double total = 0;
  for (auto reached = corners.begin(); reached != end; ++reached) {
    total += reached->weight;
    end = std::partition(end, corners.end(), [&](const Corner& other) {
      return std::transform_reduce(other.place.begin(), other.place.end(), reached->place.begin(),
                                   0, std::plus(), std::not_equal_to()) == 1;
    });
  }
  corners.erase(end, corners.end());
  for (Corner& corner : corners) {
    corner.weight /= total;
  }
  return corners;
}

Place Nodes::place_of(const Position& x, const std::string& what) const {
  Place place{};
  for (int axis = 0; axis < dimension; ++axis) {
    const auto n = static_cast<double>(extent[axis]);
    double at = x[axis] / (spacing[axis] * unit);
    at -= is_periodic[axis] ? n * floor(at / n) : 0;
    place[axis] = abs(at - std::round(at)) <= on_line ? std::round(at) : at;
    // A box of cells ends half a spacing past the outer nodes.
    if (!(at > -1 && at < n + (is_periodic[axis] ? 1 : 0))) {
      throw InputError(what + " lies outside the grid");
    }
  }
  return place;
}

Interpolation Nodes::interpolation() const {
  return {{.dimension = dimension,
           .shape = {extent.begin(), extent.begin() + dimension},
           .origin = Numbers(dimension, 0),
           .spacing = Numbers(dimension, 1)},
          is_periodic};
}

void Nodes::refuse(const std::string& what, double value, std::ptrdiff_t at,
                   const std::string& rule) const {
  Words indices;
  for (int axis = 0; axis < dimension; ++axis) {
    indices.push_back(std::to_string(index(at)[axis]));
  }
  throw InputError(what + " is " + number_text(value) + " at index (" + join(indices, ", ") +
                   "); " + rule);
}

}  // namespace hjlab::level_set

#include "mesh.hpp"

#include <algorithm>
#include <numeric>
#include <unordered_map>

#include "edges.hpp"

namespace hjlab::triangles {
namespace {

/// An inradius below this share of the perimeter is rounding.
constexpr double least_thickness = 1e-12;

/// Of a point in the unit square, along Morton's Z-shaped curve.
std::uint64_t curve_position(Point point) {
  constexpr int bits = 30;
  std::uint64_t position = 0;
  for (int axis = 0; axis < 2; ++axis) {
    const auto whole = static_cast<std::uint64_t>(point[axis] * (1U << bits));
    for (int bit = 0; bit < bits; ++bit) {
      position |= (whole >> bit & 1U) << (2 * bit + axis);
    }
  }
  return position;
}

std::vector<Id> order_for_locality(const Mesh& mesh) {
  Point lower{infinity, infinity};
  double width = 0;
  for (const Point vertex : mesh.vertices) {
    lower = {min(lower.x, vertex.x), min(lower.y, vertex.y)};
  }
  for (const Point vertex : mesh.vertices) {
    width = max(width, max(vertex.x - lower.x, vertex.y - lower.y));
  }
  std::vector<std::uint64_t> positions(mesh.size());
  for (Id cell = 0; cell < mesh.size(); ++cell) {
    positions[cell] = curve_position(1 / width * (mesh.triangle(cell).centre() - lower));
  }
  std::vector<Id> order(mesh.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](Id a, Id b) { return positions[a] < positions[b]; });
  return order;
}

template <class T>
std::vector<T> reordered(const std::vector<T>& items, const std::vector<Id>& order) {
  std::vector<T> result;
  result.reserve(order.size());
  for (const Id index : order) {
    result.push_back(items[index]);
  }
  return result;
}

/// Gives the nodes that triangles use consecutive ids, and leaves the others out.
class NodeTable {
 public:
  NodeTable(const MeshData& data, std::vector<Point>& vertices) : vertices_(vertices) {
    entries_.reserve(data.nodes.size());
    for (const MeshData::Node& node : data.nodes) {
      if (!entries_.emplace(node.number, Entry{&node, no_id}).second) {
        throw InputError("two nodes have the number " + std::to_string(node.number));
      }
    }
  }

  Id use(std::uint64_t number, std::uint64_t element) {
    const auto refuse = [&](const std::string& cause) {
      throw InputError("element " + std::to_string(element) + " has node " +
                       std::to_string(number) + ", which " + cause);
    };
    const auto found = entries_.find(number);
    if (found == entries_.end()) {
      refuse("does not exist");
    }
    auto& [node, id] = found->second;
    if (id != no_id) {
      return id;
    }
    if (!(abs(node->x) + abs(node->y) + abs(node->z) < 1e100)) {
      refuse("has a coordinate that is not finite, or is above 1e100");
    }
    first_ = first_ == nullptr ? node : first_;
    const double reach = length({node->x - first_->x, node->y - first_->y}) + abs(first_->z);
    if (abs(node->z - first_->z) > 1e-9 * reach) {
      refuse("has z = " + number_text(node->z) + ", while node " + std::to_string(first_->number) +
             " has z = " + number_text(first_->z) + "; a mesh must lie in a plane of constant z");
    }
    id = static_cast<Id>(vertices_.size());
    vertices_.push_back({node->x, node->y});
    return id;
  }

  /// no_id if no triangle uses the node.
  Id find(std::uint64_t number) const {
    const auto found = entries_.find(number);
    return found == entries_.end() ? no_id : found->second.id;
  }

 private:
  struct Entry {
    const MeshData::Node* node;
    Id id;
  };

  std::vector<Point>& vertices_;
  std::unordered_map<std::uint64_t, Entry> entries_;
  const MeshData::Node* first_ = nullptr;
};

void find_groups(const MeshData& data, const NodeTable& nodes, Mesh& mesh) {
  std::map<std::pair<Id, Id>, Id> sides;
  for (const Id side : mesh.boundary()) {
    sides[std::minmax({mesh.first_vertex(side), mesh.last_vertex(side)})] = side;
  }
  for (const auto& [name, edges] : data.groups) {
    std::vector<Id>& members = mesh.groups[name];
    for (const auto& [from, to] : edges) {
      const auto found = sides.find(std::minmax({nodes.find(from), nodes.find(to)}));
      if (found != sides.end()) {
        members.push_back(found->second);
      }
    }
  }
}

}  // namespace

Mesh::Mesh(const MeshData& data) {
  if (data.triangles.empty()) {
    throw InputError(
        "it holds no triangles (if a model has physical groups, Gmsh saves only those)");
  }
  NodeTable nodes(data, vertices);
  for (const auto& [number, corners] : data.triangles) {
    const Id cell = size();
    element_numbers_.push_back(number);
    cells.push_back({nodes.use(corners[0], number), nodes.use(corners[1], number),
                     nodes.use(corners[2], number)});
    const Triangle shape = triangle(cell);
    if (!(shape.inradius() > least_thickness * shape.perimeter())) {
      throw InputError(name(cell) + " has zero area");
    }
    if (shape.area() < 0) {
      std::swap(cells[cell][1], cells[cell][2]);
    }
    // Results must not depend on the corner at which a file begins a triangle.
    const auto is_lower = [&](Id a, Id b) {
      return std::pair(vertices[a].x, vertices[a].y) < std::pair(vertices[b].x, vertices[b].y);
    };
    const auto first = cells[cell].begin(), last = cells[cell].end();
    std::rotate(first, std::min_element(first, last, is_lower), last);
  }
  const std::vector<Id> order = order_for_locality(*this);
  cells = reordered(cells, order);
  element_numbers_ = reordered(element_numbers_, order);
  opposite = pair_shared_edges(*this);
  require_no_slits(*this);
  find_groups(data, nodes, *this);
}

double Mesh::area() const {
  double sum = 0;
  for (Id cell = 0; cell < size(); ++cell) {
    sum += triangle(cell).area();
  }
  return sum;
}

std::vector<Id> Mesh::boundary() const {
  std::vector<Id> sides;
  for (Id side = 0; side < opposite.size(); ++side) {
    if (opposite[side] == no_id) {
      sides.push_back(side);
    }
  }
  return sides;
}

std::string Mesh::name(Id cell) const {
  return "element " + std::to_string(element_numbers_[cell >> (2 * refinements_)]);
}

// Child k < 3 of a cell keeps its vertex k in place k, and child 3 is the middle one. Children
// follow their parents, so the order stays local.
void Mesh::refine() {
  const auto first_half = [](Id side) { return 3 * (4 * (side / 3) + side % 3) + side % 3; };
  const auto second_half = [](Id side) { return 3 * (4 * (side / 3) + (side + 1) % 3) + side % 3; };

  std::vector<Id> middles(opposite.size());
  std::vector<Id> finer(4 * opposite.size(), no_id);
  for (Id side = 0; side < opposite.size(); ++side) {
    const Id other = opposite[side];
    if (other != no_id) {
      finer[first_half(side)] = second_half(other);
      finer[second_half(side)] = first_half(other);
    }
    // The two sides of a periodic seam have vertices of their own.
    if (other < side && first_vertex(other) == last_vertex(side)) {
      middles[side] = middles[other];
    } else {
      middles[side] = static_cast<Id>(vertices.size());
      vertices.push_back(segment(side).at(0.5));
    }
  }
  std::vector<std::array<Id, 3>> children;
  children.reserve(4 * cells.size());
  for (Id cell = 0; cell < size(); ++cell) {
    const auto [a, b, c] = cells[cell];
    const Id* middle = &middles[std::size_t{3} * cell];
    const Id ab = middle[0], bc = middle[1], ca = middle[2];
    children.insert(children.end(), {{a, ab, ca}, {ab, b, bc}, {ca, bc, c}, {bc, ca, ab}});
    for (Id k = 0; k < 3; ++k) {
      const Id outer = 3 * (4 * cell + k) + (k + 1) % 3;
      const Id inner = 3 * (4 * cell + 3) + (k + 1) % 3;
      finer[outer] = inner;
      finer[inner] = outer;
    }
  }
  for (auto& [name, sides] : groups) {
    std::vector<Id> halves;
    for (const Id side : sides) {
      halves.insert(halves.end(), {first_half(side), second_half(side)});
    }
    sides = std::move(halves);
  }
  cells = std::move(children);
  opposite = std::move(finer);
  ++refinements_;
}

Layout Mesh::layout() const {
  Layout layout{.geometry = Geometry::triangles, .dimension = 2, .shape = {cells.size()}};
  for (const Point vertex : vertices) {
    layout.vertices.insert(layout.vertices.end(), {vertex.x, vertex.y});
  }
  for (Id cell = 0; cell < size(); ++cell) {
    const Triangle shape = triangle(cell);
    layout.triangles.insert(layout.triangles.end(), cells[cell].begin(), cells[cell].end());
    layout.centres.insert(layout.centres.end(), {shape.centre().x, shape.centre().y});
    layout.areas.push_back(shape.area());
  }
  return layout;
}

}  // namespace hjlab::triangles

#include "cell_geometry.hpp"

#include "hjlab/workers.hpp"

namespace hjlab::triangles {
namespace {

/// Anticlockwise, from 0 to 2π.
double angle_between(Point from, Point to) {
  return pi + std::atan2(-cross(from, to), -dot(from, to));
}

using Rays = std::array<Point, 3>;

/// How fast jumps across its edges pull at a cell's φ, for α = 1, times its inradius: 1.7 among
/// equilateral triangles. A wall can count twice, for what lies beyond may move against the cell.
double stiffness(const Mesh& mesh, Id cell, const Rays& rays) {
  const auto half_tangent = [&](int e) {
    return std::tan(angle_between(rays[e % 3], rays[(e + 1) % 3]) / 2);
  };
  double sum = 0;
  for (int e = 0; e < 3; ++e) {
    const double sides = mesh.opposite[3 * cell + e] == no_id ? 2 : 1;
    sum += sides * (half_tangent(e) + half_tangent(e + 2)) / length(rays[e]);
  }
  return sum / pi * mesh.triangle(cell).inradius();
}

/// With cfl 0.6, a third-order Runge–Kutta step damps a decay up to this stiffness.
constexpr double max_stiffness = 4;

Rays rays_to_neighbours(const Mesh& mesh, const Patches& patches, Id cell) {
  const Triangle shape = mesh.triangle(cell);
  Rays rays, through_edges;
  for (int e = 0; e < 3; ++e) {
    rays[e] = patches.neighbour(3 * cell + e).shape.centre() - shape.centre();
    through_edges[e] = 2 * (shape.edge(e).at(0.5) - shape.centre());
  }
  // Ĥ needs sectors below π, and grows stiff as one nears it, as between the two mirror cells of a
  // sharp corner. The cell's own edges then serve.
  constexpr double widest_sector = 0.95 * pi;
  const auto is_wide = [&](int e) {
    return angle_between(rays[e], rays[(e + 1) % 3]) > widest_sector;
  };
  if (is_wide(0) || is_wide(1) || is_wide(2)) {
    return through_edges;
  }
  const double own = stiffness(mesh, cell, rays);
  return own > max_stiffness && stiffness(mesh, cell, through_edges) < own ? through_edges : rays;
}

}  // namespace

CellGeometry::CellGeometry(const Mesh& mesh, const Patches& patches, Upwinding upwinding)
    : table_(mesh.size(), rows), area_(mesh.area()), spacing_(std::sqrt(area_ / mesh.size())) {
  std::vector<double> radii(Chunk::number_for(mesh.size()), infinity);
  const auto write_chunk = [&](std::size_t n, int /*thread*/) {
    const Chunk chunk(n, mesh.size());
    for (std::size_t lane = 0; lane < chunk.lanes(); ++lane) {
      const Id cell = chunk.cell(lane);
      const Triangle shape = mesh.triangle(cell);
      Rays rays{shape.edge(0).normal(), shape.edge(1).normal(), shape.edge(2).normal()};
      double excess = 1;
      if (upwinding.edge_jumps) {
        rays = rays_to_neighbours(mesh, patches, cell);
        excess = max(1.0, stiffness(mesh, cell, rays) / max_stiffness);
      }
      radii[n] = min(radii[n], shape.inradius() / excess);
      write(chunk.first + lane, shape, rays);
    }
  };
  parallel_for(radii.size(), write_chunk);
  least_inradius_ = std::ranges::min(radii);
}

void CellGeometry::write(std::size_t slot, const Triangle& shape,
                         const std::array<Point, 3>& rays) {
  for (int point = 0; point <= barycentre; ++point) {
    const Point place =
        point == barycentre ? shape.centre() : shape.edge(point / 2).at(gauss_fractions[point % 2]);
    table_.at(slot, point_row(point, 0)) = place.x;
    table_.at(slot, point_row(point, 1)) = place.y;
  }
  for (int e = 0; e < 3; ++e) {
    const auto entry = [&](Entry which) -> double& { return table_.at(slot, edge_row(e, which)); };
    const Point normal = 1 / shape.area() * shape.edge(e).normal();
    entry(Entry::normal_x) = normal.x;
    entry(Entry::normal_y) = normal.y;
    entry(Entry::length_per_area) = length(normal);
    entry(Entry::ray_x) = unit(rays[e]).x;
    entry(Entry::ray_y) = unit(rays[e]).y;
    entry(Entry::closeness) = 1 / length(rays[e]);
    entry(Entry::angle) = angle_between(rays[e], rays[(e + 1) % 3]);
    entry(Entry::half_tangent) = std::tan(entry(Entry::angle) / 2);
  }
}

Points CellGeometry::points(const Chunk& chunk, int point, double t) const {
  return {.dimension = 2,
          .count = chunk.count,
          .t = t,
          .spacing = spacing_,
          .x = {table_.row(chunk, point_row(point, 0)), table_.row(chunk, point_row(point, 1))}};
}

}  // namespace hjlab::triangles

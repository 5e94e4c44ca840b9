#include "patches.hpp"

#include <algorithm>

namespace hjlab::triangles {
namespace {

Id next_side(Id side, Id steps) { return side - side % 3 + (side + steps) % 3; }

Placed moved(Placed placed, Point shift) {
  for (Point& corner : placed.shape.corners) {
    corner = corner + shift;
  }
  return placed;
}

Ghost mirrored(const Placed& source, const Segment& mirror) {
  const Point normal = unit(mirror.normal());
  Ghost ghost{source.id, dot(mirror.from - source.shape.centre(), normal), source.shape};
  for (Point& corner : ghost.shape.corners) {
    corner = corner + 2 * dot(mirror.from - corner, normal) * normal;
  }
  return ghost;
}

}  // namespace

Patches::Patches(const Mesh& mesh) : mesh_(mesh), boundary_(mesh.boundary()) {
  for (const Id side : boundary_) {
    ghosts_.insert(ghosts_.end(), ghosts_per_side,
                   mirrored({side / 3, mesh.triangle(side / 3)}, mesh.segment(side)));
  }
  for (std::size_t n = 0; n < boundary_.size(); ++n) {
    // A mirror turns anticlockwise into clockwise.
    for (Id which = 1; which < ghosts_per_side; ++which) {
      ghosts_[ghosts_per_side * n + which] =
          mirrored(neighbour(next_side(boundary_[n], 3 - which)), mesh.segment(boundary_[n]));
    }
  }
}

Id Patches::place_on_boundary(Id side) const {
  return std::lower_bound(boundary_.begin(), boundary_.end(), side) - boundary_.begin();
}

Placed Patches::ghost(Id side, Id which) const {
  const Id index = ghosts_per_side * place_on_boundary(side) + which;
  return {mesh_.size() + index, ghosts_[index].shape};
}

Placed Patches::neighbour(Id side) const {
  const Id other = mesh_.opposite[side];
  if (other == no_id) {
    return ghost(side, 0);
  }
  return moved({other / 3, mesh_.triangle(other / 3)},
               mesh_.segment(side).from - mesh_.segment(other).to);
}

Placed Patches::neighbour(Id side, const Placed& from) const {
  return moved(neighbour(side), from.shape.corners[0] - mesh_.triangle(from.id).corners[0]);
}

std::array<Placed, patch_size> Patches::around(Id cell) const {
  std::array<Placed, patch_size> patch{{{cell, mesh_.triangle(cell)}}};
  for (Id e = 0; e < 3; ++e) {
    const Id side = 3 * cell + e;
    const Id other = mesh_.opposite[side];
    const Placed& near = patch[cells::i1 + e] = neighbour(side);
    for (Id which = 1; which <= 2; ++which) {
      patch[cells::ia + 2 * e + which - 1] =
          other == no_id ? ghost(side, which) : neighbour(next_side(other, which), near);
    }
  }
  replace_repeats(patch);
  return patch;
}

std::vector<Placed> Patches::nearest_cells(Id cell) const {
  std::vector<Placed> found{{cell, mesh_.triangle(cell)}};
  const Point centre = found[0].shape.centre();
  while (found.size() < patch_size) {
    Placed best{no_id, {}};
    double least = infinity;
    for (const Placed& member : found) {
      for (Id e = 0; e < 3; ++e) {
        const Placed candidate = neighbour(3 * member.id + e, member);
        const double distance = length(candidate.shape.centre() - centre);
        if (candidate.id < mesh_.size() && distance < least &&
            std::ranges::count(found, candidate.id, &Placed::id) == 0) {
          least = distance;
          best = candidate;
        }
      }
    }
    if (best.id == no_id) {
      break;
    }
    found.push_back(best);
  }
  return found;
}

/// Around a vertex with fewer than five cells, two walks reach the same one. The nearest cell of
/// the next layer then takes the second place, as Zhu and Qiu (2013) advise.
void Patches::replace_repeats(std::array<Placed, patch_size>& patch) const {
  std::array<Point, patch_size> centres;
  std::transform(patch.begin(), patch.end(), centres.begin(),
                 [](const Placed& placed) { return placed.shape.centre(); });
  const double near_squared = sqr(patch[0].shape.inradius() / 4);
  const auto is_among = [&](Point centre, int count) {
    return std::any_of(centres.begin(), centres.begin() + count, [&](Point other) {
      return dot(other - centre, other - centre) < near_squared;
    });
  };
  for (int slot = 1; slot < patch_size; ++slot) {
    const auto is_same = [&](const Placed& other) { return other.id == patch[slot].id; };
    const bool is_repeat = is_among(centres[slot], slot);
    if (mesh_.size() < patch_size ||
        (!is_repeat && std::any_of(patch.begin(), patch.begin() + slot, is_same))) {
      throw InputError("the mesh is too coarse: the stencil of " + mesh_.name(patch[0].id) +
                       " needs ten different cells; refine it");
    }
    if (!is_repeat || slot < cells::ia) {
      continue;
    }
    Placed best = patch[slot];
    double least = infinity;
    for (const Placed& member : patch) {
      for (Id e = 0; e < 3 && member.id < mesh_.size(); ++e) {
        const Placed candidate = neighbour(3 * member.id + e, member);
        const Point centre = candidate.shape.centre();
        const auto is_taken = [&](const Placed& other) { return other.id == candidate.id; };
        if (length(centre - centres[slot]) < least && !is_among(centre, patch_size) &&
            std::none_of(patch.begin(), patch.end(), is_taken)) {
          least = length(centre - centres[slot]);
          best = candidate;
        }
      }
    }
    patch[slot] = best;
    centres[slot] = best.shape.centre();
  }
}

}  // namespace hjlab::triangles

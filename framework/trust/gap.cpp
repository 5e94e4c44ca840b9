#include "gap.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "advice.hpp"

namespace hjlab::trust {
namespace {

/// A set of fewer cells has no volume to speak of.
constexpr double least_volume = 20;

/// The points that have a neighbour of the other sign, in order.
std::vector<std::size_t> points_at_front(const Grid& grid, const std::vector<float>& is_inside) {
  std::vector<int> crossings(is_inside.size());
  for (int axis = 0; axis < grid.dimension(); ++axis) {
    // Two passes, so that each is a loop on vectors.
    for_each_edge(grid, axis, [&](std::size_t n, std::size_t next) {
      crossings[n] += is_inside[n] != is_inside[next] ? 1 : 0;
    });
    for_each_edge(grid, axis, [&](std::size_t n, std::size_t next) {
      crossings[next] += is_inside[n] != is_inside[next] ? 1 : 0;
    });
  }
  std::vector<std::size_t> points;
  for (std::size_t n = 0; n < crossings.size(); ++n) {
    if (crossings[n] > 0) {
      points.push_back(n);
    }
  }
  return points;
}

/// The change of φ over one spacing along each axis, towards the front where that is near.
Position rises_at(const Samples& phi, const Index& point) {
  const double own = phi.values[phi.grid.box().offset(point)];
  Position rises{};
  for (int axis = 0; axis < phi.grid.dimension(); ++axis) {
    double across = 0, beside = infinity;
    for (const int step : {-1, 1}) {
      if (Index next = point; move_along(phi.grid, next, axis, step)) {
        const double other = phi.values[phi.grid.box().offset(next)];
        across = (other < 0) != (own < 0) ? max(across, abs(other - own)) : across;
        beside = min(beside, abs(other - own));
      }
    }
    rises[axis] = across > 0 || beside == infinity ? across : beside;
  }
  return rises;
}

void compare_fronts(const Samples& fine, const Inside& inside, const Samples& coarse,
                    const Scales& scales, Gap& gap) {
  const Samples other = resampled(coarse, fine.grid);
  const Inside other_inside(other, scales.cell);
  double moved = 0, worst = 0;
  std::size_t where = 0;
  for (std::size_t n = 0; n < fine.values.size(); ++n) {
    if (const double share = std::abs(inside.shares[n] - other_inside.shares[n]); share > 0) {
      moved += share * inside.unit;
      if (const double weight = share * abs(fine.values[n] - other.values[n]); weight > worst) {
        worst = weight;
        where = n;
      }
    }
  }
  gap.front = moved / std::max({inside.area, other_inside.area, scales.area, 1.0});
  gap.volume = abs(inside.volume - other_inside.volume) /
               std::max({inside.volume, other_inside.volume, scales.volume, least_volume});
  gap.front_place = position_of(fine.grid, fine.grid.box().point(where));
}

void compare_values(const Samples& fine, const Samples& coarse, const Scales& scales, Gap& gap) {
  const Numbers own = resampled(fine, coarse.grid).values;
  const Numbers& other = coarse.values;
  // Each grid puts a wall in another place, so points beside an infinite value do not count.
  std::vector<bool> is_left_out(own.size());
  if (!std::isfinite(std::inner_product(own.begin(), own.end(), other.begin(), 0.0))) {
    for (int axis = 0; axis < coarse.grid.dimension(); ++axis) {
      for_each_edge(coarse.grid, axis, [&](std::size_t n, std::size_t next) {
        if (std::isfinite(own[n]) != std::isfinite(own[next]) ||
            std::isfinite(other[n]) != std::isfinite(other[next])) {
          is_left_out[n] = is_left_out[next] = true;
        }
      });
    }
  }
  std::size_t where = 0;
  for (std::size_t n = 0; n < own.size(); ++n) {
    if (!is_left_out[n] && (std::isfinite(own[n]) || std::isfinite(other[n]))) {
      // What only one of them reaches is off by the whole range.
      const double difference = abs(own[n] - other[n]) / scales.range;
      const double share = std::isfinite(difference) ? difference : 1;
      gap.mean_value += share / static_cast<double>(own.size());
      where = share > gap.value ? n : where;
      gap.value = max(gap.value, share);
    }
  }
  gap.value_place = position_of(coarse.grid, coarse.grid.box().point(where));
}

/// For each coarse triangle, the fine one at its middle, which has the same barycentre.
std::vector<std::size_t> middle_children(const Layout& fine, const Layout& coarse) {
  // A slanted direction, since many barycentres of a regular mesh share their x.
  const auto key = [](const Layout& mesh, std::size_t n) {
    return 0.8 * mesh.centres[2 * n] + 0.6 * mesh.centres[2 * n + 1];
  };
  const auto fine_key = [&](std::size_t n) { return key(fine, n); };
  std::vector<std::size_t> order(fine.points()), children(coarse.points());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, fine_key);
  for (std::size_t n = 0; n < children.size(); ++n) {
    const double reach = 0.1 * sqrt(coarse.areas[n]);
    double nearest = infinity;
    auto at = std::ranges::lower_bound(order, key(coarse, n) - reach, {}, fine_key);
    for (; at != order.end() && (nearest == infinity || fine_key(*at) <= key(coarse, n) + reach);
         ++at) {
      const double distance = std::hypot(fine.centres[2 * *at] - coarse.centres[2 * n],
                                         fine.centres[2 * *at + 1] - coarse.centres[2 * n + 1]);
      children[n] = distance < nearest ? *at : children[n];
      nearest = min(nearest, distance);
    }
  }
  return children;
}

/// From the vertices with both signs round them, which lie about a triangle's side apart.
double front_length(const Layout& mesh, const Numbers& phi) {
  constexpr double side_per_root_of_area = 1.5;
  std::array<Numbers, 2> size_by_sign;
  size_by_sign.fill(Numbers(mesh.vertices.size() / 2));
  for (std::size_t corner = 0; corner < mesh.triangles.size(); ++corner) {
    size_by_sign[phi[corner / 3] < 0 ? 0 : 1][mesh.triangles[corner]] = mesh.areas[corner / 3];
  }
  double length = 0;
  for (std::size_t n = 0; n < size_by_sign[0].size(); ++n) {
    length += side_per_root_of_area * sqrt(min(size_by_sign[0][n], size_by_sign[1][n]));
  }
  return length;
}

}  // namespace

Inside::Inside(const Samples& phi, const PerAxis<double>& cell) : shares(phi.values.size()) {
  const Grid& grid = phi.grid;
  PerAxis<double> cells{};
  for (int axis = 0; axis < grid.dimension(); ++axis) {
    unit *= cells[axis] = grid.spacing()[axis] / cell[axis];
  }
  std::ranges::transform(phi.values, shares.begin(), [](double v) { return v < 0 ? 1.0F : 0.0F; });
  double points = static_cast<double>(std::ranges::count(shares, 1.0F));
  for (const std::size_t n : points_at_front(grid, shares)) {
    const Index point = grid.box().point(n);
    const Position rises = rises_at(phi, point);
    const double largest = *std::ranges::max_element(rises);
    if (!std::isfinite(largest) || largest == 0) {
      continue;
    }
    double square = 0, square_per_cell = 0;
    for (int axis = 0; axis < grid.dimension(); ++axis) {
      square += sqr(rises[axis] / largest);
      square_per_cell += sqr(rises[axis] / largest / cells[axis]);
    }
    points -= shares[n];
    shares[n] =
        static_cast<float>(std::clamp(0.5 - phi.values[n] / largest / sqrt(square), 0., 1.));
    points += shares[n];
    // A piece of the front with the normal ν crosses edges along an axis in proportion to |ν|.
    for (int axis = 0; axis < grid.dimension() && phi.values[n] < 0; ++axis) {
      for (const int step : {-1, 1}) {
        Index next = point;
        if (move_along(grid, next, axis, step) && phi.values[grid.box().offset(next)] >= 0) {
          area += unit / sqr(cells[axis]) * rises[axis] / largest / sqrt(square_per_cell);
        }
      }
    }
  }
  volume = points * unit;
}

Gap Gap::scaled(double factor) const {
  return {factor * front,      factor * volume, factor * value,
          factor * mean_value, front_place,     value_place};
}

Gap gap_between(const Samples& fine, const Inside& inside, const Samples& coarse,
                const Scales& scales) {
  Gap gap;
  compare_fronts(fine, inside, coarse, scales, gap);
  compare_values(fine, coarse, scales, gap);
  return gap;
}

Gap gap_between(const Layout& fine, const Numbers& on_fine, const Layout& coarse,
                const Numbers& on_coarse, double cell, double range) {
  const std::vector<std::size_t> children = middle_children(fine, coarse);
  Gap gap;
  double moved = 0, gained = 0, volume = 0;
  for (std::size_t n = 0; n < children.size(); ++n) {
    const double own = on_fine[children[n]], share = abs(own - on_coarse[n]) / range;
    const Position x{coarse.centres[2 * n], coarse.centres[2 * n + 1]};
    gap.mean_value += share / static_cast<double>(children.size());
    gap.value_place = share > gap.value ? x : gap.value_place;
    gap.value = max(gap.value, share);
    volume += min(own, on_coarse[n]) < 0 ? coarse.areas[n] : 0;
    if ((own < 0) != (on_coarse[n] < 0)) {
      moved += coarse.areas[n];
      gained += own < 0 ? coarse.areas[n] : -coarse.areas[n];
      gap.front_place = x;
    }
  }
  const double length = max(front_length(fine, on_fine), front_length(coarse, on_coarse));
  gap.front = moved / max(length, cell) / cell;
  // Whole coarse triangles are counted, so a small set is measured less well than on a grid.
  gap.volume = abs(gained) / max(volume, 8 * least_volume * sqr(cell));
  return gap;
}

double Limits::front_excess(const Gap& gap) const {
  return judges_front ? max(gap.front / front_cells, gap.volume / volume_share) : 0;
}

double Limits::value_excess(const Gap& gap) const {
  return judges_values ? (has_jump ? gap.mean_value : gap.value) / value_share : 0;
}

const Position& Limits::place(const Gap& gap) const {
  return front_excess(gap) > value_excess(gap) ? gap.front_place : gap.value_place;
}

std::string Limits::text(const Gap& gap, int dimension) const {
  const std::string size =
      front_excess(gap) > value_excess(gap)
          ? fmt::format("the front by {:.1f} cells on average, and the volume inside it by {:.0f}%",
                        gap.front, 100 * min(gap.volume, 1))
          : fmt::format("φ by up to {:.0f}% of its range", 100 * gap.value);
  return size + ", most near " + place_text(place(gap), dimension);
}

}  // namespace hjlab::trust

#include "samples.hpp"

#include <algorithm>

namespace hjlab::trust {
namespace {

/// The two points that a coordinate lies between, along an axis.
struct Between {
  std::ptrdiff_t lower;
  std::ptrdiff_t upper;
  double weight;

  Between(const Grid& grid, int axis, double x) {
    const std::ptrdiff_t count = grid.box().extent[axis];
    double place = (x - grid.coordinate(axis, 0)) / grid.spacing()[axis];
    place = abs(place - std::round(place)) < 1e-5 ? std::round(place) : place;
    if (!grid.is_periodic(axis)) {
      // Beyond the faces, their values repeat.
      const double margin = grid.centering() == Centering::cell ? 0.5 : 0;
      place = std::clamp(place, -margin, static_cast<double>(count - 1) + margin);
    }
    lower = static_cast<std::ptrdiff_t>(std::floor(place));
    if (!grid.is_periodic(axis) && place != static_cast<double>(count - 1)) {
      lower = std::max<std::ptrdiff_t>(std::min(lower, count - 2), 0);
    }
    weight = place - static_cast<double>(lower);
    lower = (lower + count) % count;
    upper = (lower + 1) % count;
  }

  /// On a point it is that point's own value, even beside an infinite one.
  double operator()(double a, double b) const {
    return weight == 0 ? a : (1 - weight) * a + weight * b;
  }
};

std::vector<Between> places_along(int axis, const Grid& from, const Grid& onto) {
  std::vector<Between> places;
  places.reserve(onto.box().extent[axis]);
  for (std::ptrdiff_t index = 0; index < onto.box().extent[axis]; ++index) {
    places.emplace_back(from, axis, onto.coordinate(axis, index));
  }
  return places;
}

using Places = PerAxis<std::vector<Between>>;

Places places_of(const Grid& from, const Grid& onto) {
  Places places;
  for (int axis = 0; axis < from.dimension(); ++axis) {
    places[axis] = places_along(axis, from, onto);
  }
  return places;
}

/// Interpolates an array that holds `box` along each axis from `first_axis` on.
Numbers interpolated(Numbers values, Box box, const Places& places, int first_axis) {
  for (int axis = box.dimension - 1; axis >= first_axis; --axis) {
    const std::ptrdiff_t stride = box.strides()[axis], block = stride * box.extent[axis];
    box.extent[axis] = std::ssize(places[axis]);
    Numbers result(box.size());
    double* out = result.data();
    for (std::ptrdiff_t start = 0; start < std::ssize(values); start += block) {
      for (const Between& place : places[axis]) {
        const double* lower = &values[start + place.lower * stride];
        const double* upper = &values[start + place.upper * stride];
        for (std::ptrdiff_t n = 0; n < stride; ++n) {
          *out++ = place(lower[n], upper[n]);
        }
      }
    }
    values = std::move(result);
  }
  return values;
}

double value_between(const GridValues& values, const Places& places, Index point, int axes) {
  if (axes-- == 0) {
    return values(point);
  }
  const Between& place = places[axes][point[axes]];
  point[axes] = place.lower;
  const double lower = value_between(values, places, point, axes);
  point[axes] = place.upper;
  return place.weight == 0 ? lower : place(lower, value_between(values, places, point, axes));
}

void read_slabs(const Solution& solution, const Grid& from, Samples& onto) {
  const Places places = places_of(from, onto.grid);
  const Box slab = from.box().with(0, 0, 1);
  Numbers lower(slab.size()), upper(slab.size());
  auto out = onto.values.begin();
  for (const Between& place : places[0]) {
    solution.read("phi", place.lower * slab.size(), lower);
    if (place.weight != 0) {
      solution.read("phi", place.upper * slab.size(), upper);
      std::ranges::transform(lower, upper, lower.begin(), place);
    }
    out = std::ranges::copy(interpolated(lower, slab, places, 1), out).out;
  }
}

/// Whether `point` or a point beside it, on a diagonal too, has this sign.
bool has_sign_near(const Samples& phi, Index point, bool is_negative, int axes) {
  if (axes-- == 0) {
    return (phi.values[phi.grid.box().offset(point)] < 0) == is_negative;
  }
  return std::ranges::any_of(std::array{0, -1, 1}, [&](int step) {
    Index next = point;
    return move_along(phi.grid, next, axes, step) && has_sign_near(phi, next, is_negative, axes);
  });
}

}  // namespace

std::array<double, 2> Samples::range() const {
  double least = infinity, most = -infinity;
  for (const double value : values) {
    if (std::isfinite(value)) {
      least = min(least, value);
      most = max(most, value);
    }
  }
  return least <= most ? std::array{least, most} : std::array{0.0, 0.0};
}

Position Samples::gradient(const Index& point) const {
  Position slopes{};
  for (int axis = 0; axis < grid.dimension(); ++axis) {
    Index lower = point, upper = point;
    const int cells =
        (move_along(grid, lower, axis, -1) ? 1 : 0) + (move_along(grid, upper, axis, 1) ? 1 : 0);
    const double rise = values[grid.box().offset(upper)] - values[grid.box().offset(lower)];
    slopes[axis] = cells > 0 && std::isfinite(rise) ? rise / (cells * grid.spacing()[axis]) : 0;
  }
  return slopes;
}

Position position_of(const Grid& grid, const Index& point) {
  Position x{};
  for (int axis = 0; axis < grid.dimension(); ++axis) {
    const double value = grid.coordinate(axis, point[axis]);
    x[axis] = abs(value) < 1e-9 * grid.spacing()[axis] ? 0 : value;
  }
  return x;
}

Index nearest_point(const Grid& grid, const Position& x) {
  Index point{};
  for (int axis = 0; axis < grid.dimension(); ++axis) {
    // Rounding must not decide between two points that are equally near.
    const std::ptrdiff_t index = grid.nearest(axis, x[axis] + 1e-4 * grid.spacing()[axis]);
    const std::ptrdiff_t count = grid.box().extent[axis];
    point[axis] = grid.is_periodic(axis) ? (index % count + count) % count
                                         : std::clamp<std::ptrdiff_t>(index, 0, count - 1);
  }
  return point;
}

bool move_along(const Grid& grid, Index& point, int axis, std::ptrdiff_t steps) {
  const std::ptrdiff_t count = grid.box().extent[axis], index = point[axis] + steps;
  const bool is_inside = index >= 0 && index < count;
  if (is_inside || grid.is_periodic(axis)) {
    point[axis] = is_inside ? index : (index % count + count) % count;
    return true;
  }
  return false;
}

bool have_same_points(const Grid& a, const Grid& b) {
  return a.box().extent == b.box().extent && a.spacing() == b.spacing();
}

Samples resampled(const Samples& from, const Grid& onto) {
  if (have_same_points(from.grid, onto)) {
    return from;
  }
  return {onto, interpolated(from.values, from.grid.box(), places_of(from.grid, onto), 0)};
}

GridValues resampled(const GridValues& values, const Grid& from, const Grid& onto) {
  return [values, places = places_of(from, onto), axes = from.dimension()](const Index& point) {
    return value_between(values, places, point, axes);
  };
}

Samples sampled(kernel::Run& run, const Grid& onto) {
  Samples phi{onto, Numbers(onto.box().size())};
  run.show([&](const Solution& solution) {
    if (have_same_points(*run.grid(), onto)) {
      solution.read("phi", 0, phi.values);
    } else {
      read_slabs(solution, *run.grid(), phi);
    }
  });
  run.ranks().broadcast(std::as_writable_bytes(std::span(phi.values)));
  return phi;
}

bool keep_small_parts(Samples& coarse, const Grid& fine, std::size_t first,
                      std::span<const double> values) {
  // Only a set that is small as a whole is searched, since the search is slow.
  constexpr std::size_t small_part = 16;
  const auto count = static_cast<std::size_t>(
      std::ranges::count_if(coarse.values, [](double value) { return value < 0; }));
  const bool is_negative = 2 * count < coarse.values.size();
  if (small_part * std::min(count, coarse.values.size() - count) > coarse.values.size()) {
    return false;
  }
  bool has_kept = false;
  for (std::size_t n = 0; n < values.size(); ++n) {
    if ((values[n] < 0) == is_negative) {
      const Index point =
          nearest_point(coarse.grid, position_of(fine, fine.box().point(first + n)));
      if (!has_sign_near(coarse, point, is_negative, fine.dimension())) {
        coarse.values[coarse.grid.box().offset(point)] = values[n];
        has_kept = true;
      }
    }
  }
  return has_kept;
}

void for_each_batch(const Method& method, std::size_t count, double t, double spacing,
                    const std::function<Position(std::size_t)>& place,
                    const std::function<void(ProblemBatch&, std::size_t)>& work) {
  Scratch scratch;
  for (std::size_t first = 0; first < count; first += batch_capacity) {
    const Scratch::Scope scope(scratch);
    ProblemBatch batch{method.problem,
                       method.setup,
                       scratch,
                       {.dimension = method.setup.dimension(),
                        .count = std::min(batch_capacity, count - first),
                        .t = t,
                        .spacing = spacing}};
    PerAxis<double*> x{};
    for (int axis = 0; axis < batch.dimension(); ++axis) {
      batch.points.x[axis] = x[axis] = scratch.take();
    }
    Position at{};
    for (std::size_t i = 0; i < batch.points.count + padding; ++i) {
      at = i < batch.points.count ? place(first + i) : at;
      for (int axis = 0; axis < batch.dimension(); ++axis) {
        x[axis][i] = at[axis];
      }
    }
    work(batch, first);
  }
}

void for_each_batch(const Method& method, const Grid& grid, double t,
                    const std::function<void(ProblemBatch&, std::size_t)>& work) {
  PerAxis<Numbers> coordinates;
  for (int axis = 0; axis < grid.dimension(); ++axis) {
    coordinates[axis].resize(grid.box().extent[axis]);
    grid.write_coordinates(axis, 0, coordinates[axis]);
  }
  Index point{};
  const auto next = [&](std::size_t /*in order*/) {
    Position x{};
    bool carries = true;
    for (int axis = grid.dimension() - 1; axis >= 0; --axis) {
      x[axis] = coordinates[axis][point[axis]];
      carries = carries && ++point[axis] == grid.box().extent[axis];
      point[axis] = carries ? 0 : point[axis];
    }
    return x;
  };
  for_each_batch(method, grid.box().size(), t, grid.largest_spacing(), next, work);
}

double spread(std::size_t n, std::size_t sequence) {
  constexpr std::array primes{2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53};
  const double multiple = static_cast<double>(n + 1) * std::sqrt(primes.at(sequence));
  return multiple - std::floor(multiple);
}

}  // namespace hjlab::trust

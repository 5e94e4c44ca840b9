#include "laws.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <deque>
#include <numeric>

#include "advice.hpp"
#include "faces.hpp"
#include "hjlab/pointwise.hpp"

namespace hjlab::trust {
namespace {

using kernel::Findings;

std::string place_of(const Grid& grid, std::size_t point) {
  return place_text(position_of(grid, grid.box().point(point)), grid.dimension());
}

/// Whether only H moves the front, but for constraints that stand still.
bool moves_by_hamiltonian(const Evidence& evidence) {
  const Method& method = evidence.method;
  return evidence.limits.judges_front && evidence.nature.is_homogeneous &&
         !method.traits.uses_phi && method.setup.diffusivity <= 0 && evidence.run.follows_time() &&
         modifiers_with(&ModifierTraits::moves, method).empty() &&
         method.pinned_points(evidence.run.layout()).empty();
}

bool has_flat_levels(const Samples& phi, const std::array<double, 2>& range) {
  return std::ranges::all_of(phi.values, [&](double v) { return v == range[0] || v == range[1]; });
}

bool is_plane(const Samples& phi) {
  const double rounding = 1e-9 * (phi.range()[1] - phi.range()[0]);
  bool is_straight = true;
  for (int axis = 0; axis < phi.grid.dimension(); ++axis) {
    const double rise = phi.values[phi.grid.box().strides()[axis]] - phi.values[0];
    for_each_edge(phi.grid, axis, [&](std::size_t n, std::size_t next) {
      const double excess = phi.values[next] - phi.values[n] - rise;
      is_straight = is_straight && abs(excess) <= rounding;
    });
  }
  return is_straight;
}

void check_inside_exists(const Evidence& evidence, Findings& findings) {
  const auto [least, most] = evidence.initial_range;
  const Method& method = evidence.method;
  if (least < 0 || least == most || evidence.present_range[0] < -0.02 * (most - least) ||
      evidence.options.judge == Judge::values || !evidence.nature.is_homogeneous ||
      !method.pinned_points(evidence.run.layout()).empty()) {
    return;
  }
  const Samples& phi = evidence.start.phi;
  const bool is_mask = least == 0 && has_flat_levels(phi, evidence.initial_range);
  const bool misses_seed =
      evidence.starts_as_distance && !is_plane(phi) && least < evidence.initial_steepness.rise;
  const bool keeps_times = std::ranges::any_of(
      method.modifiers, [](const Modifier* one) { return !one->traits().kept_fields.empty(); });
  if (evidence.options.judge != Judge::front && !keeps_times &&
      (evidence.nature.is_linear || !(is_mask || misses_seed))) {
    return;
  }
  const std::size_t lowest = std::ranges::min_element(phi.values) - phi.values.begin();
  findings.warn(
      {"no-inside",
       fmt::format("the front has no inside: φ₀ is negative at no node, and its least value is "
                   R"({:.3g}, at {}. {}; or, if φ is no level-set function, set judge to "values")",
                   least, place_of(phi.grid, lowest),
                   is_mask ? "Try giving a mask as booleans, or as −1 inside and 1 outside"
                           : "Try a set with a radius of one cell or more")});
}

/// Those of `points` where, by samples, φ_t can never have the sign of `rise`.
std::vector<std::size_t> unable_to_move(const Evidence& evidence,
                                        const std::vector<std::size_t>& points, double rise) {
  const Method& method = evidence.method;
  const Grid& grid = evidence.present.grid;
  const auto modifiers = modifiers_with(&ModifierTraits::changes_rate, method);
  const double level = -rise * 1e-9 * evidence.scales.range;
  const auto place = [&](std::size_t n) { return position_of(grid, grid.box().point(points[n])); };
  std::vector<std::size_t> found;
  const auto sample = [&](ProblemBatch& batch, std::size_t first) {
    batch.points.phi = batch.scratch.uniform(level);
    double* least = batch.scratch.take();
    map_into(
        least, batch.points.count, [&](Real phi) { return -rise * phi; },
        constrained(method, batch, level));
    for (const double t : sample_times(evidence.run, method.traits.uses_t)) {
      for (std::size_t trial = 0; trial < 64; ++trial) {
        const Scratch::Scope scope(batch.scratch);
        batch.points.t = t;
        Fields p;
        for (int axis = 0; axis < batch.dimension(); ++axis) {
          p[axis] = batch.scratch.uniform(evidence.slopes[axis] * (2 * spread(trial, axis) - 1));
        }
        Field h = batch.H(p);
        modify_rates(modifiers, batch, h, {});
        map_into(
            least, batch.points.count, [&](Real a, Real b) { return min(a, rise * b); }, least, h);
      }
    }
    for (std::size_t i = 0; i < batch.points.count; ++i) {
      if (least[i] >= 0) {
        found.push_back(points[first + i]);
      }
    }
  };
  for_each_batch(method, points.size(), 0, evidence.run.spacing(), place, sample);
  return found;
}

/// Where H ≥ 0 a negative node stays negative, and where H ≤ 0 a positive one stays positive.
void check_signs(const Evidence& evidence, Findings& findings) {
  if (evidence.nature.is_linear || evidence.method.has_boundary_that(&BoundaryTraits::pins)) {
    return;
  }
  const Numbers& before = evidence.start.phi.values;
  const Numbers& after = evidence.present.values;
  const double margin = 0.1 * evidence.initial_steepness.rise;
  for (const double rise : {1.0, -1.0}) {
    std::vector<std::size_t> turned;
    for (std::size_t n = 0; n < before.size(); ++n) {
      if (rise * before[n] < -margin && rise * after[n] > 0) {
        turned.push_back(n);
      }
    }
    // So many have not turned by mistake.
    constexpr std::size_t most_turned = 64;
    if (turned.size() > most_turned || (turned = unable_to_move(evidence, turned, rise)).empty()) {
      continue;
    }
    // How far the lost set would have grown is not known.
    raise_figure(findings, "front_error", Limits::front_cells);
    findings.warn(
        {"lost-seed",
         fmt::format("{} node{} {} the front, as at {}, changed sides, though "
                     "H lets the front only {} there: the scheme has smoothed a small set away. "
                     "Try a set that is at least four nodes across",
                     turned.size(), turned.size() > 1 ? "s" : "", rise > 0 ? "inside" : "outside",
                     place_of(evidence.present.grid, turned.front()),
                     rise > 0 ? "advance" : "retreat")});
  }
}

/// The points that a front can reach along the axes, from where it starts or may enter.
std::vector<bool> within_reach(const Evidence& evidence) {
  const Method& method = evidence.method;
  const Grid& grid = *evidence.run.grid();
  std::vector<bool> is_reached(grid.box().size());
  std::deque<std::size_t> queue;
  const auto reach = [&](std::size_t point) {
    if (!is_reached[point]) {
      is_reached[point] = true;
      queue.push_back(point);
    }
  };
  for (std::size_t n = 0; n < is_reached.size(); ++n) {
    if (evidence.start.is_inside[n]) {
      reach(n);
    }
  }
  for (int k = 0; k < 2 * grid.dimension(); ++k) {
    const Face face{k / 2, k % 2 == 0 ? -1 : 1};
    const BoundaryTraits traits = method.face(face.axis, face.side).traits();
    if (!traits.is_periodic &&
        (traits.steepens || (traits.is_open && falls_outwards(evidence.start.phi, face)))) {
      const Box layer = layer_at(grid, face);
      for (std::size_t n = 0; n < layer.size(); ++n) {
        reach(grid.box().offset(layer.point(n)));
      }
    }
  }
  for (; !queue.empty(); queue.pop_front()) {
    const Index point = grid.box().point(queue.front());
    for (int k = 0; k < 2 * grid.dimension(); ++k) {
      Index next = point;
      if (move_along(grid, next, k / 2, k % 2 == 0 ? -1 : 1) &&
          !evidence.walls.has(grid.box().offset(next))) {
        reach(grid.box().offset(next));
      }
    }
  }
  return is_reached;
}

/// Every negative node is joined to the start by a path that crosses no wall.
void check_walls(const Evidence& evidence, Findings& findings) {
  if (!evidence.walls.exist()) {
    return;
  }
  std::string message;
  evidence.run.show([&](const Solution& solution) {
    const std::vector<bool> is_reached = within_reach(evidence);
    std::size_t inside = 0, leaked = 0, where = 0;
    double deepest = 0;
    solution.read_in_pieces("phi", [&](std::size_t first, std::span<const double> values) {
      for (std::size_t n = 0; n < values.size(); ++n) {
        inside += values[n] < 0 ? 1 : 0;
        if (values[n] < 0 && !is_reached[first + n] && !evidence.walls.has(first + n)) {
          ++leaked;
          where = values[n] < deepest ? first + n : where;
          deepest = min(deepest, values[n]);
        }
      }
    });
    if (100 * leaked > inside) {
      message = fmt::format(
          "the front has leaked through a wall: {} nodes inside it, as at {}, cannot be reached "
          "without crossing an obstacle or a place where the speed is 0. {}",
          leaked, place_of(*evidence.run.grid(), where),
          leak_advice(evidence.run, evidence.walls.lie_between_points()));
    }
  });
  if (message = evidence.run.ranks().broadcast_text(message); !message.empty()) {
    findings.warn({"cross-check", message});
  }
}

/// The mean of ∂H/∂p at two opposite slopes, which for a flow is its velocity.
std::vector<Position> velocities(const Evidence& evidence, const std::vector<Position>& at,
                                 double t) {
  const Grid& grid = *evidence.run.grid();
  const auto place = [&](std::size_t n) {
    Position wrapped = at[n];
    for (int axis = 0; axis < grid.dimension(); ++axis) {
      const double lower = grid.axis(axis).lower, length = grid.axis(axis).upper - lower;
      wrapped[axis] -=
          grid.is_periodic(axis) ? length * std::floor((at[n][axis] - lower) / length) : 0;
    }
    return wrapped;
  };
  std::vector<Position> v(at.size());
  const auto read = [&](ProblemBatch& batch, std::size_t first) {
    Fields p, opposite;
    for (int axis = 0; axis < grid.dimension(); ++axis) {
      p[axis] = batch.scratch.uniform(evidence.slopes[axis]);
      opposite[axis] = batch.scratch.uniform(-evidence.slopes[axis]);
    }
    for (int axis = 0; axis < grid.dimension(); ++axis) {
      const Field one = batch.speed(p, axis), other = batch.speed(opposite, axis);
      for (std::size_t i = 0; i < batch.points.count; ++i) {
        v[first + i][axis] = (one[i] + other[i]) / 2;
      }
    }
  };
  for_each_batch(evidence.method, at.size(), t, evidence.run.spacing(), place, read);
  return v;
}

/// Carries points of the initial set at those velocities, and leaves `x` where they end. Returns by
/// what factor the volume round each has grown, or 0 if it has left the box.
Numbers carry(const Evidence& evidence, std::vector<Position>& x) {
  const Grid& grid = *evidence.run.grid();
  const int dimension = grid.dimension();
  const auto moved = [&](std::vector<Position> from, const auto& by) {
    for (std::size_t n = 0; n < from.size(); ++n) {
      for (int axis = 0; axis < dimension; ++axis) {
        from[n][axis] += by(n, axis);
      }
    }
    return from;
  };
  const std::int64_t steps = std::clamp<std::int64_t>(evidence.run.clock().steps / 2, 4, 2000);
  const double start = evidence.method.setup.start_time;
  const double dt = (evidence.run.time() - start) / static_cast<double>(steps);
  Numbers growth(x.size(), 1);
  for (std::int64_t step = 0; step < steps; ++step) {
    const double t = start + static_cast<double>(step) * dt;
    std::vector<Position> v = velocities(evidence, x, t);
    const auto middle = moved(x, [&](std::size_t n, int axis) { return dt / 2 * v[n][axis]; });
    v = velocities(evidence, middle, t + dt / 2);
    x = moved(x, [&](std::size_t n, int axis) { return dt * v[n][axis]; });
    for (int axis = 0; axis < dimension; ++axis) {
      const double h = grid.spacing()[axis];
      for (const double shift : {-h / 2, h / 2}) {
        v = velocities(evidence,
                       moved(middle, [&](auto /*n*/, int k) { return k == axis ? shift : 0; }),
                       t + dt / 2);
        for (std::size_t n = 0; n < x.size(); ++n) {
          growth[n] *= std::exp(dt * v[n][axis] / (2 * shift));
        }
      }
      for (std::size_t n = 0; n < x.size() && !grid.is_periodic(axis); ++n) {
        const bool is_in_box =
            x[n][axis] > grid.axis(axis).lower && x[n][axis] < grid.axis(axis).upper;
        growth[n] = is_in_box ? growth[n] : 0;
      }
    }
  }
  return growth;
}

/// A flow changes a set's volume only by its divergence. Under a convex H, the set holds at least
/// what any mean of its speeds carries along.
void check_volume(const Evidence& evidence, Findings& findings) {
  const Method& method = evidence.method;
  const auto changes_flow = [](const Modifier* modifier) {
    const ModifierTraits traits = modifier->traits();
    return traits.changes_rate || (traits.constrains && traits.changes_solution);
  };
  if (!evidence.nature.is_convex || findings.has_warning("lost-seed") ||
      std::ranges::any_of(method.modifiers, changes_flow)) {
    return;
  }
  const Samples& phi = evidence.start.phi;
  const double before = evidence.initial_inside.volume, after = evidence.inside.volume;
  // What the set gains may have come in through a face.
  if (after >= (1 - Limits::volume_share) * before) {
    return;
  }
  std::vector<std::size_t> inside;
  for (std::size_t n = 0; n < phi.values.size(); ++n) {
    if (phi.values[n] < 0) {
      inside.push_back(n);
    }
  }
  std::vector<Position> x(128);
  for (std::size_t n = 0; n < x.size(); ++n) {
    const auto at = static_cast<std::size_t>(spread(n) * static_cast<double>(inside.size()));
    x[n] = position_of(phi.grid, phi.grid.box().point(inside[at]));
  }
  const Numbers growth = carry(evidence, x);
  const auto count = static_cast<double>(x.size());
  const double due = before * std::reduce(growth.begin(), growth.end()) / count;
  const double share_left = static_cast<double>(std::ranges::count(growth, 0.0)) / count;
  // The points tell only roughly how much of the set is still in the box.
  const double lost = 1 - after / due;
  if (!(lost > Limits::volume_share + share_left)) {
    return;
  }
  const auto value_at = [&](const Position& at) {
    return evidence.present.values[phi.grid.box().offset(nearest_point(phi.grid, at))];
  };
  const double area = std::max({evidence.initial_inside.area, evidence.inside.area, 1.0});
  raise_figure(findings, "front_error", (due - after) / area);
  const Index worst = nearest_point(phi.grid, std::ranges::max(x, {}, value_at));
  findings.warn(
      {"volume",
       fmt::format("the set has lost {:.0f}% of the volume that the flow leaves it, as near {}. {}",
                   100 * lost, place_of(phi.grid, phi.grid.box().offset(worst)),
                   refinement_advice(evidence.run, lost / Limits::volume_share))});
}

/// If H and G read neither x nor φ, the largest slope cannot grow.
void check_slope(const Evidence& evidence, Findings& findings) {
  constexpr double allowed_growth = 5;
  const double before = evidence.initial_steepness.slope, after = evidence.present_steepness.slope;
  if (gradient_can_grow(evidence.method) || !evidence.run.follows_time() || before == 0 ||
      after <= allowed_growth * before ||
      evidence.present_steepness.rise < Limits::value_share * evidence.scales.range) {
    return;
  }
  // A spike away from the front does not move it.
  if (!evidence.limits.judges_values && !evidence.present_steepness.is_at_front) {
    return;
  }
  findings.warn(
      {"slope",
       fmt::format(
           "the slope of φ has grown {:.0f}-fold at {}, but this equation cannot steepen it. {}",
           after / before, place_of(evidence.present.grid, evidence.present_steepness.where),
           evidence.method.setup.diffusivity > 0
               ? "A second-order term that is 0 where ∇φ is freezes an extremum. Try the "
                 "built-in `curvature`"
               : advice(evidence.run))});
}

}  // namespace

void check_laws(const Evidence& evidence, Findings& findings) {
  check_inside_exists(evidence, findings);
  check_slope(evidence, findings);
  if (moves_by_hamiltonian(evidence)) {
    check_signs(evidence, findings);
    check_walls(evidence, findings);
    check_volume(evidence, findings);
  }
}

}  // namespace hjlab::trust

#include "study/run/trajectories.hpp"

#include <algorithm>
#include <numeric>

#include "hjlab/communicator.hpp"
#include "hjlab/workers.hpp"

namespace hjlab {
namespace {

/// One point, in the form in which problems take a batch.
class LonePoint {
 public:
  LonePoint(const Layout& grid, const Position& x, double t, double phi = 0, const Position& p = {})
      : points{.dimension = grid.dimension,
               .count = 1,
               .t = t,
               .spacing = *std::ranges::max_element(grid.spacing),
               .phi = uniform(phi)} {
    for (int axis = 0; axis < grid.dimension; ++axis) {
      points.x[axis] = uniform(x[axis]);
      gradient[axis] = uniform(p[axis]);
    }
  }
  LonePoint(const LonePoint&) = delete;
  LonePoint& operator=(const LonePoint&) = delete;

  /// What `evaluate(out)` writes.
  static double result(const auto& evaluate) {
    std::array<double, 1 + padding> out{};
    evaluate(out.data());
    return out[0];
  }

  double value_of(const FieldFormula& formula) const {
    return result([&](double* out) { formula.evaluate(points, out); });
  }

 private:
  Field uniform(double value) {
    storage_[used_].fill(value);
    return storage_[used_++].data();
  }

  std::array<std::array<double, 1 + padding>, 2 * max_dimension + 1> storage_{};
  std::size_t used_ = 0;

 public:
  Points points;
  Fields gradient;
};

Position moved(Position x, const Position& velocity, double time) {
  for (int axis = 0; axis < max_dimension; ++axis) {
    x[axis] += time * velocity[axis];
  }
  return x;
}

/// The first of the two snapshots around t, and the weight of the second.
std::pair<std::size_t, double> bracket(std::span<const Snapshot> history, double t) {
  const auto after =
      std::ranges::upper_bound(history.subspan(1, history.size() - 2), t, {}, &Snapshot::time);
  const auto first = static_cast<std::size_t>(after - history.begin() - 1);
  return {first, (t - history[first].time) / (history[first + 1].time - history[first].time)};
}

}  // namespace

Feedback::Feedback(const Method& method, const Reachability& reachability, const Layout& layout)
    : problem_(method.problem), setup_(method.setup), between_(Interpolation::on(layout, setup_)) {
  if (!reachability.target.empty()) {
    target_.emplace(reachability.target, setup_);
  }
  if (!reachability.obstacle.empty()) {
    obstacle_.emplace(reachability.obstacle, setup_);
  }
  is_autonomous_ = !problem_.traits().uses_t && !(target_ && target_->uses_t()) &&
                   !(obstacle_ && obstacle_->uses_t());
}

Numbers Feedback::inputs(History history, double t, const Position& x) const {
  if (history.size() == 1) {
    return inputs(x, t, between_.value(history[0].phi, x, 1), gradient(history[0], x));
  }
  t = skips_to_least_time() ? earliest_time(history, x).value_or(t) : t;
  return inputs(x, t, value(history, t, x), gradient(history, t, x));
}

Trajectory Feedback::follow(History history, Position x) const {
  if (history.size() < 2) {
    throw InputError("a trajectory needs φ at two times or more");
  }
  const double start = history.front().time;
  const double end = history.back().time;
  const bool ends_on_arrival = setup_.tube || target_;
  const bool takes_least_time = skips_to_least_time() && earliest_time(history, x);
  // A start at the rim of the reachable set may arrive a little late.
  const double duration = (takes_least_time ? 2 : 1) * (end - start);

  // A steady problem may start from φ₀ = 0, which is no set to arrive in.
  const bool has_inside =
      std::ranges::any_of(history.front().phi, [](double phi) { return phi != 0; });

  Trajectory path;
  for (double elapsed = 0; path.outcome.empty();) {
    check_interrupt();
    const double t = takes_least_time ? earliest_time(history, x).value_or(end) : end - elapsed;
    const double phi = value(history, t, x);
    const Position p = gradient(history, t, x);
    const Numbers chosen = inputs(x, t, phi, p);
    path.times.push_back(elapsed);
    path.states.insert(path.states.end(), x.begin(), x.begin() + setup_.dimension());
    path.inputs.insert(path.inputs.end(), chosen.begin(), chosen.end());
    if (obstacle_) {
      path.clearance = min(path.clearance, LonePoint(between_.grid, x, t).value_of(*obstacle_));
    }

    const bool is_over = elapsed >= duration;
    if (!is_inside(x)) {
      path.outcome = "left the domain";
    } else if (const auto way = way_to_source(x)) {
      finish_at_source(path, x, *way, velocity(x, t, phi, p));
    } else if (ends_on_arrival ? goal(history, is_over ? start : t, x) <= 0
                               : is_over && has_inside && goal(history, start, x) <= 0) {
      path.outcome = "arrived";
    } else if (is_over) {
      path.outcome = "out of time";
    } else {
      // The midpoint rule, with ∇φ held through the step as a sampled controller would.
      const double step = min(step_length(x, t, phi, p), (end - start) / 1000);
      const double next = min(elapsed + step, duration);
      const double half = (next - elapsed) / 2;
      const Position middle = moved(x, velocity(x, t, phi, p), half);
      x = moved(x, velocity(middle, t - half, phi, p), 2 * half);
      elapsed = next;
    }
  }
  return path;
}

Position Feedback::gradient(const Snapshot& snapshot, const Position& x) const {
  const Layout& grid = between_.grid;
  const double here = between_.value(snapshot.phi, x, 1);
  Position p{};
  for (int axis = 0; axis < grid.dimension; ++axis) {
    const auto slope = [&](double side) {
      Position beside = x;
      beside[axis] += side * grid.spacing[axis];
      return side * (between_.value(snapshot.phi, beside, 1) - here) / grid.spacing[axis];
    };
    const double left = slope(-1), right = slope(1);
    // On a ridge of φ two opposite inputs are as good, and their mean is not.
    p[axis] = left > 0 && right < 0 ? (left > -right ? left : right) : (left + right) / 2;
  }
  return p;
}

Position Feedback::gradient(History history, double t, const Position& x) const {
  const auto [first, weight] = bracket(history, t);
  return moved(moved({}, gradient(history[first], x), 1 - weight), gradient(history[first + 1], x),
               weight);
}

double Feedback::value(History history, double t, const Position& x) const {
  const auto [first, weight] = bracket(history, t);
  return std::lerp(between_.value(history[first].phi, x, 1),
                   between_.value(history[first + 1].phi, x, 1), weight);
}

Position Feedback::velocity(const Position& x, double t, double phi, const Position& p) const {
  const LonePoint at(between_.grid, x, t, phi, p);
  Position velocity{};
  for (int axis = 0; axis < setup_.dimension(); ++axis) {
    velocity[axis] = -LonePoint::result(
        [&](double* out) { problem_.evaluate_speed(at.points, at.gradient, axis, out); });
    if (!std::isfinite(velocity[axis])) {
      throw RunFailure("∂H/∂p is not finite on the trajectory");
    }
  }
  return velocity;
}

Numbers Feedback::inputs(const Position& x, double t, double phi, const Position& p) const {
  const LonePoint at(between_.grid, x, t, phi, p);
  Numbers values;
  for (int index = 0; index < std::ssize(setup_.fields); ++index) {
    values.push_back(LonePoint::result(
        [&](double* out) { problem_.evaluate_field(index, at.points, at.gradient, {}, out); }));
  }
  return values;
}

/// To a source or fixed point within a cell of x. That near, ∇φ no longer shows the way.
std::optional<Position> Feedback::way_to_source(const Position& x) const {
  const auto way_to = [&](const Position& source) -> std::optional<Position> {
    Position way{};
    for (int axis = 0; axis < setup_.dimension(); ++axis) {
      const double direct = source[axis] - x[axis];
      const double period = setup_.axes[axis].upper - setup_.axes[axis].lower;
      way[axis] = between_.is_periodic[axis] ? std::remainder(direct, period) : direct;
      if (abs(way[axis]) > between_.grid.spacing[axis]) {
        return std::nullopt;
      }
    }
    return way;
  };
  std::optional<Position> found;
  for (const Position& source : setup_.sources) {
    found = found ? found : way_to(source);
  }
  for (const FixedPoint& point : setup_.fixed_points) {
    found = found ? found : way_to(point.x);
  }
  return found;
}

/// The last stretch is straight, with the inputs and the speed of its start.
void Feedback::finish_at_source(Trajectory& path, const Position& x, const Position& way,
                                const Position& velocity) const {
  const auto length = [](const Position& v) {
    return sqrt(std::inner_product(v.begin(), v.end(), v.begin(), 0.0));
  };
  path.outcome = length(way) == 0 || length(velocity) > 0 ? "arrived" : "out of time";
  if (length(way) > 0 && length(velocity) > 0) {
    const Position source = moved(x, way, 1);
    const Numbers held(path.inputs.end() - std::ssize(setup_.fields), path.inputs.end());
    path.times.push_back(path.times.back() + length(way) / length(velocity));
    path.states.insert(path.states.end(), source.begin(), source.begin() + setup_.dimension());
    path.inputs.insert(path.inputs.end(), held.begin(), held.end());
  }
}

/// When φ at x first falls to 0.
std::optional<double> Feedback::earliest_time(History history, const Position& x) const {
  double before = 0;
  for (std::size_t n = 0; n < history.size(); ++n) {
    const double now = between_.value(history[n].phi, x, 1);
    if (now <= 0) {
      return n == 0 ? history[0].time
                    : std::lerp(history[n - 1].time, history[n].time, before / (before - now));
    }
    before = now;
  }
  return std::nullopt;
}

/// At most 0 where a path has arrived, with the time t to go.
double Feedback::goal(History history, double t, const Position& x) const {
  const bool counts_initial = setup_.tube || t <= history.front().time;
  const double initial = counts_initial ? between_.value(history.front().phi, x, 1) : infinity;
  return target_ ? min(initial, LonePoint(between_.grid, x, t).value_of(*target_)) : initial;
}

/// The time to cross a tenth of a cell.
double Feedback::step_length(const Position& x, double t, double phi, const Position& p) const {
  const Position speed = velocity(x, t, phi, p);
  double cells = 0;
  for (int axis = 0; axis < setup_.dimension(); ++axis) {
    cells = max(cells, abs(speed[axis]) / between_.grid.spacing[axis]);
  }
  return 0.1 / cells;
}

bool Feedback::is_inside(const Position& x) const {
  for (int axis = 0; axis < setup_.dimension(); ++axis) {
    const Axis& range = setup_.axes[axis];
    const double slack = 1e-6 * between_.grid.spacing[axis];
    if (!between_.is_periodic[axis] &&
        (x[axis] < range.lower - slack || x[axis] > range.upper + slack)) {
      return false;
    }
  }
  return true;
}

}  // namespace hjlab

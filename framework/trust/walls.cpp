#include "walls.hpp"

#include <algorithm>

#include "hjlab/pointwise.hpp"
#include "samples.hpp"

namespace hjlab::trust {
namespace {

/// Holds φ still where its array is negative, and above the array where that is positive.
class ClosedWalls : public Modifier {
 public:
  void declare(Parameters& parameters) override {
    parameters.add("walls", walls_, "One array, with a value for each point of the grid");
    parameters.add("origin", origin_, "The grid's first point");
    parameters.add("spacing", spacing_, "The grid's spacing");
    parameters.add("obstacles", has_obstacles_, "Whether a value is positive");
  }
  ModifierTraits traits() const override {
    return {.changes_rate = true, .constrains = has_obstacles_, .is_obstacle = has_obstacles_};
  }

  Field modify_rate(const ProblemBatch& batch, Field h) const override {
    return modify_derivative_rate(batch, h, h);
  }
  Field modify_derivative_rate(const ProblemBatch& batch, Field rate, Field h) const override {
    const auto stopped = [](Real own, Real of_phi, Real phi, Real wall) {
      return select(wall < 0 || (wall > 0 && phi <= wall && of_phi > 0), 0, own);
    };
    return batch.map(stopped, rate, h, batch.points.phi, at(batch));
  }
  void constrain(const StepEnd& batch) const override {
    const auto raised = [](Real phi, Real wall) { return select(wall > 0, max(phi, wall), phi); };
    map_into(batch.phi, batch.points.count, raised, batch.phi, at(batch));
  }

 private:
  Field at(const ProblemBatch& batch) const {
    const NodalArray& array = walls_.front().second;
    Field offset;
    for (std::size_t axis = 0; axis < origin_.size(); ++axis) {
      const auto count = static_cast<double>(array.shape[axis]);
      const auto with_axis = [&](Real outer, Real x) {
        constexpr double rounder = 0x1.8p52;
        const Real index = ((x - origin_[axis]) * (1 / spacing_[axis]) + rounder) - rounder;
        return outer * count + min(max(index, 0), count - 1);
      };
      offset = batch.map(with_axis, offset, batch.points.x[axis]);
    }
    return field_of(batch, [&](std::size_t i) {
      return array.values.get()[static_cast<std::size_t>(offset[i])];
    });
  }

  NodalArrays walls_;
  Numbers origin_;
  Numbers spacing_;
  bool has_obstacles_ = false;
};

/// Clears `is_still` at the points where H depends on ∇φ.
void keep_still_points(ProblemBatch& batch, const Position& slopes, std::vector<char>& is_still) {
  const Field flat = batch.H({});
  for (std::size_t trial = 0; trial < 8 && std::ranges::count(is_still, 1) > 0; ++trial) {
    const Scratch::Scope scope(batch.scratch);
    Fields p;
    for (int axis = 0; axis < batch.dimension(); ++axis) {
      const double sign = trial % 2 == 0 ? 1 : -1;
      p[axis] = batch.scratch.uniform(sign * slopes[axis] * (2 * spread(trial / 2, axis) - 1));
    }
    const Field h = batch.H(p);
    for (std::size_t i = 0; i < is_still.size(); ++i) {
      is_still[i] = h[i] == flat[i] ? is_still[i] : char{0};
    }
  }
}

}  // namespace

Field constrained(const Method& method, const ProblemBatch& batch, double phi) {
  StepEnd end{batch};
  end.points.phi = end.before = batch.scratch.uniform(phi);
  end.phi = field_of(batch, [phi](std::size_t /*point*/) { return phi; });
  for (const Modifier* modifier : modifiers_with(&ModifierTraits::constrains, method)) {
    if (modifier->traits().kept_fields.empty()) {
      modifier->blame([&] { modifier->constrain(end); });
    }
  }
  return end.phi;
}

Walls::Walls(const kernel::Run& run, const Nature& nature, const Position& slopes) : run_(run) {
  const Method& method = run.method();
  const Grid& grid = *run.grid();
  const bool is_steady = method.driver->finds_steady_state();
  // A flow is at rest at some points, but it has no walls there.
  const bool may_rest = method.traits.uses_x && !method.traits.uses_phi && !nature.is_linear &&
                        method.setup.diffusivity <= 0 && (nature.is_homogeneous || is_steady);
  const bool has_obstacles = !modifiers_with(&ModifierTraits::is_obstacle, method).empty() &&
                             modifiers_with(&ModifierTraits::moves, method).empty();
  if (!(may_rest || has_obstacles) || grid.box().size() > most_points) {
    return;
  }
  is_wall_.resize(grid.box().size());
  for (int axis = 0; axis < grid.dimension(); ++axis) {
    height_ = min(height_, 0.1 * slopes[axis] * grid.spacing()[axis]);
  }
  const Numbers times = sample_times(run, method.traits.uses_t);
  std::vector<char> is_still;
  std::vector<float> depths(has_obstacles ? grid.box().size() : 0);
  for_each_batch(method, grid, times.front(), [&](ProblemBatch& batch, std::size_t first) {
    const Field raised = has_obstacles ? constrained(method, batch, -1e30 * height_) : Field();
    is_still.assign(batch.points.count, may_rest ? 1 : 0);
    for (std::size_t k = 0; k < times.size() && std::ranges::count(is_still, 1) > 0; ++k) {
      batch.points.t = times[k];
      keep_still_points(batch, slopes, is_still);
    }
    for (std::size_t i = 0; i < batch.points.count; ++i) {
      if (has_obstacles) {
        depths[first + i] = static_cast<float>(min(raised[i] / height_, 1e30));
      }
      if (raised[i] > 0 || is_still[i] == 1) {
        is_wall_[first + i] = true;
        points_.push_back({first + i, raised[i] > 0 || is_steady});
      }
    }
  });
  if (has_obstacles) {
    find_between_points(depths);
  }
}

/// `depths` rise towards an obstacle, and are positive in it.
void Walls::find_between_points(const std::vector<float>& depths) {
  constexpr std::size_t samples = 32;
  const Grid& grid = *run_.grid();
  for (int axis = 0; axis < grid.dimension(); ++axis) {
    const std::size_t stride = grid.box().strides()[axis];
    std::vector<std::size_t> ridges;
    for (std::size_t n = stride; n + stride < depths.size(); ++n) {
      const auto [lower, higher] = std::minmax(depths[n - stride], depths[n + stride]);
      if (!is_wall_[n] && depths[n] >= higher && lower < 2 * depths[n]) {
        ridges.push_back(n);
      }
    }
    const auto place = [&](std::size_t k) {
      Position x = position_of(grid, grid.box().point(ridges[k / samples]));
      x[axis] += (static_cast<double>(k % samples) / (samples - 1) - 0.5) * grid.spacing()[axis];
      x[axis] = std::clamp(x[axis], grid.axis(axis).lower, grid.axis(axis).upper);
      return x;
    };
    const auto look = [&](ProblemBatch& batch, std::size_t first) {
      const Field raised = constrained(run_.method(), batch, -height_);
      for (std::size_t i = 0; i < batch.points.count; ++i) {
        if (const std::size_t n = ridges[(first + i) / samples]; raised[i] > 0 && !is_wall_[n]) {
          is_wall_[n] = lie_between_points_ = true;
          points_.push_back({n, true});
        }
      }
    };
    for_each_batch(run_.method(), ridges.size() * samples, run_.time(), grid.largest_spacing(),
                   place, look);
  }
}

bool Walls::is_thin(const Index& point, const Grid& on) const {
  const Grid& own = *run_.grid();
  for (int axis = 0; axis < own.dimension(); ++axis) {
    const double enough = max(on.spacing()[axis] / own.spacing()[axis], 1) + 0.5;
    int thickness = 1;
    for (const int step : {-1, 1}) {
      for (Index next = point; thickness < enough; ++thickness) {
        if (move_along(own, next, axis, step) && !is_wall_[own.box().offset(next)]) {
          break;
        }
      }
    }
    if (thickness < enough) {
      return true;
    }
  }
  return false;
}

/// The tips of a thick wall are thin too, but they lie beside points that are not.
bool Walls::has_thin_part(const Grid& on) const {
  const Grid& own = *run_.grid();
  return std::ranges::any_of(points_, [&](const Point& wall) {
    const Index point = own.box().point(wall.offset);
    bool is_part = is_thin(point, on);
    for (int k = 0; k < 2 * own.dimension() && is_part; ++k) {
      Index next = point;
      is_part = !move_along(own, next, k / 2, k % 2 == 0 ? -1 : 1) ||
                !is_wall_[own.box().offset(next)] || is_thin(next, on);
    }
    return is_part;
  });
}

void Walls::keep_closed(const Grid& grid, kernel::Recipe& recipe) const {
  const Grid& own = *run_.grid();
  const double ratio = grid.largest_spacing() / own.largest_spacing();
  // A finer grid finds for itself those walls of formulas that this one has.
  const bool is_finer = ratio < 0.99;
  if ((is_finer && run_.method().setup.arrays.empty() && !lie_between_points_) ||
      abs(ratio - 1) < 1e-9 || !has_thin_part(grid)) {
    return;
  }
  Numbers values(grid.box().size());
  bool has_obstacles = false;
  for (const Point& wall : points_) {
    const Index point = own.box().point(wall.offset);
    if (!is_thin(point, grid)) {
      continue;
    }
    has_obstacles = has_obstacles || wall.is_obstacle;
    const Position centre = position_of(own, point);
    // On a finer grid a point stands for all that lie in its cell.
    for (int corner = 0; corner < (is_finer ? 1 << own.dimension() : 1); ++corner) {
      Position x = centre;
      for (int axis = 0; axis < own.dimension() && is_finer; ++axis) {
        x[axis] += ((corner >> axis & 1) - 0.5) * grid.spacing()[axis];
      }
      values[grid.box().offset(nearest_point(grid, x))] = wall.is_obstacle ? height_ : -1;
    }
  }
  static const Registration offered{Kind::modifier, "closed-walls", "",
                                    []() -> Plugin* { return new ClosedWalls; }};
  static const Entry closed_walls{offered, ""};
  const Layout layout = grid.layout();
  recipe.modifiers.push_back(
      {&closed_walls,
       {{"walls", NodalArrays{{"walls", NodalArray::of(layout.shape, std::move(values))}}},
        {"origin", layout.origin},
        {"spacing", layout.spacing},
        {"obstacles", has_obstacles}}});
}

}  // namespace hjlab::trust

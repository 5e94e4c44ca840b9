#include "reruns.hpp"

#include <algorithm>

#include "hjlab/interpolation.hpp"

namespace hjlab::trust {
namespace {

/// In points times stages: about a second on one core.
constexpr double affordable_work = 1.5e8;

double steps_per_step(const Method& method, double factor) {
  return std::pow(factor, -(method.setup.diffusivity > 0 ? 2 : method.step_power));
}

void start_from(const Samples& phi, kernel::Recipe& recipe) {
  recipe.domain.initial = [data = std::make_shared<Samples>(phi)](const Grid& /*the same*/) {
    return [data](const Index& point) { return data->values[data->grid.box().offset(point)]; };
  };
}

/// If φ₀ is only linear between the run's points, as an array is, a finer run would inherit the
/// errors of that. Then this gives φ₀ on `finer` by interpolation of high order.
std::optional<Samples> refined_array(const kernel::Run& run, const Grid& finer) {
  const Samples own = initial_data(run, *run.grid());
  Samples phi = resampled(own, finer);
  const double rounding = 1e-9 * (own.range()[1] - own.range()[0]);
  const auto are_equal = [&](double a, double b) { return abs(a - b) <= rounding; };
  if (!run.follows_time() ||
      !std::ranges::equal(phi.values, initial_data(run, finer).values, are_equal)) {
    return std::nullopt;
  }
  const auto between = Interpolation::on(run.layout(), run.method().setup);
  for (std::size_t n = 0; n < phi.values.size(); ++n) {
    const Position x = position_of(finer, finer.box().point(n));
    if (between.clamped(x) == x) {
      phi.values[n] = between.non_oscillatory(own.values, x);
    }
  }
  return phi;
}

void advance_within_reason(kernel::Run& again, const kernel::Run& run) {
  // Beyond its box a problem may have speeds without bound.
  const std::int64_t most_steps = 1000 + 16 * run.clock().steps;
  while (!again.is_finished()) {
    again.ranks().check_interrupt();
    again.step();
    if (again.clock().steps > most_steps) {
      throw RunFailure("it takes too many steps");
    }
  }
}

}  // namespace

kernel::Recipe recipe_again(const kernel::Run& run, double factor) {
  kernel::Recipe recipe = run.recipe();
  recipe.end = run.time();
  const double longer = min(factor, 1 / steps_per_step(run.method(), factor));
  recipe.step *= longer;
  recipe.max_step *= longer;
  return recipe;
}

std::optional<std::string> solve_again(const kernel::Run& run, const kernel::Recipe& recipe,
                                       const std::function<void(kernel::Run&)>& use) {
  const Communicator& ranks = run.ranks();
  try {
    std::shared_ptr<const kernel::Preparation> prepared;
    ranks.together([&] { prepared = std::make_shared<kernel::Preparation>(recipe); });
    const auto solve_on = [&](const Communicator& these) {
      kernel::Run again(prepared, these);
      advance_within_reason(again, run);
      use(again);
    };
    if (ranks.size() == 1 || prepared->can_split(ranks.size())) {
      solve_on(ranks);
    } else {
      ranks.together([&] { ranks.is_root() ? solve_on(Communicator::alone()) : void(); });
    }
  } catch (const Interruption&) {
    throw;
  } catch (const std::runtime_error& error) {
    ranks.check_interrupt();
    return error.what();
  }
  return std::nullopt;
}

bool is_affordable(const kernel::Run& run, const Options& options, double factor, double weight) {
  const double points =
      static_cast<double>(run.layout().points()) * std::pow(factor, -run.layout().dimension);
  const double stages = static_cast<double>(run.clock().stages) *
                        (run.follows_time() ? steps_per_step(run.method(), factor) : 4);
  const bool is_asked_for = options.cross_check == CrossCheck::full;
  return factor > 1.5 || (is_asked_for && factor >= 1) ||
         (points <= 4 * most_samples &&
          weight * points * stages <= (is_asked_for ? 100 : 1) * affordable_work);
}

kernel::Recipe Reruns::recipe(const Intervals& intervals) const {
  const kernel::Run& run = evidence_.run;
  double factor = infinity;
  for (std::size_t axis = 0; axis < intervals.size(); ++axis) {
    factor = min(factor, static_cast<double>(run.recipe().domain.intervals[axis]) /
                             static_cast<double>(intervals[axis]));
  }
  kernel::Recipe again = recipe_again(run, factor);
  again.domain.intervals = intervals;
  if (again.domain.initial) {
    again.domain.initial = [&own = *run.grid(), given = again.domain.initial](const Grid& grid) {
      return resampled(given(own), own, grid);
    };
  }
  return again;
}

bool Reruns::keep_seeds(Samples& phi) const {
  const Samples& own = evidence_.start.phi;
  return has_both_signs(evidence_.initial_range) && keep_small_parts(phi, own.grid, 0, own.values);
}

std::optional<Samples> Reruns::solve(kernel::Recipe recipe, const Grid& grid, const Grid& within) {
  evidence_.walls.keep_closed(grid, recipe);
  const Grid& view = evidence_.present.grid;
  const Grid& onto = within.box().size() > view.box().size() ? view : within;
  Samples phi{onto, Numbers(onto.box().size())};
  const auto read = [&](kernel::Run& again) { phi = sampled(again, onto); };
  if (const auto failure = solve_again(evidence_.run, recipe, read)) {
    failure_ = *failure;
    return std::nullopt;
  }
  evidence_.run.ranks().broadcast(std::as_writable_bytes(std::span(phi.values)));
  return phi;
}

const Samples* Reruns::plain(const Intervals& intervals) {
  if (intervals == evidence_.run.recipe().domain.intervals) {
    return &evidence_.present;
  }
  if (!plain_.contains(intervals)) {
    const Grid grid = grid_with(evidence_.run, intervals);
    plain_[intervals] = solve(with_start(recipe(intervals), grid), grid, grid);
  }
  const std::optional<Samples>& phi = plain_.at(intervals);
  return phi ? &*phi : nullptr;
}

kernel::Recipe Reruns::with_start(kernel::Recipe recipe, const Grid& grid) const {
  const Setup& setup = evidence_.method.setup;
  if (setup.hamiltonian_uses_initial || setup.initial_needs_grid ||
      grid.box().size() > 4 * most_samples) {
    return recipe;
  }
  if (grid.box().size() > evidence_.run.layout().points()) {
    if (const std::optional<Samples> phi = refined_array(evidence_.run, grid)) {
      start_from(*phi, recipe);
    }
  } else if (Samples phi = resampled(evidence_.start.phi, grid); keep_seeds(phi)) {
    start_from(phi, recipe);
  }
  return recipe;
}

std::optional<Samples> Reruns::filtered(const Intervals& intervals) {
  const Grid grid = grid_with(evidence_.run, intervals);
  kernel::Recipe again = with_start(recipe(intervals), grid);
  const Entry* filter = again.registry->find(Kind::numerical_hamiltonian, "filtered");
  if (filter == nullptr) {
    return std::nullopt;
  }
  again.scheme = {.hamiltonian = {filter}, .limiter = again.scheme.limiter};
  again.step = 0;
  return solve(again, grid, grid);
}

std::optional<Samples> Reruns::enlarged(const Intervals& intervals,
                                        const std::vector<Face>& faces) {
  const Grid within = grid_with(evidence_.run, intervals);
  kernel::Recipe again = recipe(intervals);
  std::vector<Axis> axes = evidence_.method.setup.axes;
  const auto layers = [&](Face face) {
    return std::max<std::int64_t>((intervals[face.axis] + 2) / 4, 2);
  };
  for (const Face face : faces) {
    again.domain.intervals[face.axis] += layers(face);
    (face.side < 0 ? axes[face.axis].lower : axes[face.axis].upper) +=
        static_cast<double>(face.side * layers(face)) * within.spacing()[face.axis];
  }
  again.domain.box.clear();
  for (const Axis& axis : axes) {
    again.domain.box.push_back({axis.lower, axis.upper});
  }
  const Grid grid(axes, again.domain.intervals, within.centering());
  Samples phi = initial_data(evidence_.run, grid);
  bool is_changed = false;
  for (const Face face : faces) {
    // A distance straightens away from its set, where a cubic would bend back to 0.
    is_changed |= continue_beyond(phi, face, layers(face), evidence_.starts_as_distance ? 2 : 3);
  }
  if (keep_seeds(phi) || is_changed || again.domain.initial) {
    start_from(phi, again);
  }
  if (auto found = solve(again, grid, within)) {
    return found;
  }
  // Bounds on the speeds and the diffusivity that a user gave hold only in the user's box.
  again.scheme.cfl = evidence_.method.cfl / 4;
  again.step /= 4;
  return solve(again, grid, within);
}

}  // namespace hjlab::trust

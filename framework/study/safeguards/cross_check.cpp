#include "study/safeguards/cross_check.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "study/figures.hpp"
#include "study/safeguards/advice.hpp"
#include "study/safeguards/restriction.hpp"

namespace hjlab {
namespace {

/// Sound runs lie within about 5 times the monotone scheme's own error of it.
constexpr double wrong_ratio = 8;
/// From here on, `auto` pays for the run's own grid too, where a wrong run's ratio is twice as
/// large.
constexpr double suspicious_ratio = 3.5;
/// Differences below this share of φ's range do not count, for the monotone scheme can be exact.
constexpr double negligible_share = 0.01;
/// A front that is misplaced by a cell changes the sign at far fewer points than this.
constexpr double wrong_sign_share = 0.1;
constexpr std::int64_t least_intervals = 6;

struct Difference {
  double largest = 0;
  double mean = 0;
  std::size_t where = 0;

  Difference(const Numbers& a, const Numbers& b) {
    for (std::size_t n = 0; n < a.size(); ++n) {
      const double difference = abs(a[n] - b[n]);
      mean += difference / static_cast<double>(a.size());
      where = difference > largest ? n : where;
      largest = max(largest, difference);
    }
  }
};

double range_of(const Numbers& values) {
  const auto [least, most] = std::ranges::minmax(values);
  return most - least;
}

/// The largest change between two neighbouring points of a grid.
double largest_rise(const Numbers& values, const Box& grid) {
  double rise = 0;
  for (int axis = 0; axis < grid.dimension; ++axis) {
    const std::ptrdiff_t next = grid.strides()[axis];
    for (std::ptrdiff_t n = 0; n < std::ssize(values); ++n) {
      if (n / next % grid.extent[axis] > 0) {
        rise = max(rise, abs(values[n] - values[n - next]));
      }
    }
  }
  return rise;
}

/// How many times the monotone scheme's own error φ is from it, in the worse of two norms. All
/// three are on `grid`, whose cells are four times the run's.
double ratio_of(const Numbers& phi, const Numbers& fine, const Numbers& coarse, const Box& grid) {
  const Difference away(phi, fine), own(fine, coarse);
  const double range = max(range_of(phi), range_of(fine));
  // Half of one of the run's cells is below what its grid can tell.
  const double negligible = std::clamp(largest_rise(fine, grid) / 8, negligible_share * range,
                                       5 * negligible_share * range);
  const double floor =
      negligible / wrong_ratio + 1e-9 * abs(fine.front()) + std::numeric_limits<double>::min();
  return max(away.largest / max(own.largest, floor), away.mean / max(own.mean, floor));
}

/// The points at which both monotone runs agree on the sign of φ, well beyond their own error, and
/// the run does not. A leak through a thin wall is tiny in φ and large in the set that it stands
/// for.
std::vector<std::size_t> with_wrong_sign(const Numbers& phi, const Numbers& fine,
                                         const Numbers& coarse) {
  const double noise = 1e-3 * range_of(fine);
  std::vector<std::size_t> points;
  for (std::size_t n = 0; n < phi.size(); ++n) {
    const double doubt = max(wrong_ratio * abs(fine[n] - coarse[n]), noise);
    if (phi[n] * fine[n] < 0 && abs(fine[n]) > doubt && abs(phi[n]) > 1e-3 * noise) {
      points.push_back(n);
    }
  }
  return points;
}

class MonotoneRuns {
 public:
  MonotoneRuns(const Case& run, const Grid& grid, double end, const Communicator& ranks,
               const StopRequest& should_stop)
      : run_(run),
        grid_(grid),
        ranks_(ranks),
        should_stop_(should_stop),
        made_(*run.part.manifest().registry, run.part.problem(), setup_until(end), choice()) {}

  std::vector<std::int64_t> intervals(int coarsening) const {
    std::vector<std::int64_t> counts = run_.record.resolution;
    for (std::int64_t& count : counts) {
      // A short axis, as of a slab, is not coarsened further.
      count = std::max(count / coarsening, std::min(count, least_intervals));
    }
    return counts;
  }
  Grid grid(int coarsening) const {
    return {made_.method().setup.axes, intervals(coarsening), grid_.centering()};
  }

  /// Its φ at the points of the coarsest grid, on rank 0.
  Numbers solve(int coarsening) const {
    const Method& method = made_.method();
    GridPlan plan{{intervals(coarsening)}, grid_.centering()};
    if (const auto& initial = run_.part.manifest().grid.initial) {
      plan.initial = [&](const Grid& coarse) { return restricted(initial(grid_), grid_, coarse); };
    }
    const auto domain = make_grid_domain(plan);
    ranks_.together([&] { domain->accept(method, 0); });
    if (domain->can_split(method, 0, ranks_.size())) {
      return solve_on(*domain, ranks_);
    }
    Numbers phi;
    ranks_.together([&] { phi = ranks_.is_root() ? solve_on(*domain, Communicator()) : phi; });
    return phi;
  }

 private:
  Setup setup_until(double end) const {
    Setup setup = study_setup(run_.part.manifest(), run_.part.problem());
    setup.end_time = end;
    setup.steady_tolerance = 0;
    return setup;
  }

  MethodChoice choice() const {
    const Registry& registry = *run_.part.manifest().registry;
    MethodChoice choice = run_.scheme.made.choice();
    choice.reconstructor = {&registry.get(Kind::reconstructor, "upwind1")};
    choice.hamiltonian = {&registry.get(Kind::numerical_hamiltonian, "local-lax-friedrichs")};
    choice.integrator = {&registry.get(Kind::integrator, "euler")};
    choice.limiter = {&registry.get(Kind::limiter, no_limiter)};
    choice.driver = {};
    choice.cfl = MethodChoice().cfl;
    choice.step_power = 1;
    choice.step = 0;
    choice.max_step = infinity;
    return choice;
  }

  Numbers solve_on(const Domain& domain, const Communicator& ranks) const {
    const Method& method = made_.method();
    const auto discretisation = domain.discretise(method, 0, ranks);
    Solver solver(method, *discretisation, ranks);
    solver.start();
    while (!solver.is_finished()) {
      double stops = should_stop_() ? 1 : 0;
      ranks.all_max({&stops, 1});
      if (stops > 0) {
        throw RunFailure("interrupted");
      }
      solver.step_towards(method.setup.end_time);
    }
    Truth unused(run_.part);
    RunSolution solution(method, *discretisation, solver, unused, ranks);
    Numbers phi;
    solution.show([&] { phi = restricted(solution, *discretisation->grid(), grid(4)); });
    return phi;
  }

  const Case& run_;
  const Grid& grid_;
  const Communicator& ranks_;
  const StopRequest& should_stop_;
  MadeMethod made_;
};

void compare(const Case& run, const MonotoneRuns& monotone, const Numbers& phi, bool is_full,
             const Communicator& ranks, RunRecord& record) {
  const Numbers coarse = monotone.solve(2), coarsest = monotone.solve(4);
  double ratio = ranks.is_root() ? ratio_of(phi, coarse, coarsest, monotone.grid(4).box()) : 0;
  ranks.all_max({&ratio, 1});
  if (!is_full && ratio < suspicious_ratio) {
    set_figure(record, "cross_check_ratio", ratio);
    return;
  }
  const Numbers fine = monotone.solve(1);
  if (!ranks.is_root()) {
    return;
  }
  ratio = ratio_of(phi, fine, coarse, monotone.grid(4).box());
  set_figure(record, "cross_check_ratio", ratio);
  if (ratio <= wrong_ratio) {
    const std::vector<std::size_t> points = with_wrong_sign(phi, fine, coarse);
    const double share = static_cast<double>(points.size()) / static_cast<double>(phi.size());
    if (share > wrong_sign_share) {
      record.warnings.push_back(
          {"cross-check",
           fmt::format("in {:.0f}% of the domain, as at {}, φ has the other sign than a monotone "
                       "scheme gives, so its zero set may have leaked through a thin obstacle. {}",
                       100 * share,
                       place_text(monotone.grid(4).layout(), points[points.size() / 2]),
                       advice(run.scheme.method, true))});
    }
    return;
  }
  // Where its runs are smeared flat they agree with one another, and say nothing of the solution.
  const Difference own(fine, coarse), coarser(coarse, coarsest), away(phi, fine);
  const bool is_exact = own.largest <= negligible_share * range_of(fine);
  if ((!is_exact && own.mean > coarser.mean && own.largest > coarser.largest) ||
      range_of(coarsest) < range_of(fine) / 2 || range_of(fine) < 1e-3 * range_of(phi)) {
    record.notes.emplace_back(
        "no cross-check: a first-order scheme does not converge on this grid");
    return;
  }
  record.warnings.push_back(
      {"cross-check",
       fmt::format(
           "φ is {:.3g} at {}, where a monotone scheme gives {:.3g}; the run differs from it by "
           "{:.3g} times that scheme's own error, so it may not be the viscosity solution. {}",
           phi[away.where], place_text(monotone.grid(4).layout(), away.where), fine[away.where],
           ratio, advice(run.scheme.method, true))});
}

}  // namespace

void cross_check(const Case& run, const Grid& grid, RunSolution& solution,
                 const Communicator& ranks, const StopRequest& should_stop, RunRecord& record) {
  const CrossCheck mode = run.part.manifest().cross_check;
  const bool is_full = mode == CrossCheck::full;
  if (mode == CrossCheck::off || (!is_full && solution.truth_kind() == "exact") ||
      solution.step() == 0) {
    return;
  }
  const auto explain = [&](const std::string& cause) {
    record.notes.push_back("no cross-check: " + cause);
  };
  // Reinitializing every so many steps is another equation on each grid.
  const bool is_coarse = std::ranges::max(run.record.resolution) < 4 * least_intervals;
  if (is_coarse || needs_whole_field(run.scheme.method)) {
    if (is_full) {
      explain(is_coarse ? "it needs at least 24 intervals"
                        : "it cannot follow this driver or modifier");
    }
    return;
  }
  try {
    const MonotoneRuns monotone(run, grid, solution.time(), ranks, should_stop);
    Numbers phi;
    solution.show([&] { phi = restricted(solution, grid, monotone.grid(4)); });
    // Beside a Hermite scheme's own cost, the finest monotone run is cheap too.
    compare(run, monotone, phi, is_full || run.scheme.method.reconstructor.traits().hermite, ranks,
            record);
  } catch (const std::runtime_error& error) {
    if (std::string_view(error.what()) == "interrupted") {
      throw;
    }
    explain(std::string("the monotone scheme failed: ") + error.what());
  }
}

}  // namespace hjlab

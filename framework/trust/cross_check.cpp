#include <fmt/format.h>

#include <algorithm>

#include "advice.hpp"
#include "hjlab/workers.hpp"
#include "observers.hpp"
#include "restriction.hpp"

namespace hjlab::trust {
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

/// The run's own problem, up to its present time, by a first-order scheme on coarser grids.
class MonotoneRuns {
 public:
  explicit MonotoneRuns(const Run& run) : run_(run) {}

  Grid grid(int coarsening) const { return domain(coarsening).grid(run_.method().setup); }

  /// Its φ at the points of the coarsest grid, on rank 0.
  Numbers solve(int coarsening) const {
    const Communicator& ranks = run_.ranks();
    std::shared_ptr<const kernel::Preparation> prepared;
    ranks.together([&] { prepared = std::make_shared<kernel::Preparation>(recipe(coarsening)); });
    Numbers phi;
    const auto solve_on = [&](const Communicator& these) {
      Run monotone(prepared, these);
      monotone.advance();
      monotone.show(
          [&](const Solution& found) { phi = restricted(found, *monotone.grid(), grid(4)); });
    };
    if (prepared->can_split(ranks.size())) {
      solve_on(ranks);
    } else {
      ranks.together([&] { ranks.is_root() ? solve_on(Communicator::alone()) : void(); });
    }
    return phi;
  }

 private:
  Domain domain(int coarsening) const {
    Domain coarse = run_.recipe().domain;
    for (std::int64_t& count : coarse.intervals) {
      // A short axis, as of a slab, is not coarsened further.
      count = std::max(count / coarsening, std::min(count, least_intervals));
    }
    if (coarse.initial) {
      coarse.initial = [&fine = *run_.grid(), initial = coarse.initial](const Grid& grid) {
        return restricted(initial(fine), fine, grid);
      };
    }
    return coarse;
  }

  kernel::Recipe recipe(int coarsening) const {
    kernel::Recipe monotone = run_.recipe();
    const Registry& registry = *monotone.registry;
    monotone.domain = domain(coarsening);
    monotone.scheme = {.reconstructor = registry.choose(Kind::reconstructor, {"upwind1"}),
                       .integrator = registry.choose(Kind::integrator, {"euler"}),
                       .limiter = registry.choose(Kind::limiter, {no_limiter})};
    monotone.end = run_.time();
    monotone.steady_tolerance = 0;
    monotone.step = 0;
    monotone.max_step = infinity;
    return monotone;
  }

  const Run& run_;
};

void compare(Run& run, bool is_full, Findings& findings) {
  const Communicator& ranks = run.ranks();
  const MonotoneRuns monotone(run);
  Numbers phi;
  run.show([&](const Solution& own) { phi = restricted(own, *run.grid(), monotone.grid(4)); });
  const Numbers coarse = monotone.solve(2), coarsest = monotone.solve(4);
  double ratio = ranks.is_root() ? ratio_of(phi, coarse, coarsest, monotone.grid(4).box()) : 0;
  ranks.all_max({&ratio, 1});
  if (!is_full && ratio < suspicious_ratio) {
    findings.set_figure("cross_check_ratio", ratio);
    return;
  }
  const Numbers fine = monotone.solve(1);
  if (!ranks.is_root()) {
    return;
  }
  ratio = ratio_of(phi, fine, coarse, monotone.grid(4).box());
  findings.set_figure("cross_check_ratio", ratio);
  if (ratio <= wrong_ratio) {
    const std::vector<std::size_t> points = with_wrong_sign(phi, fine, coarse);
    const double share = static_cast<double>(points.size()) / static_cast<double>(phi.size());
    if (share > wrong_sign_share) {
      findings.warn(
          {"cross-check",
           fmt::format("in {:.0f}% of the domain, as at {}, φ has the other sign than a monotone "
                       "scheme gives, so its zero set may have leaked through a thin obstacle. {}",
                       100 * share,
                       place_text(monotone.grid(4).layout(), points[points.size() / 2]),
                       advice(run, true))});
    }
    return;
  }
  // Where its runs are smeared flat they agree with one another, and say nothing of the solution.
  const Difference own(fine, coarse), coarser(coarse, coarsest), away(phi, fine);
  const bool is_exact = own.largest <= negligible_share * range_of(fine);
  if ((!is_exact && own.mean > coarser.mean && own.largest > coarser.largest) ||
      range_of(coarsest) < range_of(fine) / 2 || range_of(fine) < 1e-3 * range_of(phi)) {
    findings.notes.emplace_back(
        "no cross-check: a first-order scheme does not converge on this grid");
    return;
  }
  findings.warn(
      {"cross-check",
       fmt::format(
           "φ is {:.3g} at {}, where a monotone scheme gives {:.3g}; the run differs from it by "
           "{:.3g} times that scheme's own error, so it may not be the viscosity solution. {}",
           phi[away.where], place_text(monotone.grid(4).layout(), away.where), fine[away.where],
           ratio, advice(run, true))});
}

struct MonotoneCheck : Observer {
  bool is_full;

  explicit MonotoneCheck(bool full) : is_full(full) {}

  /// Why this run cannot be checked, or null.
  static const char* obstacle_to_checking(const Run& run) {
    if (run.grid() == nullptr) {
      return "it needs a grid";
    }
    if (std::ranges::max(run.recipe().domain.intervals) < 4 * least_intervals) {
      return "it needs at least 24 intervals";
    }
    // Reinitializing every so many steps is another equation on each grid.
    return follows_equation(run) ? nullptr : "it cannot follow this driver or modifier";
  }

  void conclude(Run& run, Findings& findings) override {
    // Past a barrier, the run is known to be wrong already.
    if (findings.has_warning("barrier") || run.clock().steps == 0) {
      return;
    }
    if (const char* cause = obstacle_to_checking(run)) {
      if (is_full) {
        findings.notes.push_back(std::string("no cross-check: ") + cause);
      }
      return;
    }
    try {
      // Beside a Hermite scheme's own cost, the finest monotone run is cheap too.
      compare(run, is_full || run.method().reconstructor.traits().hermite, findings);
    } catch (const Interruption&) {
      throw;
    } catch (const std::runtime_error& error) {
      run.ranks().check_interrupt();
      findings.notes.push_back(std::string("no cross-check: the monotone scheme failed: ") +
                               error.what());
    }
  }
};

}  // namespace

std::shared_ptr<Observer> cross_check(bool is_full) {
  return std::make_shared<MonotoneCheck>(is_full);
}

}  // namespace hjlab::trust

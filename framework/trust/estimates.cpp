#include "estimates.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "advice.hpp"
#include "hjlab/text.hpp"
#include "reruns.hpp"

namespace hjlab::trust {
namespace {

using kernel::Findings;

/// Above this share of the limits, a gap is measured again on a finer grid.
constexpr double doubtful = 0.4;
/// With fewer intervals along an axis, a grid tells nothing.
constexpr std::int64_t least_intervals = 6;
constexpr std::int64_t least_intervals_for_box = 9;

/// The sum of the gaps between ever finer runs, in units of the first, if each is `ratio` times the
/// next. A ratio that is measured on coarse grids is trusted only so far.
double sum_of_gaps(double coarser, double finer) {
  const double ratio = std::clamp(coarser / max(finer, 1e-300), 2.0, 4.0);
  return ratio / (ratio - 1);
}

/// Richardson's extrapolation from the gaps to a coarser and to a finer run.
Gap extrapolated(const Gap& coarser, Gap finer) {
  finer.front *= sum_of_gaps(coarser.front, finer.front);
  finer.volume *= sum_of_gaps(coarser.volume, finer.volume);
  // An error at a kink shrinks in width too, so the finer run has little of it at the same point.
  const double for_mean = sum_of_gaps(coarser.mean_value, finer.mean_value);
  finer.value *= min(for_mean, sum_of_gaps(coarser.value, finer.value));
  finer.mean_value *= for_mean;
  return finer;
}

/// Sweeps do not take fewer steps on a coarser grid, so theirs is coarser still.
double coarsening_of(const kernel::Run& run) {
  return run.method().driver->finds_steady_state() ? 4 : 2;
}

/// The next of the factors 4, 2, 1 and 1/2 that is much less than this one.
double next_finer(double factor) { return std::exp2(std::floor(std::log2(factor / 1.5))); }

std::string face_text(const Method& method, Face face) {
  const Axis& axis = method.setup.axes[face.axis];
  return axis_name(face.axis, method.setup.dimension()) + " = " +
         rounded_text(face.side < 0 ? axis.lower : axis.upper);
}

std::string box_advice(const Method& method, const std::vector<Face>& faces, const Position& x) {
  const auto distance = [&](Face face) {
    const Axis& axis = method.setup.axes[face.axis];
    return abs(x[face.axis] - (face.side < 0 ? axis.lower : axis.upper)) /
           (axis.upper - axis.lower);
  };
  return fmt::format(
      "Try a domain that reaches further beyond {}. If that face is meant as a mirror or has known "
      R"(values, give it the boundary "symmetry" or "inflow")",
      face_text(method, std::ranges::min(faces, {}, distance)));
}

class Estimates {
 public:
  Estimates(const Evidence& evidence, Findings& findings)
      : evidence_(evidence), run_(evidence.run), findings_(findings), reruns_(evidence) {}

  void make() {
    const GapAt gap_at = [&](double factor) -> std::optional<Gap> {
      const Samples* other = reruns_.plain(coarsened(run_, factor, least_intervals));
      if (other == nullptr || other == &evidence_.present) {
        return std::nullopt;
      }
      return gap_to(*other);
    };
    const std::optional<Gap> error =
        estimate_grid_error(gap_at, coarsening_of(run_), refinement(), evidence_.limits, findings_);
    if (error) {
      check_viscosity_solution(*error);
      warn_of_grid_error(run_, *error, evidence_.limits, findings_);
    } else if (!reruns_.failure().empty()) {
      findings_.notes.push_back("no estimate of the error, since a run on another grid failed: " +
                                reruns_.failure());
    }
    check_box(error.value_or(Gap()));
  }

 private:
  bool can_afford(double factor) const { return is_affordable(run_, evidence_.options, factor); }
  /// Grids that are coarser than such a one are so crude that most gaps to them look doubtful.
  bool is_tiny() const { return std::ranges::max(run_.recipe().domain.intervals) < 20; }
  bool is_full() const { return evidence_.options.cross_check == CrossCheck::full; }
  Gap gap_to(const Samples& other) const {
    return gap_between(evidence_.present, evidence_.inside, other, evidence_.scales);
  }

  /// How much coarser the grid is on which to look first for what all grids share.
  double first_factor() const {
    const auto finest = static_cast<double>(std::ranges::max(run_.recipe().domain.intervals));
    double factor = finest / (run_.layout().dimension < 3 ? 16 : 9);
    if (const Inside& set = evidence_.inside; evidence_.limits.judges_front && set.area > 0) {
      // The radius, if the set is a ball.
      factor = min(factor, run_.layout().dimension * set.volume / set.area);
    }
    return is_full() ? 2 : std::clamp(std::floor(factor), 2 * coarsening_of(run_), 8.0);
  }

  Refine refinement() const {
    // A coarser grid cannot tell how well a set of a few nodes is resolved.
    const Inside& initial = evidence_.initial_inside;
    const bool starts_small = evidence_.limits.judges_front &&
                              initial.volume < 0.7 * initial.area &&
                              evidence_.inside.volume < 10 * evidence_.inside.area;
    if (!can_afford(0.5)) {
      return Refine::never;
    }
    const Refine usual = is_tiny() ? Refine::before_warning : Refine::in_doubt;
    return starts_small ? Refine::always : usual;
  }

  /// A scheme of high order can settle on another weak solution, and does so on every grid alike.
  void check_viscosity_solution(const Gap& error) {
    const bool is_one_sided = evidence_.nature.is_convex || evidence_.nature.is_concave;
    Limits limits = evidence_.limits;
    limits.judges_front = limits.judges_front && !is_one_sided;
    const bool is_safe = evidence_.nature.is_linear || run_.preparation().order() == 1 ||
                         evidence_.method.hamiltonian.needs().first_order;
    if (is_safe || (is_one_sided && is_tiny()) || evidence_.method.driver->finds_steady_state() ||
        findings_.has_warning("barrier") || !(limits.judges_front || limits.judges_values)) {
      return;
    }
    double factor = run_.layout().dimension == 1 ? 2 : first_factor();
    // On a coarse grid even the filtered scheme may miss a fan, so a short line gets a fine one.
    const bool goes_finer =
        !is_one_sided && factor == 2 && is_affordable(run_, evidence_.options, 0.5, 30);
    factor = goes_finer ? 1 : factor;
    std::optional<Gap> gap;
    double excess = 0, coarser_excess = 0;
    for (; can_afford(factor) && factor >= 0.5; factor = next_finer(factor)) {
      const auto other = reruns_.filtered(coarsened(run_, factor, least_intervals));
      if (!other) {
        return;
      }
      gap = gap_to(*other);
      coarser_excess = std::exchange(excess, limits.excess(*gap));
      findings_.set_figure("cross_check_ratio", excess / max(limits.excess(error), 0.01));
      // On a coarse grid the filtered scheme has an error of its own.
      if (!goes_finer && excess < (is_one_sided || limits.judges_front ? max(factor / 2, 1) : 1)) {
        return;
      }
    }
    // A gap that halves with the spacing is the filtered scheme's own error.
    const double lasting = min((goes_finer ? 1.5 : 1) * excess, 2 * excess - coarser_excess);
    if (gap && (goes_finer || lasting > 1)) {
      raise_figure(findings_, "front_error", gap->front);
      raise_figure(findings_, "value_error", gap->value);
    }
    if (gap && lasting > 1 && lasting > limits.excess(error)) {
      findings_.warn(
          {"cross-check",
           "this may not be the viscosity solution: a scheme that converges to it moves " +
               limits.text(*gap, run_.layout().dimension) +
               R"(. Try "numerical_hamiltonian": "filtered")" +
               (run_.method().discretisation->traits().order > 0
                    ? ", with a reconstructor in place of this discretisation"
                    : "")});
    }
  }

  /// Leaves out the faces beyond which the problem has no solution.
  std::optional<Samples> enlarged(const Intervals& intervals, std::vector<Face>& faces) {
    if (auto phi = reruns_.enlarged(intervals, faces); phi || faces.size() == 1) {
      return phi;
    }
    std::erase_if(faces, [&](Face face) { return !reruns_.enlarged(intervals, {face}); });
    return faces.empty() ? std::nullopt : reruns_.enlarged(intervals, faces);
  }

  /// The gap that a larger box makes, on ever finer grids for as long as it is doubtful.
  std::optional<Gap> box_gap(std::vector<Face>& faces) {
    const Limits& limits = evidence_.box_limits;
    std::optional<Gap> gap;
    Intervals last;
    for (double factor = first_factor(); factor >= 1 && can_afford(factor);
         factor = next_finer(factor)) {
      const Intervals intervals = coarsened(run_, factor, least_intervals_for_box);
      if (std::exchange(last, intervals) == intervals ||
          grid_with(run_, intervals).box().size() > 4 * most_samples) {
        continue;
      }
      const Samples* own = reruns_.plain(intervals);
      const auto larger = own != nullptr ? enlarged(intervals, faces) : std::nullopt;
      if (!larger) {
        break;
      }
      const Inside inside(*own, evidence_.scales.cell);
      gap = gap_between(*own, inside, *larger, evidence_.scales);
      // A flow can wipe a small set off a coarse grid, in either box.
      const bool has_lost_set = limits.judges_front && evidence_.nature.is_linear && factor > 2 &&
                                !is_tiny() &&
                                (inside.volume < 0.3 * evidence_.initial_inside.volume ||
                                 inside.volume < 0.7 * evidence_.inside.volume);
      const double threshold = is_tiny() ? 0.8 : (factor > 2 ? 0.75 : 1.25) * doubtful;
      if (limits.excess(*gap) < threshold && !has_lost_set) {
        break;
      }
    }
    return gap;
  }

  void check_box(const Gap& grid_error) {
    const Setup& setup = evidence_.method.setup;
    // Such a problem is made of what lies in its box.
    const bool is_closed = setup.hamiltonian_uses_initial || setup.initial_needs_grid;
    std::vector<Face> faces = is_closed ? std::vector<Face>() : inflow_faces(evidence_);
    const std::optional<Gap> gap = faces.empty() ? Gap() : box_gap(faces);
    if (!gap) {
      findings_.notes.push_back("no estimate of the box's error, since a larger one failed: " +
                                reruns_.failure());
      return;
    }
    findings_.set_figure("box_front_error", gap->front);
    findings_.set_figure("box_value_error", gap->value);
    const Limits& limits = evidence_.box_limits;
    // The larger box has faces too, so it shows only a part of the error.
    constexpr double part_shown = 0.9;
    const double excess = limits.excess(*gap) / part_shown, of_grid = limits.excess(grid_error);
    if (excess > 1 || (excess > of_grid && excess + of_grid / 2 > 1)) {
      findings_.warn(
          {"box", "the result depends on what lies outside the domain: a larger one moves " +
                      limits.text(*gap, setup.dimension()) + ". " +
                      box_advice(evidence_.method, faces, limits.place(*gap))});
    }
  }

  const Evidence& evidence_;
  const kernel::Run& run_;
  Findings& findings_;
  Reruns reruns_;
};

}  // namespace

std::optional<Gap> estimate_grid_error(const GapAt& gap_at, double coarsening, Refine refine,
                                       const Limits& limits, Findings& findings) {
  std::optional<Gap> error = refine == Refine::always ? std::nullopt : gap_at(coarsening);
  // The gap to twice the spacing is the error of a scheme of first order.
  if (error && coarsening > 2) {
    error = error->scaled(1 / (coarsening - 1));
    if (limits.excess(*error) > doubtful / 2) {
      error = gap_at(2);
    }
  }
  const double threshold = refine == Refine::before_warning ? 1 : doubtful;
  if (refine != Refine::never && (!error || limits.excess(*error) > threshold)) {
    if (const std::optional<Gap> finer = gap_at(0.5)) {
      error = extrapolated(error.value_or(finer->scaled(2)), *finer);
    }
  } else if (error && limits.excess(*error) > 1) {
    // If the gaps shrink faster than at first order, the error is less than the last of them.
    if (const std::optional<Gap> coarsest = gap_at(4)) {
      const double ratio = limits.excess(*coarsest) / limits.excess(*error) - 1;
      error = error->scaled(1 / std::clamp(ratio - 1, 1.0, 2.0));
    }
  }
  if (error) {
    raise_figure(findings, "front_error", error->front);
    raise_figure(findings, "value_error", error->value);
  }
  return error;
}

void warn_of_grid_error(const kernel::Run& run, const Gap& error, const Limits& limits,
                        Findings& findings) {
  const double excess = limits.excess(error);
  const auto is_told = [&](const char* kind) { return findings.has_warning(kind); };
  if (excess > 1 && std::ranges::none_of(std::array{"barrier", "cross-check", "volume"}, is_told)) {
    findings.warn({"resolution",
                   "the resolution is too low: runs on other grids show that refining would move " +
                       limits.text(error, run.layout().dimension) + ". " +
                       refinement_advice(run, excess)});
  }
}

void estimate_errors(const Evidence& evidence, Findings& findings) {
  Estimates(evidence, findings).make();
}

}  // namespace hjlab::trust

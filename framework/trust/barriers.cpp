#include <fmt/format.h>

#include <algorithm>

#include "advice.hpp"
#include "faces.hpp"
#include "hjlab/pointwise.hpp"
#include "observers.hpp"

namespace hjlab::trust {
namespace {

struct Bounds {
  double lower = infinity;
  double upper = -infinity;

  double width() const { return upper - lower; }
  void include(const Bounds& other) {
    lower = min(lower, other.lower);
    upper = max(upper, other.upper);
  }
};

/// The share of φ's range by which it may pass a barrier, as any scheme of high order does a
/// little.
constexpr double allowed_share = 0.1;
/// Extrapolation may rightly take φ further.
constexpr double allowed_share_extrapolated = 0.5;

void include(Tally& tally, const ProblemBatch& batch, Field lower, Field upper) {
  tally.include(0, batch.map(std::negate<Real>(), lower), batch.points.count);
  tally.include(1, upper, batch.points.count);
}

Bounds bounds_in(const Tally& tally) { return {-tally.largest[0], tally.largest[1]}; }

/// Takes in what `range(lower, upper)` writes. If it writes nothing, anything is possible.
template <class Range>
void include_range(Tally& tally, const ProblemBatch& batch, Range range) {
  double* lower = batch.scratch.take();
  double* upper = batch.scratch.take();
  std::fill_n(lower, batch.points.count, -infinity);
  std::fill_n(upper, batch.points.count, infinity);
  range(lower, upper);
  include(tally, batch, lower, upper);
}

Bounds range_of_phi(Run& run) {
  return bounds_in(run.survey(run.time(), [](const ProblemBatch& batch, Tally& tally) {
    include(tally, batch, batch.points.phi, batch.points.phi);
  }));
}

double gradient_spread(const Run& run) {
  double square = 0;
  for (int axis = 0; axis < run.layout().dimension; ++axis) {
    square += sqr(run.gradient_range().upper[axis] - run.gradient_range().lower[axis]);
  }
  return sqrt(square);
}

double largest_slope(const Run& run, int axis) {
  return max(run.gradient_range().upper[axis], -run.gradient_range().lower[axis]);
}

/// Of the h in φ_t = −h, where φ is flat at this level.
Bounds flat_rates(Run& run, double level, double from, double until) {
  const auto modifiers = modifiers_with(&ModifierTraits::changes_rate, run.method());
  return bounds_in(run.survey(from, [&](ProblemBatch batch, Tally& tally) {
    batch.points.phi = batch.scratch.uniform(level);
    std::array ends{batch.scratch.take(), batch.scratch.take()};
    double* g = batch.scratch.take();
    std::fill_n(g, batch.points.count, 0);
    batch.problem.blame([&] {
      batch.problem.evaluate_hamiltonian_range(
          batch.points, run.method().traits.uses_t ? until : from, {}, ends[0], ends[1]);
      if (batch.setup.diffusivity > 0) {
        batch.problem.evaluate_second_order(batch.points, {}, {}, g);
      }
    });
    const auto rate = [&](double* h) {
      Field whole = batch.map(std::minus<Real>(), h, g);
      modify_rates(modifiers, batch, whole, {});
      return whole;
    };
    include(tally, batch, rate(ends[0]), rate(ends[1]));
  }));
}

/// One barrier, a span later. `side` is the bound on h that moves it outwards.
double moved(Run& run, double level, double Bounds::*side, double from, double until) {
  const double dt = until - from;
  const double change = -dt * (flat_rates(run, level, from, until).*side);
  if (!run.method().traits.uses_phi || change == 0 || !std::isfinite(change)) {
    return level + change;
  }
  // Exact if H is linear in φ, however stiff.
  constexpr double probe = 1e-3;
  const double further = -dt * (flat_rates(run, level + probe * change, from, until).*side);
  const double growth = (further - change) / (probe * change);
  return level + change * (abs(growth) > 1e-8 ? std::expm1(growth) / growth : 1);
}

Bounds imposed(Run& run, double from, double until) {
  Bounds all = bounds_in(run.survey_boundary(from, [&](const BoundaryCondition& face,
                                                       const ProblemBatch& batch, Tally& tally) {
    include_range(tally, batch, [&](double* a, double* b) { face.data_range(batch, until, a, b); });
  }));
  for (const Modifier* modifier : modifiers_with(&ModifierTraits::constrains, run.method())) {
    if (modifier->traits().changes_solution) {
      all.include(bounds_in(run.survey(from, [&](const ProblemBatch& batch, Tally& tally) {
        include_range(tally, batch,
                      [&](double* a, double* b) { modifier->data_range(batch, until, a, b); });
      })));
    }
  }
  return all;
}

/// How fast φ falls and rises at a face through which a straight φ₀ is carried in, whatever the
/// slope. The true solution then has values that φ₀ has only outside the domain.
void include_carried_in(Tally& tally, ProblemBatch batch, int axis, int side) {
  const Axis& range = batch.setup.axes[axis];
  const auto initial_slope = [&](double depth, int along) {
    const double fraction = side < 0 ? depth : 1 - depth;
    batch.points.x[axis] = batch.scratch.uniform(std::lerp(range.lower, range.upper, fraction));
    double* slope = batch.scratch.take();
    batch.problem.blame([&] { batch.problem.evaluate_initial_slope(batch.points, along, slope); });
    return Field(slope);
  };
  const Field deep = initial_slope(0.25, axis), shallow = initial_slope(0.125, axis);
  Fields p;
  for (int along = 0; along < batch.dimension(); ++along) {
    p[along] = initial_slope(0, along);
  }
  const auto speed_at = [&](double slope) {
    Fields steep = p;
    steep[axis] = batch.scratch.uniform(slope);
    return batch.speed(steep, axis);
  };
  const Field rate = batch.map(
      [out = double(side)](Real slope, Real a, Real b, Real speed, Real steep, Real opposite) {
        const Mask is_forced = out * steep < 0 && out * opposite < 0;
        const Mask is_straight = max(abs(a - slope), abs(b - slope)) <= 0.1 * abs(slope);
        return select(is_forced && is_straight, -speed * slope, 0);
      },
      p[axis], deep, shallow, batch.speed(p, axis), speed_at(-1e20), speed_at(1e20));
  include(tally, batch, rate, rate);
}

/// How far that can take φ below and above the barriers of the domain.
Bounds carried_in(Run& run) {
  const Method& method = run.method();
  const double span = run.time() - method.setup.start_time;
  Bounds change{0, 0};
  for (int axis = 0; run.grid() != nullptr && axis < run.layout().dimension; ++axis) {
    Bounds rates{0, 0};
    for (const int side : {-1, 1}) {
      const BoundaryTraits traits = method.face(axis, side).traits();
      if (!traits.is_open && !traits.extrapolates) {
        continue;
      }
      for (const double t : {method.setup.start_time, run.time()}) {
        rates.include(bounds_in(run.survey(t, [&](const ProblemBatch& batch, Tally& tally) {
          include_carried_in(tally, batch, axis, side);
        })));
      }
    }
    change = {change.lower + span * rates.lower, change.upper + span * rates.upper};
  }
  return change;
}

std::size_t point_with(const Solution& solution, double value) {
  std::size_t found = 0;
  solution.read_in_pieces("phi", [&](std::size_t first, std::span<const double> values) {
    if (const auto at = std::ranges::find(values, value); at != values.end()) {
      found = first + (at - values.begin());
    }
  });
  return found;
}

class Barriers : public Observer {
 public:
  explicit Barriers(Run& run);

  void conclude(Run& run, Findings& findings) override;

 private:
  /// Empty where the method's plugins allow none.
  std::optional<Bounds> at_present() const;
  bool has_only_continued_slopes() const;

  Run& run_;
  Bounds initial_;
  /// Of φ₀: the diagonal of the range of its gradient, and its largest step between two points.
  double initial_spread_;
  double initial_rise_ = 0;
};

Barriers::Barriers(Run& run)
    : run_(run), initial_(range_of_phi(run)), initial_spread_(gradient_spread(run)) {
  for (int axis = 0; axis < run.layout().dimension; ++axis) {
    const double h = run.grid() != nullptr ? run.grid()->spacing()[axis] : run.spacing();
    initial_rise_ = max(initial_rise_, h * largest_slope(run, axis));
  }
}

std::optional<Bounds> Barriers::at_present() const {
  const Method& method = run_.method();
  const auto pushes = [](const auto* face) {
    return face->traits().steepens && !face->traits().takes_value;
  };
  if (!run_.follows_time() || !modifiers_with(&ModifierTraits::rewrites, method).empty() ||
      std::ranges::any_of(method.boundaries(), pushes)) {
    return std::nullopt;
  }
  const bool varies = method.traits.uses_t || method.traits.uses_phi;
  const std::int64_t spans = varies ? std::clamp<std::int64_t>(run_.clock().steps / 16, 4, 256) : 1;
  Bounds pinned;
  for (const FixedPoint& point : method.pinned_points(run_.layout())) {
    pinned.include({point.phi, point.phi});
  }
  Bounds barriers = initial_;
  for (std::int64_t span = 0; span < spans && barriers.width() < infinity; ++span) {
    const auto time = [&](std::int64_t n) {
      return std::lerp(method.setup.start_time, run_.time(),
                       static_cast<double>(n) / static_cast<double>(spans));
    };
    // A value may be imposed at the start of the span, and move, or at its end.
    Bounds late = pinned;
    late.include(imposed(run_, time(span), time(span + 1)));
    barriers.include(late);
    barriers = {moved(run_, barriers.lower, &Bounds::upper, time(span), time(span + 1)),
                moved(run_, barriers.upper, &Bounds::lower, time(span), time(span + 1))};
    if (!(barriers.width() < infinity)) {
      return std::nullopt;
    }
    barriers.include(late);
  }
  return barriers.width() < infinity ? std::optional(barriers) : std::nullopt;
}

/// As when a plane is carried through the boundary, which extrapolation continues exactly.
bool Barriers::has_only_continued_slopes() const {
  double slope = 0;
  for (int axis = 0; axis < run_.layout().dimension; ++axis) {
    slope = max(slope, largest_slope(run_, axis));
  }
  return gradient_spread(run_) <= 1.05 * initial_spread_ + 0.01 * slope;
}

void Barriers::conclude(Run& run, Findings& findings) {
  const std::optional<Bounds> barriers = run_.clock().steps > 0 ? at_present() : std::nullopt;
  if (!barriers) {
    return;
  }
  const Method& method = run_.method();
  const bool invents_data = method.has_boundary_that(&BoundaryTraits::extrapolates);
  const Bounds phi = range_of_phi(run_);
  const double range =
      max(initial_.width(), min(phi.upper, barriers->upper) - max(phi.lower, barriers->lower));
  const double travel =
      max(abs(barriers->lower - initial_.lower), abs(barriers->upper - initial_.upper));
  const bool is_estimate = method.traits.uses_t || method.traits.uses_phi;
  // The points of a coarse grid miss the extrema of φ₀ by up to the rise.
  const double allowed = (invents_data ? allowed_share_extrapolated : allowed_share) * range +
                         min(initial_rise_, range / 4) +
                         (is_estimate ? allowed_share * travel : 0) +
                         1e-9 * max(abs(phi.lower), abs(phi.upper));
  const bool is_below = barriers->lower - phi.lower > phi.upper - barriers->upper;
  const double value = is_below ? phi.lower : phi.upper;
  double barrier = is_below ? barriers->lower : barriers->upper;
  const auto is_within = [&] { return (is_below ? barrier - value : value - barrier) <= allowed; };
  if (is_within() || (invents_data && has_only_continued_slopes())) {
    return;
  }
  // φ₀ goes on beyond an open face, and its values there may be carried in.
  const double drift = forced_drift(run) * (run.time() - method.setup.start_time);
  barrier += is_below ? -drift : drift;
  if (is_within()) {
    return;
  }
  const Bounds carried = carried_in(run_);
  if (phi.lower >= barriers->lower + carried.lower - allowed &&
      phi.upper <= barriers->upper + carried.upper + allowed) {
    return;
  }
  std::string place;
  run.show([&](const Solution& solution) {
    place = place_text(position_of(solution.layout(), point_with(solution, value)),
                       solution.layout().dimension);
  });
  findings.warn(
      {"barrier",
       fmt::format(
           "φ is {:.3g} at {}, but these data and this equation cannot take it {} {:.3g}. {}",
           value, place, is_below ? "below" : "above", barrier, advice(run))});
}

}  // namespace

std::shared_ptr<Observer> barriers(Run& run) { return std::make_shared<Barriers>(run); }

}  // namespace hjlab::trust

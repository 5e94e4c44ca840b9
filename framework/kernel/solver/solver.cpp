#include "solver/solver.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "parallel/threads.hpp"
#include "solver/stage_update.hpp"

namespace hjlab {
namespace {

/// Whole numbers add up exactly, in any order.
Tally combined(const std::vector<Tally>& parts, const Communicator& ranks) {
  Tally total;
  std::vector<double> counts(Tally::size * ranks.size(), -infinity);
  for (std::size_t k = 0; k < Tally::size; ++k) {
    double& own = counts[k * ranks.size() + ranks.rank()] = 0;
    for (const Tally& part : parts) {
      total.largest[k] = max(total.largest[k], part.largest[k]);
      own += static_cast<double>(part.counts[k]);
    }
  }
  ranks.all_max(total.largest);
  ranks.all_max(counts);
  for (std::size_t n = 0; n < counts.size(); ++n) {
    total.counts[n / ranks.size()] += static_cast<std::int64_t>(counts[n]);
  }
  return total;
}

}  // namespace

Solver::Solver(const Method& method, Discretisation& discretisation, const Communicator& ranks)
    : method_(method),
      discretisation_(discretisation),
      ranks_(ranks),
      gradient_can_grow_(gradient_can_grow(method)),
      states_(discretisation, ranks),
      modifiers_(method, discretisation),
      state_(states_) {}

void Solver::start() {
  const double t = method_.setup.start_time;
  discretisation_.initialise(state());
  modifiers_.constrain(state(), state(), t, 0);
  modifiers_.keep(state(), state(), t, 0);
  if (!method_.driver->needs_whole_field()) {
    discretisation_.measure(state(), t);
  }
  clock = {.time = t, .initial_slope = discretisation_.range.magnitude()};
}

void Solver::step_towards(double stop) {
  const Clock before = clock;
  const Driver& driver = *method_.driver;
  // Until the clock moves, a step can be undone.
  const InterruptScope undoable([&] {
    return clock.steps == before.steps && ranks_.size() == 1 && undoable.outer_should_stop();
  });
  const auto range_before = discretisation_.range;
  std::vector<double> phi_before;
  try {
    if (driver.needs_whole_field()) {
      const std::span<const double> phi = whole_phi();
      phi_before.assign(phi.begin(), phi.end());
    }
    try {
      driver.advance(*this, stop);
    } catch (const std::runtime_error&) {
      throw;  // It names its cause.
    } catch (...) {
      driver.blame([] { throw; });
    }
    if (clock.steps == before.steps || !(clock.time >= before.time && clock.time <= stop)) {
      throw RunFailure(driver.plugin_name() + ": it must take a step forwards, to `stop` at most");
    }
    if (modifiers_.rewrite(state(), clock.time, earlier_steps + clock.steps)) {
      take_up_new_phi();
    }
    if (!driver.needs_whole_field()) {
      check_growth();
    }
  } catch (const std::exception& error) {
    if (undoable.should_stop()) {
      std::ranges::copy(phi_before, state());
      discretisation_.range = range_before;
      attempt_.reset();
      throw Interruption();
    }
    throw RunFailure(fmt::format("step {}, t = {:.6g}: {}", before.steps + 1, before.time,
                                 Communicator::describe(error)));
  }
}

void Solver::take_up_new_phi() {
  discretisation_.restart_from_phi(state());
  constrain();
  discretisation_.measure(state(), clock.time);
  known_rate_.reset();
}

void Solver::replace_phi(std::span<const double> phi) {
  discretisation_.write(0, state(), 0, phi);
  take_up_new_phi();
  modifiers_.keep(state(), state(), clock.time, 0);
  clock.initial_slope = max(clock.initial_slope, discretisation_.range.magnitude());
  residual_ = infinity;
}

void Solver::read(Quantity quantity, std::size_t first, std::span<double> out) const {
  if (quantity.source == Quantity::Source::kept) {
    discretisation_.read({}, kept(quantity.index), clock.time, first, out);
  } else {
    discretisation_.read(quantity, state(), clock.time, first, out);
  }
}

void Solver::write(Quantity quantity, std::size_t first, std::span<const double> values) {
  const bool is_kept = quantity.source == Quantity::Source::kept;
  discretisation_.write(is_kept ? 0 : quantity.index, is_kept ? kept(quantity.index) : state(),
                        first, values);
}

std::array<double, 2> Solver::gradient_range(int axis) const {
  return {discretisation_.range.lower.at(axis), discretisation_.range.upper.at(axis)};
}

double* Solver::values_of(Which which) const {
  if (which == Which::present) {
    return state();
  }
  if (!attempt_ || !attempt_->state) {
    throw std::logic_error("there is no finite attempt");
  }
  return attempt_->state->values();
}

double Solver::step_rate(Which which, double t) {
  double* values = values_of(which);
  if (which == Which::present) {
    return known_rate_ && t == clock.time ? *known_rate_ : discretisation_.step_rate(values, t);
  }
  // The only stage saw the gradients before the step.
  if (states_.stages() == 1) {
    discretisation_.measure(values, t);
  }
  const double rate = discretisation_.step_rate(values, t);
  if (attempt_ && t == attempt_->end) {
    attempt_->rate = rate;
  }
  return rate;
}

Tally Solver::survey(Which which, double t, const Survey& survey) {
  const double* values = values_of(which);
  std::vector<Tally> parts(thread_count());
  discretisation_.for_each_batch(t, [&](ProblemBatch batch, std::size_t offset, int thread) {
    batch.points.phi = values + offset;
    survey(batch, parts[thread]);
  });
  return combined(parts, ranks_);
}

Tally Solver::survey_boundary(double t, const BoundarySurvey& survey) {
  Tally own;
  discretisation_.for_each_boundary_batch(
      t,
      [&](const BoundaryCondition& face, const ProblemBatch& batch) { survey(face, batch, own); });
  return combined({own}, ranks_);
}

bool Solver::attempt(double end) {
  if (attempt_) {
    discretisation_.range = attempt_->range_before;
  }
  Attempt& made = attempt_.emplace(Attempt{end, discretisation_.range});
  const double t = clock.time;
  const Integrator& integrator = method_.integrator;
  states_.begin_step(state_, t, end - t);
  try {
    made.state = integrator.blame([&] { return integrator.step(states_, state_, t, end - t); });
  } catch (const PluginError& error) {
    if (std::string_view(error.what()) != StageUpdate::not_finite) {
      throw;
    }
    discretisation_.range = made.range_before;
    return false;
  }
  modifiers_.constrain(made.state->values(), state(), end, end - t);
  return true;
}

void Solver::accept() {
  if (!attempt_) {
    throw std::logic_error("it accepts a step that it has not attempted");
  }
  if (!attempt_->state) {
    throw RunFailure(StageUpdate::not_finite);
  }
  const InterruptScope uninterrupted({});
  const double dt = attempt_->end - clock.time;
  double* next = attempt_->state->values();
  modifiers_.keep(next, state(), attempt_->end, dt);
  if (method_.setup.steady_tolerance > 0) {
    residual_ = discretisation_.largest_change(state(), next) / dt;
  }
  state_ = std::move(*attempt_->state);
  known_rate_ = attempt_->rate;
  clock.time = attempt_->end;
  clock.steps += 1;
  clock.stages += states_.stages();
  attempt_.reset();
}

std::span<double> Solver::whole_phi() {
  if (!method_.driver->needs_whole_field()) {
    throw std::logic_error("it calls whole_phi(), so needs_whole_field() must be true");
  }
  return {state(), layout().points()};
}

void Solver::constrain() { modifiers_.constrain(state(), state(), clock.time, 0); }

void Solver::conclude(double time, double residual, std::int64_t sweeps) {
  clock.time = time;
  clock.steps += 1;
  clock.stages += sweeps;
  residual_ = residual;
  known_rate_.reset();
  discretisation_.restart_from_phi(state());
  modifiers_.keep(state(), state(), time, 0);
}

void Solver::warn(const std::string& kind, const std::string& message) {
  if (std::none_of(warnings.begin(), warnings.end(), [&](auto& w) { return w.first == kind; })) {
    warnings.emplace_back(kind, message);
  }
}

void Solver::check_growth() {
  const double slope = discretisation_.range.magnitude();
  const bool is_bounded = !gradient_can_grow_ && clock.initial_slope > 0;
  if (!is_bounded && clock.steps == 1) {
    clock.initial_slope = max(clock.initial_slope, slope);
  }
  const double start = clock.initial_slope;
  if (slope <= (is_bounded ? 1e3 * start : 1e12 * max(start, 1.0))) {
    return;
  }
  // Rounding alone gives nearly flat data a slope.
  const Tally size = survey(Which::present, clock.time, [](const ProblemBatch& batch, Tally& most) {
    most.include(0, batch.map([](Real phi) { return abs(phi); }, batch.points.phi),
                 batch.points.count);
  });
  if (slope * spacing() > 1e-9 * size.largest[0]) {
    throw RunFailure(
        fmt::format("the solution has blown up: |∇φ| grew from {:.3g} to {:.3g}; try a smaller cfl",
                    start, slope));
  }
}

}  // namespace hjlab

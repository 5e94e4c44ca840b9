#include "run/solver.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "hjlab/threads.hpp"

namespace hjlab::kernel {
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

Solver::Solver(const Preparation& run, Semidiscretisation& system, const Communicator& ranks)
    : clock{.time = run.method().setup.start_time},
      method_(run.method()),
      earlier_steps_(run.recipe().earlier_steps),
      system_(system),
      ranks_(ranks),
      gradient_can_grow_(gradient_can_grow(method_)),
      follows_time_(!method_.driver->finds_steady_state()),
      states_(system, ranks),
      modifiers_(method_, system),
      state_(states_) {
  system_.initialise(state());
  constrain();
  modifiers_.keep(state(), state(), clock.time, 0);
  system_.measure(state(), clock.time);
  initial_slope_ = system_.range.magnitude();
}

void Solver::restore(const Progress& progress) {
  clock = progress.clock;
  initial_slope_ = progress.initial_slope;
  system_.range = progress.range;
  driver_memory_ = progress.driver_memory;
  driver_cache_.reset();
  known_rate_.reset();
  residual_ = infinity;
}

void Solver::step_towards(double stop) {
  const Clock before = clock;
  const Driver& driver = *method_.driver;
  // Until the clock moves, a step can be undone.
  const InterruptScope undoable([&] {
    return clock.steps == before.steps && ranks_.size() == 1 && undoable.outer_should_stop();
  });
  const auto range_before = system_.range;
  const std::vector<double> memory_before = driver_memory_;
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
    if (modifiers_.rewrite(state(), clock.time, earlier_steps_ + clock.steps)) {
      system_.restart_from_phi(state());
      constrain();
      system_.measure(state(), clock.time);
      known_rate_.reset();
    }
    if (follows_time_) {
      check_growth();
    }
  } catch (const std::exception& error) {
    if (undoable.should_stop()) {
      std::ranges::copy(phi_before, state());
      system_.range = range_before;
      driver_memory_ = memory_before;
      driver_cache_.reset();
      attempt_.reset();
      throw Interruption();
    }
    std::throw_with_nested(RunFailure(fmt::format("step {}, t = {:.6g}: {}", before.steps + 1,
                                                  before.time, Communicator::describe(error))));
  }
}

void Solver::read(Quantity quantity, std::size_t first, std::span<double> out) const {
  if (quantity.source == Quantity::Source::kept) {
    system_.read({}, modifiers_.kept(quantity.index), clock.time, first, out);
  } else {
    system_.read(quantity, state(), clock.time, first, out);
  }
}

void Solver::write(Quantity quantity, std::size_t first, std::span<const double> values) {
  const bool is_kept = quantity.source == Quantity::Source::kept;
  system_.write(is_kept ? 0 : quantity.index, is_kept ? modifiers_.kept(quantity.index) : state(),
                first, values);
}

std::array<double, 2> Solver::gradient_range(int axis) const {
  return {system_.range.lower.at(axis), system_.range.upper.at(axis)};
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
    return known_rate_ && t == clock.time ? *known_rate_ : system_.step_rate(values, t);
  }
  // The only stage saw the gradients before the step.
  if (states_.stages() == 1) {
    system_.measure(values, t);
  }
  const double rate = system_.step_rate(values, t);
  if (attempt_ && t == attempt_->end) {
    attempt_->rate = rate;
  }
  return rate;
}

Tally Solver::survey(Which which, double t, const Survey& survey) {
  const double* values = values_of(which);
  std::vector<Tally> parts(thread_count());
  system_.for_each_batch(t, [&](ProblemBatch batch, std::size_t offset, int thread) {
    batch.points.phi = values + offset;
    survey(batch, parts[thread]);
  });
  return combined(parts, ranks_);
}

Tally Solver::survey_boundary(double t, const BoundarySurvey& survey) {
  Tally own;
  system_.for_each_boundary_batch(t, [&](const BoundaryCondition& face, const ProblemBatch& batch) {
    survey(face, batch, own);
  });
  return combined({own}, ranks_);
}

bool Solver::attempt(double end) {
  if (!(end > clock.time)) {
    throw std::logic_error("it attempts a step that does not go forwards in time");
  }
  if (attempt_) {
    system_.range = attempt_->range_before;
  }
  Attempt& made = attempt_.emplace(Attempt{end, system_.range});
  const double t = clock.time;
  states_.begin_step(state_, t, end - t);
  try {
    made.state = system_.step(method_.integrator, states_, state_, t, end - t);
  } catch (const NotFinite&) {
    system_.range = made.range_before;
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
    throw NotFinite();
  }
  const InterruptScope uninterrupted({});
  const double dt = attempt_->end - clock.time;
  double* next = attempt_->state->values();
  modifiers_.keep(next, state(), attempt_->end, dt);
  if (method_.setup.steady_tolerance > 0) {
    residual_ = largest_change(next) / dt;
  }
  state_ = std::move(*attempt_->state);
  known_rate_ = attempt_->rate;
  clock.time = attempt_->end;
  clock.steps += 1;
  clock.stages += states_.stages();
  for (RunWarning& doubt : std::exchange(states_.doubts, {})) {
    findings.warn(std::move(doubt));
  }
  attempt_.reset();
}

double Solver::largest_change(const double* after) {
  const Survey compare = [&](const ProblemBatch& batch, Tally& tally) {
    const Field before = batch.points.phi, next = after + (before.data() - state());
    tally.include(0, batch.map([](Real a, Real b) { return abs(b - a); }, before, next),
                  batch.points.count);
  };
  return survey(Which::present, clock.time, compare).largest[0];
}

std::span<double> Solver::whole_phi() {
  if (!method_.driver->needs_whole_field()) {
    throw std::logic_error("it calls whole_phi(), so needs_whole_field() must be true");
  }
  return {state(), layout().points()};
}

void Solver::constrain() { modifiers_.constrain(state(), state(), clock.time, 0); }

void Solver::conclude(double time, double residual, std::int64_t sweeps) {
  examine_drivers_phi(time > clock.time, residual);
  clock = {time, clock.steps + 1, clock.stages + sweeps};
  residual_ = residual;
  known_rate_.reset();
  follows_time_ = follows_time_ && !is_steady();
  system_.restart_from_phi(state());
  modifiers_.keep(state(), state(), time, 0);
  if (follows_time_) {
    system_.measure(state(), time);
  }
}

/// An iteration shows itself by steps of length 0, or by the infinite φ of a wall.
void Solver::examine_drivers_phi(bool has_advanced, double residual) {
  enum Count : std::size_t { not_a_number, infinite, checksum };
  const Tally found = survey(Which::present, clock.time, [](const ProblemBatch& batch, Tally& sum) {
    for (std::size_t i = 0; i < batch.points.count; ++i) {
      const double phi = batch.points.phi[i];
      sum.counts[not_a_number] += std::isnan(phi) ? 1 : 0;
      sum.counts[infinite] += std::isinf(phi) ? 1 : 0;
      sum.counts[checksum] += static_cast<std::int64_t>(std::bit_cast<std::uint64_t>(phi) % 65521);
    }
  });
  if (found.counts[not_a_number] > 0) {
    throw NotFinite();
  }
  follows_time_ = follows_time_ && has_advanced && found.counts[infinite] == 0;

  constexpr int most_idle_steps = 1000;
  const bool is_idle = !has_advanced && found.counts[checksum] == checksum_ &&
                       !(residual < residual_) && !method_.driver->finds_steady_state();
  checksum_ = found.counts[checksum];
  idle_steps_ = is_idle ? idle_steps_ + 1 : 0;
  if (idle_steps_ > most_idle_steps) {
    throw std::logic_error("its steps have length 0 and change nothing, so the run would not end");
  }
}

void Solver::check_growth() {
  const double slope = system_.range.magnitude();
  const bool is_bounded = !gradient_can_grow_ && initial_slope_ > 0;
  if (!is_bounded && clock.steps == 1) {
    initial_slope_ = max(initial_slope_, slope);
  }
  const double start = initial_slope_;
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

}  // namespace hjlab::kernel

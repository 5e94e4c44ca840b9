#include "run/states.hpp"

#include <algorithm>

#include "hjlab/threads.hpp"

namespace hjlab {

double* allocate_state(Buffer& buffer, std::size_t size) {
  constexpr std::size_t piece = std::size_t{1} << 17;
  double* values = buffer.allocate(size);
  const std::size_t padded = size + 2 * padding;
  // A page lies in the memory nearest to the thread that touches it first.
  const ItemWork clear = [&](std::size_t n, int /*worker*/) {
    std::fill_n(values + n * piece, std::min(piece, padded - n * piece), 0.0);
  };
  parallel_for((padded + piece - 1) / piece, clear);
  return values;
}

void States::begin_step(const State& start, double t, double dt) {
  begin_substep(start, t, dt);
  stages_ = 0;
}

void States::begin_substep(const State& start, double t, double dt) {
  moments_[start.values()] = {1, 0, 0, 0};
  t_ = t;
  dt_ = dt;
}

double* States::acquire() {
  if (unused_.empty()) {
    ranks_.together([&] {
      unused_.reserve(buffers_.size() + 1);
      unused_.push_back(allocate_state(buffers_.emplace_back(), system_.shape.size()));
    });
  }
  double* values = unused_.back();
  unused_.pop_back();
  return values;
}

StageTime States::stage_time(const Combination& combination) {
  return stage_with(moments_[combination.rate_input], combination.rate_time, t_, dt_);
}

void States::evaluate(const Combination& combination, double* out) {
  const bool has_rate = combination.rate_input != nullptr;
  const StageUpdate update(combination, out);
  try {
    system_.evaluate(combination.rate_input, has_rate ? stage_time(combination) : StageTime(),
                     update);
  } catch (const std::exception& failure) {
    // It passes through the integrator, which is not to blame.
    std::throw_with_nested(PluginError(Communicator::describe(failure)));
  }
  if (!update.is_finite()) {
    throw NotFinite();
  }
  const double rate = has_rate ? combination.rate_weight / dt_ : 0;
  // As for a linear equation, where L differentiates the solution that a state holds.
  const StageMoments input = has_rate ? moments_[combination.rate_input] : StageMoments{};
  StageMoments sum{0, rate * input[0], 2 * rate * input[1], 3 * rate * input[2]};
  for (std::size_t j = 0; j < combination.term_count; ++j) {
    const StageMoments& term = moments_[combination.terms[j].state];
    for (std::size_t k = 0; k < sum.size(); ++k) {
      sum[k] += combination.terms[j].weight * term[k];
    }
  }
  moments_[out] = sum;
  stages_ += has_rate ? 1 : 0;
}

}  // namespace hjlab

// FastMarching: factored fast marching (Treister and Haber 2016).
//
// A point source puts a cone in T, which limits any scheme to first order. So T = r τ, with r the
// distance to the source, and the upwind differences are of the smooth τ. Each node remembers the
// wave that reached it, so that each source is factored out where it arrives first. A wave from a
// front has r = 1.
//
// Nodes are accepted in no order of memory, so the time goes into waiting for it. Therefore a node
// hands its neighbours what their differences need, and they read nothing else.
#pragma once

#include <map>

#include "arrival_queue.hpp"

namespace hjlab::level_set {

struct Wave {
  /// In index coordinates. Past the end of a periodic axis, a wave is that of the source's image.
  Place source = {};
  bool is_factored = false;
  /// ∇s / 2s at the source. Over a length r, a ray turns by r times this.
  Place bend = {};
};

struct FirstArrival {
  std::ptrdiff_t at;
  double time;
  Number wave;
  bool is_pinned;
};

template <int Dimension>
class FastMarching {
 public:
  FastMarching(const Nodes& nodes, std::span<const double> speed, std::vector<Wave> waves,
               int order)
      : nodes_(nodes), waves_(std::move(waves)), order_(order) {
    states_.reserve(nodes.count);
    prefer_huge_pages(states_.data(), nodes.count * sizeof(State));
    nodes.for_each([&](std::ptrdiff_t at, const NodeIndex& /*index*/) {
      const double slowness = nodes.unit / abs(speed[at]);
      least_slowness_ = min(slowness, least_slowness_);
      states_.push_back(
          {.slowness = slowness, .status = slowness < infinity ? Status::far : Status::wall});
    });
    for (int axis = 0; axis < Dimension; ++axis) {
      inverse_spacing_[axis] = 1 / nodes.spacing[axis];
    }
  }

  std::vector<double> run(const std::vector<FirstArrival>& firsts) && {
    for (const FirstArrival& first : firsts) {
      State& state = states_[first.at];
      if (first.time < state.time) {
        state.status = first.is_pinned ? Status::pinned : Status::trial;
        offer(first.at, first.time, first.wave);
      }
    }
    const auto is_current = [&](const Arrival& next) {
      return states_[next.node].time == next.time;
    };
    Arrival next{};
    for (std::size_t count = 0; queue_.pop(next, is_current); ++count) {
      for (const Arrival& soon : queue_.upcoming()) {
        prefetch(soon.node);
      }
      accept(next.node);
      if (count % 4096 == 0) {
        check_interrupt();
      }
    }
    std::vector<double> times = large_array(states_.size(), 0.0);
    std::ranges::transform(states_, times.begin(), &State::time);
    return times;
  }

 private:
  using Indices = std::array<Number, Dimension>;

  /// The first three are open: their time may still fall. A contested node is beside two waves, or
  /// beside one that comes round a periodic axis.
  enum class Status : std::uint8_t { far, trial, contested, pinned, accepted, wall };

  /// An upwind difference of τ is (τ − `tau`) × `weight` / 2h: the weight is ±2 at first order and
  /// ±3 at second, positive if the wave comes from below. It is 0 if there is no difference.
  struct Difference {
    double tau;
    std::int8_t weight;
  };

  struct State {
    double time = infinity;
    /// The medium's, for a largest spacing. Once the node is accepted, τ.
    double slowness = 0;
    /// A Difference for each axis, in less memory.
    std::array<double, Dimension> taus = {};
    Number wave = 0;
    std::array<std::int8_t, Dimension> weights = {};
    Status status = Status::far;
  };

  /// The upwind derivative of T along an axis, if τ is `change` more than a neighbour's. It is
  /// multiplied by r, which spares a root and a division.
  struct Derivative {
    double base = 0, rate = 0;
    double at(double change) const { return base + rate * change; }
  };
  using Derivatives = std::array<Derivative, Dimension>;

  /// A node as one wave sees it.
  struct View {
    /// From the source, which is r ∇r; and r².
    std::array<double, Dimension> way;
    double squared;
    const Place& bend;
    /// No wave is quicker than a straight line at the greatest speed.
    double least_tau;
  };

  /// The offset of the next node on one `side`, ±1. Where there is none, it is 0.
  std::ptrdiff_t step(const Indices& index, int axis, int side) const {
    const std::ptrdiff_t last = nodes_.extent[axis] - 1, stride = side * nodes_.stride[axis];
    if (index[axis] != (side > 0 ? last : 0)) [[likely]] {
      return stride;
    }
    return nodes_.is_periodic[axis] ? -last * stride : 0;
  }

  /// Unless it is inlined at once, GCC takes it for a function with no effect.
  [[gnu::always_inline]] void prefetch(Number node) const {
    for (int axis = 0; axis < Dimension; ++axis) {
      for (const int side : {-1, 1}) {
        const std::ptrdiff_t at = node + side * nodes_.stride[axis];
        const State& state = states_[std::clamp<std::ptrdiff_t>(at, 0, nodes_.count - 1)];
        __builtin_prefetch(&state.time);
        __builtin_prefetch(&state.status);
      }
    }
  }

  View view(const Indices& index, const Wave& wave) const {
    View seen{{},
              wave.is_factored ? 0.0 : 1.0,
              wave.bend,
              wave.is_factored ? least_slowness_ : -infinity};
    for (int axis = 0; wave.is_factored && axis < Dimension; ++axis) {
      seen.way[axis] = (index[axis] - wave.source[axis]) * nodes_.spacing[axis];
      seen.squared += sqr(seen.way[axis]);
    }
    return seen;
  }

  void offer(std::ptrdiff_t at, double time, Number wave) {
    if (State& state = states_[at]; time < state.time) {
      state.time = time;
      state.wave = wave;
      queue_.push({time, static_cast<Number>(at)});
    }
  }

  [[gnu::flatten]] void accept(Number at) {
    Indices index;
    Number rest = at;
    for (int axis = Dimension - 1; axis > 0; --axis) {
      index[axis] = rest % static_cast<Number>(nodes_.extent[axis]);
      rest /= static_cast<Number>(nodes_.extent[axis]);
    }
    index[0] = rest;
    State& state = states_[at];
    state.status = Status::accepted;
    const double distance = sqrt(view(index, waves_[state.wave]).squared);
    state.slowness = distance > 0 ? state.time / distance : state.slowness;

    // Listing the open neighbours first spares the processor a guess for each.
    std::array<std::ptrdiff_t, 2 * Dimension> steps;
    std::array<int, 2 * Dimension> open;
    int count = 0;
    for (int k = 0; k < 2 * Dimension; ++k) {
      steps[k] = step(index, k / 2, 2 * (k % 2) - 1);
      open[count] = k;
      count += states_[at + steps[k]].status <= Status::contested ? 1 : 0;
    }
    // Times rise strictly, so a ray can always go downhill.
    const double earliest = state.time + 4e-16 * abs(state.time);
    // Offers wait until all are computed, so that the processor can overlap the square roots.
    std::array<Arrival, 2 * Dimension> offers;
    int offer_count = 0;
    for (int n = 0; n < count; ++n) {
      const int axis = open[n] / 2, side = 2 * (open[n] % 2) - 1;
      const std::ptrdiff_t ahead = steps[open[n]], back = steps[open[n] ^ 1];
      const bool wraps = ahead * side < 0;
      Indices next_index = index;
      for (int k = 0; k < Dimension; ++k) {
        next_index[k] += k == axis ? side : 0;
      }
      State& next = states_[at + ahead];
      // One test, which nearly always fails, in place of several that cannot be foreseen.
      const Number other_wave = (next.wave ^ state.wave) * Number(next.status == Status::trial);
      if ((other_wave | Number(wraps) | Number(next.status == Status::contested)) != 0)
          [[unlikely]] {
        next.status = Status::contested;
        update_contested(at + ahead, earliest);
        continue;
      }
      next.status = Status::trial;
      next.wave = state.wave;
      // Of the two neighbours along an axis, the first to be accepted is upwind.
      if (next.weights[axis] == 0) {
        const Difference found = difference(state, back == -ahead ? back : 0, side);
        next.taus[axis] = found.tau;
        next.weights[axis] = found.weight;
        const View seen = view(next_index, waves_[state.wave]);
        Derivatives upwind;
        for (int k = 0; k < Dimension; ++k) {
          upwind[k] = derivative({next.taus[k], next.weights[k]}, seen, k, state.slowness);
        }
        offers[offer_count++] = {time_by(upwind, seen, state.slowness, next.slowness),
                                 static_cast<Number>(at + ahead)};
      }
    }
    for (int n = 0; n < offer_count; ++n) {
      offer(offers[n].node, max(offers[n].time, earliest), state.wave);
    }
    if (distance < 3 && waves_[state.wave].is_factored) [[unlikely]] {
      turn_back(at, index, distance, earliest);
    }
  }

  /// A wave that has gone round a wall can head back for its source. Within a cell or two of that,
  /// r falls too steeply for a factored difference, so the wave takes the edge as it is.
  [[gnu::noinline]] void turn_back(Number at, const Indices& index, double distance, double time) {
    const Number wave = states_[at].wave;
    for (int axis = 0; axis < Dimension; ++axis) {
      const double away = index[axis] - waves_[wave].source[axis], h = nodes_.spacing[axis];
      const int side = away > 0 ? -1 : 1;
      const std::ptrdiff_t to = step(index, axis, side);
      const State& next = states_[at + to];
      if (abs(away) > 1 && distance < 3 * h && next.status <= Status::contested) {
        const Number arriving = to * side < 0 ? image(wave, axis, -side) : wave;
        offer(at + to, time + h * next.slowness, arriving);
      }
    }
  }

  /// For the node on one `side` of an accepted one. It is of second order if the same wave passed
  /// the node at the offset `back` before that.
  Difference difference(const State& near, std::ptrdiff_t back, int side) const {
    const State& far = (&near)[back];
    const int is_second_order = int(order_ == 2) & int(back != 0) & int(far.wave == near.wave) &
                                int(far.status == Status::accepted) & int(far.time <= near.time);
    const State& before = (&near)[back * is_second_order];
    return {near.slowness + (near.slowness - before.slowness) * (1.0 / 3),
            static_cast<std::int8_t>(side * (2 + is_second_order))};
  }

  /// Of T = r τ, by the product rule. Within a cell of the source, one may point the wrong way.
  Derivative derivative(Difference difference, const View& seen, int axis, double tau) const {
    const int weight = difference.weight;  // NOLINT(bugprone-signed-char-misuse): not a character
    const double cone = (int(weight > 0) - int(weight < 0)) * seen.way[axis];
    const double scale = 0.5 * abs(weight) * seen.squared * inverse_spacing_[axis];
    if (cone + scale < 0) [[unlikely]] {
      return {};
    }
    return {cone * tau + scale * (tau - difference.tau), cone + scale};
  }

  /// The wave of each accepted neighbour has its turn. So do those of their neighbours, as the
  /// region of one source among many may touch the node by a corner alone.
  [[gnu::noinline]] void update_contested(std::ptrdiff_t at, double earliest) {
    Indices index;
    std::copy_n(nodes_.index(at).begin(), Dimension, index.begin());
    tried_.clear();
    const auto try_wave = [&](Number wave, double tau) {
      if (std::ranges::find(tried_, wave) == tried_.end()) {
        tried_.push_back(wave);
        offer(at, max(contested_time(at, index, wave, tau), earliest), wave);
      }
    };
    for (int k = 0; k < 2 * Dimension; ++k) {
      const int axis = k / 2, side = 2 * (k % 2) - 1;
      const std::ptrdiff_t to = step(index, axis, side);
      const State& next = states_[at + to];
      if (next.status != Status::accepted) {
        continue;
      }
      try_wave(to * side < 0 ? image(next.wave, axis, side) : next.wave, next.slowness);
      for (int m = 0; m < 2 * Dimension && to * side > 0; ++m) {
        const int other_side = 2 * (m % 2) - 1;
        const std::ptrdiff_t across = m / 2 == axis ? 0 : step(index, m / 2, other_side);
        const State& corner = states_[at + to + across];
        if (across * other_side > 0 && corner.status == Status::accepted) {
          try_wave(corner.wave, corner.slowness);
        }
      }
    }
  }

  /// Along each axis, the steeper of the two sides is upwind.
  double contested_time(std::ptrdiff_t at, const Indices& index, Number wave, double tau) const {
    const State& own = states_[at];
    const View seen = view(index, waves_[wave]);
    Derivatives upwind;
    for (int axis = 0; axis < Dimension; ++axis) {
      for (const int side : {-1, 1}) {
        const std::ptrdiff_t to = step(index, axis, side), second = index[axis] + 2L * side;
        const State& near = states_[at + to];
        if (near.status != Status::accepted) {
          continue;
        }
        const Difference found =
            near.wave == wave && to * side > 0
                ? difference(near, second >= 0 && second < nodes_.extent[axis] ? to : 0, -side)
                : Difference{borrowed_tau(own, near, seen, axis, side, waves_[wave], tau),
                             static_cast<std::int8_t>(-2 * side)};
        const Derivative slope = derivative(found, seen, axis, tau);
        const bool leads_away = seen.way[axis] * side > 0 && slope.base < 0;
        if (!leads_away && (upwind[axis].rate == 0 || slope.base > upwind[axis].base)) {
          upwind[axis] = slope;
        }
      }
    }
    return time_by(upwind, seen, tau, own.slowness);
  }

  /// The wave whose source lies one period further along an axis.
  Number image(Number wave, int axis, int side) {
    Wave moved = waves_[wave];
    if (!moved.is_factored) {
      return wave;
    }
    moved.source[axis] += static_cast<double>(side * nodes_.extent[axis]);
    const auto [entry, is_new] = images_.try_emplace(moved.source, waves_.size());
    if (is_new) {
      waves_.push_back(moved);
    }
    return entry->second;
  }

  /// τ of our wave at a node that another reached first. It is no less than that node's time
  /// implies. And as far as the medium on the way has been uniform, it is the τ that we know.
  double borrowed_tau(const State& own, const State& other, const View& seen, int axis, double side,
                      const Wave& wave, double tau) const {
    if (!wave.is_factored) {
      return other.time;
    }
    const double h = nodes_.spacing[axis];
    const double squared = seen.squared + h * (2 * side * seen.way[axis] + h);
    const double doubt = abs(tau - own.slowness) + abs(tau - other.slowness);
    return squared > 1e-12 * h * h ? max(other.time / sqrt(squared), tau - doubt) : tau;
  }

  double time_by(const Derivatives& upwind, const View& seen, double tau, double slowness) const {
    double rest = seen.squared;
    for (int axis = 0; axis < Dimension; ++axis) {
      // Where T is least along an axis, no neighbour is upwind, yet the ray is a little oblique.
      // Near the source that would cost the order.
      const double aside = seen.way[axis] + seen.squared * seen.bend[axis];
      if (abs(aside) <= 0.75 * nodes_.spacing[axis] && upwind[axis].rate == 0) {
        rest = max(rest - sqr(aside), 0);
      }
    }
    return sqrt(seen.squared) * max(tau + root(upwind, sqr(slowness) * rest), seen.least_tau);
  }

  /// The change of τ for which Σ max(derivative, 0)² is `square`; ∞ if there is no derivative.
  static double root(const Derivatives& terms, double square) {
    const double change = root_of_all(terms, square);
    double least = terms[0].at(change);
    for (int axis = 1; axis < Dimension; ++axis) {
      least = min(terms[axis].at(change), least);
    }
    if (least >= 0) [[likely]] {
      return change;
    }
    return root_of_fewer(terms, square, change);
  }

  static double root_of_all(const Derivatives& terms, double square) {
    double A = 0, B = 0, C = -square;
    for (const Derivative& term : terms) {
      A += term.rate * term.rate;
      B += term.rate * term.base;
      C += term.base * term.base;
    }
    return (sqrt(max(B * B - A * C, 0)) - B) * (1 / A);
  }

  /// The axis that would be the last to join is not upwind after all.
  [[gnu::noinline]] static double root_of_fewer(Derivatives terms, double square, double change) {
    const auto count = Dimension - std::ranges::count(terms, 0, &Derivative::rate);
    if (count <= 1) {
      return count == 1 && std::isfinite(change) ? change : infinity;
    }
    *std::ranges::min_element(terms, {}, [](const Derivative& term) {
      return term.rate != 0 ? min(term.base / term.rate, 1e308) : infinity;
    }) = {};
    return root(terms, square);
  }

  const Nodes& nodes_;
  std::vector<Wave> waves_;
  std::map<Place, Number> images_;
  std::vector<Number> tried_;
  int order_;
  double least_slowness_ = infinity;
  std::array<double, Dimension> inverse_spacing_;
  std::vector<State> states_;
  ArrivalQueue queue_;
};

}  // namespace hjlab::level_set

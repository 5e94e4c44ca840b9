// The slope across a face at which characteristics run along it, and so bring nothing in.
//
// A mirror image makes that slope 0, which is right only if H is even in it. Where H couples it to
// the slopes along the face, as px·py or a current does, a front would then run too fast along the
// face. The slope at which ∂H/∂p vanishes keeps every path inside the domain instead.
#pragma once

#include <algorithm>
#include <vector>

#include "hjlab/numerical_hamiltonian.hpp"

namespace hjlab {

/// For one batch, at the points where `is_wanted` is not 0. The result is 0 elsewhere, and wherever
/// the motion across the face has one direction for all small slopes, as in pure transport.
class StandingSlope {
 public:
  StandingSlope(const ProblemBatch& batch, const Fields& p, int axis, Field is_wanted)
      : all_count_(batch.points.count), few_(batch), axis_(axis) {
    for (std::size_t i = 0; i < all_count_; ++i) {
      if (is_wanted[i] != 0) {
        places_.push_back(i);
      }
    }
    if (places_.empty()) {
      return;
    }
    few_.points.count = places_.size();
    few_.points.phi = gathered(batch.points.phi);
    for (int k = 0; k < batch.dimension(); ++k) {
      few_.points.x[k] = gathered(batch.points.x[k]);
      p_[k] = gathered(p[k]);
    }
  }

  Field on_grid(const PerAxis<double>& spacing) const {
    if (places_.empty()) {
      return {};
    }
    const Field at_zero = speed(p_, {});
    const Field limit = signed_limit(at_zero, spacing);
    bool is_needed = false;
    for (std::size_t n = 0; n < places_.size(); ++n) {
      is_needed = is_needed || limit[n] != 0;
    }
    return is_needed ? scattered(root(at_zero, limit)) : Field();
  }

 private:
  /// A steeper slope would need a shorter step than the grid's own.
  static constexpr double steepest = 3;

  Field speed(Fields p, Field slope) const {
    p[axis_] = slope;
    return few_.speed(p, axis_);
  }

  /// The far end of the search, on the side of 0 where the root is, or 0 if none is sought.
  Field signed_limit(Field at_zero, const PerAxis<double>& spacing) const {
    Field size;
    for (int k = 0; k < few_.dimension(); ++k) {
      const double factor = k == axis_ ? 0 : steepest * spacing[k] / spacing[axis_];
      size = few_.map([factor](Real sum, Real p) { return sum + factor * abs(p); }, size, p_[k]);
    }
    constexpr double tiny = 1e-100;
    const auto limit = [](Real most, Real now, Real below, Real above) {
      const Real rises = select(below < 0 && above > 0, 1, select(below > 0 && above < 0, -1, 0));
      return -rises * sign(now) * most;
    };
    return few_.map(limit, size, at_zero, speed({}, few_.scratch.uniform(-tiny)),
                    speed({}, few_.scratch.uniform(tiny)));
  }

  /// By bisection, and last by a secant, so that it varies smoothly with the other slopes.
  Field root(Field at_zero, Field limit) const {
    Field near, far = limit, at_near = at_zero, at_far = speed(p_, limit);
    for (int step = 0; step < 8; ++step) {
      const Field middle = few_.map([](Real a, Real b) { return (a + b) / 2; }, near, far);
      const Field found = speed(p_, middle);
      const auto either = [&](Field if_short, Field if_past) {
        return few_.map(
            [](Real v, Real v0, Real a, Real b) { return select(sign(v) == sign(v0), a, b); },
            found, at_zero, if_short, if_past);
      };
      near = either(middle, near);
      at_near = either(found, at_near);
      far = either(far, middle);
      at_far = either(at_far, found);
    }
    const auto secant = [](Real a, Real b, Real va, Real vb) {
      return select(sign(va) * sign(vb) < 0, a + (b - a) * (va / (va - vb)), b);
    };
    return few_.map(secant, near, far, at_near, at_far);
  }

  /// Lanes past the end repeat the last point.
  Field gathered(Field field) const {
    double* values = few_.scratch.take();
    for (std::size_t n = 0; n < places_.size() + padding; ++n) {
      values[n] = field[places_[std::min(n, places_.size() - 1)]];
    }
    return values;
  }

  Field scattered(Field field) const {
    double* values = few_.scratch.take();
    std::fill_n(values, all_count_ + padding, 0);
    for (std::size_t n = 0; n < places_.size(); ++n) {
      values[places_[n]] = field[n];
    }
    return values;
  }

  std::size_t all_count_;
  /// The batch of the wanted points alone, and their places in the whole.
  ProblemBatch few_;
  std::vector<std::size_t> places_;
  Fields p_;
  int axis_;
};

}  // namespace hjlab

// Nature: what kind of equation a run solves, as samples of H and G show it.
#pragma once

#include "hjlab/run.hpp"

namespace hjlab::trust {

struct Nature {
  /// The samples have slopes up to `slopes` along each axis, and values up to `height`.
  Nature(const kernel::Run& run, const Position& slopes, double height);

  /// Every multiple of a solution is one too, so that the zero set moves by a law of its own.
  bool is_homogeneous = true;
  /// H is linear in ∇φ, but for a term without it.
  bool is_linear = true;
  /// In ∇φ. A linear H is both.
  bool is_convex = true;
  bool is_concave = true;
  /// The largest |∂H/∂p| that was seen along each axis.
  Position speeds = {};
};

/// The times at which to sample what may depend on t: one alone, if nothing does.
Numbers sample_times(const kernel::Run& run, bool depends_on_time);

}  // namespace hjlab::trust

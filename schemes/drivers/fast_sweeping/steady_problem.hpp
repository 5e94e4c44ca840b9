// SteadyProblem: a run's boundaries, pinned points and obstacles, as roles of its nodes.
#pragma once

#include "hjlab/driver.hpp"
#include "nodes.hpp"

namespace hjlab::sweeping {

struct SteadyProblem {
  const Problem& problem;
  const Setup& setup;
  const GridReconstructor& scheme;
  const Layout& layout;
  Nodes nodes;
  /// φ₀, with the pinned values.
  Numbers start;

  bool is_high_order() const { return scheme.traits().order > 1; }
};

/// Throws InputError, with the reason, for a method that sweeps cannot serve.
void require_steady(const Method& method);

SteadyProblem steady_problem_of(DrivenRun& run);

/// If the run's φ is infinite anywhere.
void warn_of_unreached(DrivenRun& run);

}  // namespace hjlab::sweeping

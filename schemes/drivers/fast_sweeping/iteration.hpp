// Iteration: one way to bring φ on the nodes to the solution of H(x, φ, ∇φ) = 0.
#pragma once

#include <memory>

#include "steady_problem.hpp"

namespace hjlab::sweeping {

/// How far the discrete equations are from being met.
struct Residual {
  double largest = infinity;
  /// As a share of the size of the equation's terms, so free of units.
  double relative = infinity;
};

class Iteration {
 public:
  virtual ~Iteration() = default;

  /// Improves φ, in at most `most_sweeps` sweeps, and adds those that it took to `sweeps`.
  virtual Residual improve(std::int64_t most_sweeps) = 0;
  /// ∞ at the nodes that nothing reaches.
  virtual const Numbers& phi() const = 0;
  /// Of the unknown nodes, where a scheme of high order gave way to the first-order one.
  virtual double first_order_share() const = 0;
  /// How many times as fast the quickest direction is as the slowest, in cells, if that is enough
  /// to smear a point source; else 0.
  virtual double harmful_anisotropy() { return 0; }

  std::int64_t sweeps = 0;
};

/// For |∇φ| = s(x). Both keep a reference to the problem, and may change the roles of its nodes.
std::unique_ptr<Iteration> eikonal_iteration(SteadyProblem& problem, Numbers slowness);
/// For any H.
std::unique_ptr<Iteration> lax_friedrichs_iteration(SteadyProblem& problem);

}  // namespace hjlab::sweeping

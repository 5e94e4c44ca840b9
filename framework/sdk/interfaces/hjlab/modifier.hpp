// Modifier: changes the rate of φ, or the state after a step. It overrides the members that it
// needs, and names them in its traits. Modifiers act in the order of their list.
#pragma once

#include <cstdint>
#include <span>

#include "hjlab/numerical_hamiltonian.hpp"
#include "hjlab/solution.hpp"

namespace hjlab {

struct ModifierTraits {
  /// modify_rate() and modify_derivative_rate()
  bool changes_rate = false;
  /// constrain()
  bool constrains = false;
  /// is_due() and rewrite(). The run then stays on one rank.
  bool rewrites = false;
  /// data_range(): it imposes data that depend on t, and the step must follow them.
  bool moves = false;
  /// The run no longer solves the problem's own equation, so its exact solution does not hold.
  bool changes_solution = true;
  /// It can bring in a gradient that the initial data do not have.
  bool steepens = true;
  /// Fields that it keeps from step to step. Outputs can write them, and checkpoints hold them.
  /// Its constrain() then comes after the others, and only for steps that are accepted.
  Words kept_fields = {};
  /// All that it does is to keep φ above 0 inside an obstacle, which steady drivers make a wall.
  bool is_obstacle = false;
};

/// A batch of points at the start of a run or the end of a step, at time `points.t`.
struct StepEnd : ProblemBatch {
  /// The step's length, or 0 at the start.
  double dt = 0;
  /// φ at the start of the step.
  Field before = {};
  /// Copies, which the kernel stores afterwards: φ; its derivatives, if the scheme evolves them,
  /// else null; and the modifier's kept fields, which are 0 at the start.
  double* phi = nullptr;
  PerAxis<double*> gradient = {};
  std::span<double* const> kept = {};
};

/// φ on the whole grid or mesh.
struct WholeField {
  const Setup& setup;
  const Layout& layout;
  double t;
  std::span<double> phi;
  /// The equation that φ follows. A run always gives it.
  const Problem* problem = nullptr;
};

class Modifier : public Plugin {
 public:
  static constexpr Kind kind = Kind::modifier;

  /// Comes once, before all else. Throws InputError for a problem that it cannot serve.
  virtual void bind(const Setup& /*setup*/, Geometry /*geometry*/) {}
  virtual ModifierTraits traits() const = 0;

  /// The h of φ_t = −h, from the h so far. It must keep a NaN.
  virtual Field modify_rate(const ProblemBatch& /*batch*/, Field h) const { return h; }
  /// The same for an evolved derivative. `h` is φ's, before this modifier.
  virtual Field modify_derivative_rate(const ProblemBatch& /*batch*/, Field rate,
                                       Field /*h*/) const {
    return rate;
  }

  virtual void constrain(const StepEnd& /*batch*/) const {}
  /// Bounds on the values of φ that constrain() imposes, over the times from `points.t` to `until`.
  virtual void data_range(const ProblemBatch& /*batch*/, double /*until*/, double* /*lower*/,
                          double* /*upper*/) const {}

  /// Whether to rewrite φ after this many steps.
  virtual bool is_due(std::int64_t /*steps*/) const { return true; }
  /// Evolved derivatives then start again from the new φ.
  virtual void rewrite(const WholeField& /*field*/) const {}

  /// Where φ is pinned before every stage: nodes of a grid, or points in cells of a mesh.
  virtual std::vector<FixedPoint> pinned_points(const Problem& /*problem*/,
                                                const Layout& /*layout*/) const {
    return {};
  }
};

}  // namespace hjlab

// Driver: takes the state to the end, by time marching or in any other way.
//
//     void advance(DrivenRun& run, double stop) const override {
//       const double dt = run.method().cfl / run.step_rate(Which::present, run.time());
//       run.attempt(min(run.time() + dt, stop));
//       run.accept();
//     }
#pragma once

#include <any>
#include <functional>

#include "hjlab/method.hpp"

namespace hjlab {

/// The state at `time()`, or the one that attempt() made.
enum class Which { present, attempted };

/// What a survey gathers over all points. Neither depends on the threads or ranks.
struct Tally {
  static constexpr std::size_t size = 8;
  /// They start at −∞.
  std::array<double, size> largest = {-infinity, -infinity, -infinity, -infinity,
                                      -infinity, -infinity, -infinity, -infinity};
  std::array<std::int64_t, size> counts = {};

  /// Takes in the values of a batch. A NaN counts as ∞.
  void include(std::size_t index, Field values, std::size_t count);
};

/// A run, as its driver sees it. Under MPI, every rank must make the same calls.
class DrivenRun {
 public:
  using Survey = std::function<void(const ProblemBatch&, Tally&)>;
  using BoundarySurvey = std::function<void(const BoundaryCondition&, const ProblemBatch&, Tally&)>;

  virtual ~DrivenRun() = default;

  virtual const Method& method() const = 0;
  virtual const Layout& layout() const = 0;
  /// Null on a mesh.
  virtual const Grid* grid() const = 0;
  /// The h that orders are measured against.
  virtual double spacing() const = 0;
  virtual double time() const = 0;
  virtual std::int64_t steps() const = 0;

  /// Numbers that the driver keeps between calls. Checkpoints hold them.
  virtual std::vector<double>& memory() = 0;
  /// Anything that it can make again: it is empty at the start and after a resume.
  virtual std::any& cache() = 0;

  /// The range of the one-sided derivatives along an axis, at the last stage.
  virtual std::array<double, 2> gradient_range(int axis) const = 0;
  /// cfl / Δt by the CFL condition, with H at time t. It is 0 where nothing moves.
  virtual double step_rate(Which state, double t) = 0;
  /// The same if every speed were 1.
  virtual double unit_step_rate() const = 0;
  /// Calls `survey` on batches of all points, with φ, from several threads.
  virtual Tally survey(Which state, double t, const Survey& survey) = 0;
  /// The same for the points on the faces whose conditions have data, without φ.
  virtual Tally survey_boundary(double t, const BoundarySurvey& survey) = 0;

  /// One step of the integrator to the time `end`, with the modifiers' constraints. It replaces
  /// an earlier attempt. Returns false if the result is not finite.
  virtual bool attempt(double end) = 0;
  /// Makes the attempt the present state. Throws if it was not finite.
  virtual void accept() = 0;

  /// With `needs_whole_field`: the present φ in the layout's order, to be changed in place.
  virtual std::span<double> whole_phi() = 0;
  /// Imposes pinned nodes and the modifiers' constraints on the present state.
  virtual void constrain() = 0;
  /// Ends a step that changed whole_phi(). `residual` stands for max |φ_t|: the run is over when
  /// it is below the steady tolerance, or when `time` is the end time.
  virtual void conclude(double time, double residual, std::int64_t sweeps) = 0;

  /// Tells the user that the result is in doubt. Each kind is told once.
  virtual void warn(const std::string& kind, const std::string& message) = 0;
};

class Driver : public Plugin {
 public:
  static constexpr Kind kind = Kind::driver;

  /// Whether it calls whole_phi(). The run then stays on one rank.
  virtual bool needs_whole_field() const { return false; }
  /// Whether it iterates to a steady state, so that its states are not the solution at their times.
  virtual bool finds_steady_state() const { return false; }
  /// Throws InputError, with the reason, for a method that it cannot serve.
  virtual void accept(const Method& /*method*/) const {}
  /// Takes one step, to the time `stop` at most. Outputs, checkpoints and interrupts come between
  /// steps.
  virtual void advance(DrivenRun& run, double stop) const = 0;
};

}  // namespace hjlab

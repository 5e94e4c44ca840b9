// Run: the one way to solve. The program, Python, solve(), the checks and the benchmark all use it.
//
//     kernel::Run run({.registry = &registry, .problem = problem, .domain = {{100, 100}}});
//     run.advance();
//     const Numbers phi = run.read("phi");
//
// It is in a namespace of its own because hjlab::Run is what an output plugin sees of one.
#pragma once

#include <functional>
#include <memory>

#include "hjlab/communicator.hpp"
#include "hjlab/recipe.hpp"

namespace hjlab::kernel {

class Run;

/// What is known of a run's result beside its values.
struct Findings {
  /// Reasons to doubt it, one of each kind.
  std::vector<RunWarning> warnings = {};
  /// What a reader should know.
  Words notes = {};
  /// Finite numbers that describe it.
  NamedNumbers figures = {};

  /// Does nothing if there is a warning of this kind already.
  void warn(RunWarning warning);
  bool has_warning(const std::string& kind) const;
  void set_figure(const std::string& name, double value);
};

/// Follows a run. Under MPI every rank has its own, and all are called together.
class Observer {
 public:
  virtual ~Observer() = default;

  virtual void stepped(Run& /*run*/) {}
  /// Adds what it finds in the present state. The run may go on afterwards, and conclude again.
  virtual void conclude(Run& run, Findings& findings) = 0;
};

struct Clock {
  double time = 0;
  std::int64_t steps = 0;
  /// Evaluations of the rate, or sweeps.
  std::int64_t stages = 0;
};

/// With the stored fields, all that decides how a run goes on.
struct Progress {
  Clock clock = {};
  /// The largest |∇φ| at the start, to tell a blow-up by.
  double initial_slope = 0;
  GradientRange range = {};
  Numbers driver_memory = {};
};

/// The reason, if this is a refusal, or a failure that one has caused. A plugin may find only
/// during a run that it cannot serve.
std::optional<std::string> refusal_in(const std::exception& failure);

/// Members that are not const are collective: every rank of the run calls them. If the run cannot
/// go on, they throw RunFailure on all.
class Run {
 public:
  /// Sets the initial data. Throws InputError for a recipe that cannot work. `ranks` must outlive
  /// the run.
  explicit Run(const Recipe& recipe, const Communicator& ranks = Communicator::alone());
  explicit Run(std::shared_ptr<const Preparation> preparation,
               const Communicator& ranks = Communicator::alone());
  Run(const Run&) = delete;
  Run& operator=(const Run&) = delete;
  ~Run();

  const Preparation& preparation() const { return *preparation_; }
  /// With the defaults filled in.
  const Recipe& recipe() const { return preparation_->recipe(); }
  const Method& method() const { return preparation_->method(); }
  const Communicator& ranks() const { return ranks_; }
  const Layout& layout() const;
  /// Null on a mesh.
  const Grid* grid() const;
  /// The h that orders are measured against.
  double spacing() const;

  /// Takes one step, to the time `stop` or the end at most.
  void step(double stop = infinity);
  /// Steps to the time `stop`, or until it has finished. It hears interruptions (workers.hpp).
  void advance(double stop = infinity);
  const Clock& clock() const;
  double time() const { return clock().time; }
  /// max |φ_t| over the last step, if the run has a steady tolerance.
  double residual() const;
  bool is_steady() const;
  bool is_finished() const { return time() >= method().setup.end_time || is_steady(); }
  /// Whether its states are the solution at their times, and not iterates towards a steady state.
  bool follows_time() const;

  /// One of `preparation().fields()` in the layout's order, on rank 0.
  Numbers read(const std::string& field);
  /// Rank 0 runs `look`, while the other ranks serve what it reads. So it need know nothing of MPI.
  void show(const std::function<void(const Solution&)>& look);
  /// Calls `survey` on batches of all points, with the present φ and the time t.
  Tally survey(double t, const DrivenRun::Survey& survey);
  /// The same for the points on the faces whose conditions have data, without φ.
  Tally survey_boundary(double t, const DrivenRun::BoundarySurvey& survey);
  /// Of the one-sided derivatives, at the last stage.
  const GradientRange& gradient_range() const;

  /// Observers conclude in the order in which they were added.
  void observe(std::shared_ptr<Observer> observer);
  /// What the plugins have warned of so far.
  const Findings& findings() const;
  /// That, and what the observers find in the present state. It is whole on rank 0.
  Findings conclude();

  /// The names of the arrays, each with a value for every point, that a saved run must hold.
  Words stored_fields() const;
  /// For rank 0, inside show().
  void read_stored(std::size_t field, std::size_t first, std::span<double> out) const;
  Progress progress() const;
  /// To go on from a saved run, every rank passes the same to these two.
  void restore(const Progress& progress);
  void write_stored(std::size_t field, std::size_t first, std::span<const double> values);

 private:
  struct Parts;

  std::shared_ptr<const Preparation> preparation_;
  const Communicator& ranks_;
  std::unique_ptr<Parts> parts_;
  std::vector<std::shared_ptr<Observer>> observers_;
};

}  // namespace hjlab::kernel

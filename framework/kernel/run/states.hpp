// States: the System that an integrator sees. It owns the copies of the solution.
#pragma once

#include <map>
#include <vector>

#include "hjlab/buffer.hpp"
#include "hjlab/communicator.hpp"
#include "hjlab/discretisation.hpp"
#include "hjlab/stage_moments.hpp"

namespace hjlab {

/// It passes through an integrator, which is not to blame.
struct NotFinite : PluginError {
  NotFinite() : PluginError("the solution is no longer finite") {}
};

class States final : public System {
 public:
  States(Semidiscretisation& system, const Communicator& ranks) : system_(system), ranks_(ranks) {}

  /// Comes before a step from `start`.
  void begin_step(const State& start, double t, double dt);
  /// The same for a part of a step, whose stages count towards the whole.
  void begin_substep(const State& start, double t, double dt);
  /// Evaluations of L in the step.
  int stages() const { return stages_; }
  /// For a step that does without L.
  void count_stage() { ++stages_; }

  double* acquire() override;
  void release(double* values) noexcept override { unused_.push_back(values); }
  void evaluate(const Combination& combination, double* out) override;

  /// What a step has shown that puts the run in doubt. The solver takes them over.
  std::vector<RunWarning> doubts;

 private:
  StageTime stage_time(const Combination& combination);

  Semidiscretisation& system_;
  const Communicator& ranks_;
  std::vector<Buffer> buffers_;
  std::vector<double*> unused_;
  std::map<const double*, StageMoments> moments_;
  double t_ = 0;
  double dt_ = 1;
  int stages_ = 0;
};

/// Zeros, each in the memory nearest the thread that will work on it.
double* allocate_state(Buffer& buffer, std::size_t size);

}  // namespace hjlab

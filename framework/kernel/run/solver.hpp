// Solver: holds the state of a run, and serves the driver that advances it.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "hjlab/run.hpp"
#include "run/states.hpp"
#include "run/step_modifiers.hpp"

namespace hjlab::kernel {

class Solver final : public DrivenRun {
 public:
  /// Sets the initial data.
  Solver(const Preparation& run, Semidiscretisation& system, const Communicator& ranks);

  /// Takes one step, to `stop` at most. Throws RunFailure, with the step and the time.
  void step_towards(double stop);

  double* state() const { return state_.values(); }
  /// As those of the Semidiscretisation, for the present state or a kept field.
  void prepare_reading() const { system_.prepare_reading(state()); }
  void read(Quantity quantity, std::size_t first, std::span<double> out) const;
  void write(Quantity quantity, std::size_t first, std::span<const double> values);
  Progress progress() const { return {clock, initial_slope_, system_.range, driver_memory_}; }
  void restore(const Progress& progress);

  double residual() const { return residual_; }
  bool is_steady() const {
    return residual_ < method_.setup.steady_tolerance ||
           (method_.setup.starts_steady_on_grid && grid() != nullptr);
  }
  bool follows_time() const { return follows_time_; }

  const Layout& layout() const override { return system_.shape.layout; }
  Tally survey(Which which, double t, const Survey& survey) override;
  Tally survey_boundary(double t, const BoundarySurvey& survey) override;

  Clock clock;
  Findings findings;

 private:
  struct Attempt {
    double end;
    GradientRange range_before;
    /// Empty if it was not finite.
    std::optional<State> state = {};
    std::optional<double> rate = {};
  };

  const Method& method() const override { return method_; }
  const Grid* grid() const override { return system_.shape.grid; }
  double spacing() const override { return system_.shape.spacing; }
  double time() const override { return clock.time; }
  std::int64_t steps() const override { return clock.steps; }
  std::vector<double>& memory() override { return driver_memory_; }
  std::any& cache() override { return driver_cache_; }
  std::array<double, 2> gradient_range(int axis) const override;
  double step_rate(Which which, double t) override;
  double unit_step_rate() const override { return system_.shape.unit_step_rate; }
  bool attempt(double end) override;
  void accept() override;
  std::span<double> whole_phi() override;
  void constrain() override;
  void conclude(double time, double residual, std::int64_t sweeps) override;
  void warn(const std::string& kind, const std::string& message) override {
    findings.warn({kind, message});
  }

  double* values_of(Which which) const;
  double largest_change(const double* after);
  void examine_drivers_phi(bool has_advanced, double residual);
  void check_growth();

  const Method& method_;
  std::int64_t earlier_steps_;
  Semidiscretisation& system_;
  const Communicator& ranks_;
  bool gradient_can_grow_;
  bool follows_time_;
  States states_;
  StepModifiers modifiers_;
  State state_;
  std::optional<Attempt> attempt_;
  /// step_rate() of the present state at the present time.
  std::optional<double> known_rate_;
  std::vector<double> driver_memory_;
  std::any driver_cache_;
  double initial_slope_ = 0;
  double residual_ = infinity;
  /// The steps in a row that changed neither the time, the residual nor this checksum of φ.
  int idle_steps_ = 0;
  std::int64_t checksum_ = 0;
};

}  // namespace hjlab::kernel

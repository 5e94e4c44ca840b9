// Solver: one run. It holds the state, and serves the driver that advances it.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "hjlab/driver.hpp"
#include "solver/states.hpp"
#include "solver/step_modifiers.hpp"

namespace hjlab {

/// With the state, the gradient range, the kept fields and the driver's memory, all that decides
/// how a run goes on.
struct Clock {
  double time = 0;
  std::int64_t steps = 0;
  std::int64_t stages = 0;
  /// The largest |∇φ| at the start, to tell a blow-up by.
  double initial_slope = 0;
};

class Solver final : public DrivenRun {
 public:
  Solver(const Method& method, Discretisation& discretisation, const Communicator& ranks);

  /// Sets the initial data. A resumed run fills what decides how it goes on instead.
  void start();
  /// Takes one step, to `stop` at most. Throws RunFailure, with the step and the time.
  void step_towards(double stop);
  /// Goes on from this φ, in the layout's order. For a run on one rank.
  void replace_phi(std::span<const double> phi);

  double* state() const { return state_.values(); }
  /// One of kept_fields(method), laid out as the φ of a state.
  double* kept(std::size_t field) const { return modifiers_.kept(field); }
  int kept_count() const { return static_cast<int>(kept_fields(method_).size()); }
  /// As those of the Discretisation, for the present state or a kept field.
  void read(Quantity quantity, std::size_t first, std::span<double> out) const;
  void write(Quantity quantity, std::size_t first, std::span<const double> values);

  /// max |φ_t| over the last step, if the setup has a steady tolerance.
  double residual() const { return residual_; }
  bool is_steady() const {
    return residual_ < method_.setup.steady_tolerance ||
           (method_.setup.starts_steady_on_grid && discretisation_.grid() != nullptr);
  }
  bool is_finished() const { return clock.time >= method_.setup.end_time || is_steady(); }

  Clock clock;
  /// The steps of the runs that this one goes on from. Modifiers count them too.
  std::int64_t earlier_steps = 0;
  std::vector<double> driver_memory;
  /// The driver's: a kind, and a message.
  std::vector<std::pair<std::string, std::string>> warnings;

 private:
  struct Attempt {
    double end;
    GradientRange range_before;
    /// Empty if it was not finite.
    std::optional<State> state = {};
    std::optional<double> rate = {};
  };

  const Method& method() const override { return method_; }
  const Layout& layout() const override { return discretisation_.layout(); }
  const Grid* grid() const override { return discretisation_.grid(); }
  double spacing() const override { return discretisation_.spacing(); }
  double time() const override { return clock.time; }
  std::int64_t steps() const override { return clock.steps; }
  std::vector<double>& memory() override { return driver_memory; }
  std::any& cache() override { return driver_cache_; }
  std::array<double, 2> gradient_range(int axis) const override;
  double step_rate(Which which, double t) override;
  double unit_step_rate() const override { return discretisation_.unit_step_rate(); }
  Tally survey(Which which, double t, const Survey& survey) override;
  Tally survey_boundary(double t, const BoundarySurvey& survey) override;
  bool attempt(double end) override;
  void accept() override;
  std::span<double> whole_phi() override;
  void constrain() override;
  void conclude(double time, double residual, std::int64_t sweeps) override;
  void warn(const std::string& kind, const std::string& message) override;

  double* values_of(Which which) const;
  void take_up_new_phi();
  void check_growth();

  const Method& method_;
  Discretisation& discretisation_;
  const Communicator& ranks_;
  bool gradient_can_grow_;
  States states_;
  StepModifiers modifiers_;
  State state_;
  std::optional<Attempt> attempt_;
  /// step_rate() of the present state at the present time.
  std::optional<double> known_rate_;
  std::any driver_cache_;
  double residual_ = infinity;
};

}  // namespace hjlab

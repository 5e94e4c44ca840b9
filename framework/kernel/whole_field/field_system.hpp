// FieldSystem: a FieldScheme on one grid, as the time loop sees it.
#pragma once

#include "run/states.hpp"
#include "whole_field/demands.hpp"
#include "whole_field/grid_arrays.hpp"

namespace hjlab::whole_field {

/// A state holds φ on the grid. If the scheme has unknowns of its own, they follow from component 1
/// on with no gaps, and are read and written as components of the grid's size.
class FieldSystem final : public Semidiscretisation, private GridArrays {
 public:
  FieldSystem(const FieldScheme& scheme, const Method& method, const Domain& domain,
              const Demands& demands);

  void initialise(double* state) override;
  void restart_from_phi(double* /*state*/) override {}
  void measure(double* state, double t) override;
  void evaluate(double* input, const StageTime& stage, const StageUpdate& update) override;
  State step(const Integrator& integrator, System& L, const State& u, double t, double dt) override;
  double step_rate(const double* state, double t) override;

  void pin(double* state, double t) override { tiles.pin(state, t); }
  void for_each_batch(double t, const BatchWork& work) override { tiles.for_each_batch(t, work); }
  void for_each_boundary_batch(double t, const BoundaryWork& work) override {
    tiles.for_each_boundary_batch(t, work);
  }

  void read(Quantity quantity, const double* state, double t, std::size_t first,
            std::span<double> out) override;
  void write(int component, double* state, std::size_t first,
             std::span<const double> values) override;

 private:
  using GridArrays::for_each_batch;
  using Semidiscretisation::range;

  /// One call of the scheme's step().
  struct Step {
    States& L;
    const double* start;
    double t;
    double dt;
    bool modifies_stages;
    bool adds_second_order;

    bool has_added_second_order = false;
    int second_order_calls_in_stages = 0;
    /// With `modifies_stages`: the integrator's last result, if that was the whole step.
    Array whole = {};
    bool is_integrating = false;
    bool is_finite = true;
  };
  struct Stretch {
    std::size_t offset;
    std::size_t count;
  };

  Array integrate(const Array& u, double t, double dt) override;
  Array schemes_step(Step& step);
  Array modified_step(States& L, const double* start, double t, double dt);
  /// Looks at what the first step has left out.
  void examine_step(States& L);

  bool has_own_unknowns() const { return shape.components > 1; }
  /// Where the unknowns begin in a state.
  std::size_t first_unknown() const { return has_own_unknowns() ? shape.component_stride : 0; }
  /// Where values of a component lie in a state. The last component may end early.
  Stretch stretch_of(int component, std::size_t first, std::size_t count) const;
  Array unknowns_in(const double* state) const;
  Array phi_in(const double* state) const;
  Array values_of(const Array& u, const StageTime& stage);
  /// What the scheme's member `name` returned, contiguous on `box`.
  Array checked(const Array& result, const Box& box, const char* name) const;
  /// Applies the update with the rate of φ, as the modifiers change it.
  void modify(const Array& rate, const On& on, const StageUpdate& update);

  const FieldScheme& scheme_;
  const Demands& demands_;
  FieldTraits traits_;
  std::vector<const Modifier*> rate_modifiers_;
  std::array<std::shared_ptr<void>, 2> recycling_;
  /// The first unknowns, until initialise().
  Array start_;
  Box unknowns_;
  Step* step_ = nullptr;
  bool has_examined_step_ = false;
};

}  // namespace hjlab::whole_field

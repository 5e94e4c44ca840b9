// Discretisation: a plugin that owns the unknowns of a run and their rate, or a whole step. The
// tiled method of lines is the default one on grids, and the triangles are another.
#pragma once

#include <cstddef>
#include <functional>
#include <span>

#include "hjlab/domain.hpp"
#include "hjlab/method.hpp"
#include "hjlab/stage_update.hpp"

namespace hjlab {

/// The range of the one-sided gradients over the whole domain. Each stage uses the range that the
/// stage before it found, which lets one pass over the data do all.
struct GradientRange {
  PerAxis<double> lower = {infinity, infinity, infinity, infinity, infinity, infinity};
  PerAxis<double> upper = {-infinity, -infinity, -infinity, -infinity, -infinity, -infinity};

  void include(const GradientRange& other);
  /// Takes in `count` values; the rest of their last vector must repeat some of them.
  void include(int axis, const double* minus, const double* plus, std::size_t count);
  void include(int axis, Interval lanes);
  FieldBox as_box(Scratch& scratch, int dimension) const;
  /// The largest |∂φ/∂x| along any axis.
  double magnitude() const;
};

/// Something with one value per point.
struct Quantity {
  enum class Source { state, gradient, problem, kept, published };
  Source source = Source::state;
  /// The component (0 is φ), the axis, or the place among the problem's, the kept or the published
  /// fields.
  int index = 0;
};

/// Work on a batch whose points follow one another in a state from `offset` on.
using BatchWork = std::function<void(const ProblemBatch&, std::size_t offset, int thread)>;
using BoundaryWork = std::function<void(const BoundaryCondition&, const ProblemBatch&)>;

/// How a state is laid out. It holds `components` arrays with a value for each point, φ first.
struct StateShape {
  Layout layout = {};
  /// Null on a mesh.
  const Grid* grid = nullptr;
  /// The h that orders are measured against.
  double spacing = 0;
  int components = 1;
  /// From one component to the next.
  std::size_t component_stride = 0;
  /// For the components from 1 on that are derivatives of φ, the axis of each.
  std::vector<int> derivative_axes = {};
  /// cfl / Δt if every speed were 1.
  double unit_step_rate = 0;

  std::size_t size() const { return components * component_stride; }
};

/// A method on one grid or mesh, as a system of ordinary differential equations. The time loop,
/// checkpoints and outputs know a geometry only through this. A member that throws fails the run.
class Semidiscretisation {
 public:
  virtual ~Semidiscretisation() = default;

  virtual void initialise(double* state) = 0;
  /// Makes the other components agree with a φ that was changed from outside.
  virtual void restart_from_phi(double* state) = 0;
  /// Sets `range` from a state.
  virtual void measure(double* state, double t) = 0;
  /// Applies the update to every component, with the rate of `input` if that is not null, and then
  /// sets `range` from `input`.
  virtual void evaluate(double* input, const StageTime& stage, const StageUpdate& update) = 0;
  /// One step. The default is the integrator's, which calls evaluate() through `L`.
  virtual State step(const Integrator& integrator, System& L, const State& u, double t, double dt);
  /// cfl / Δt, from `range`. It is 0 where nothing moves.
  virtual double step_rate(const double* state, double t) = 0;

  /// Sets the values that boundaries and modifiers pin.
  virtual void pin(double* state, double t) = 0;
  /// Covers all points. The batches have no φ.
  virtual void for_each_batch(double t, const BatchWork& work) = 0;
  /// Covers the points on the faces whose conditions have data, on one thread.
  virtual void for_each_boundary_batch(double t, const BoundaryWork& work) = 0;

  /// Comes once before read() is called on a new state.
  virtual void prepare_reading(double* /*state*/) {}
  /// Gives the values from point `first` on, in the layout's order.
  virtual void read(Quantity quantity, const double* state, double t, std::size_t first,
                    std::span<double> out) = 0;
  /// The reverse of reading a component.
  virtual void write(int component, double* state, std::size_t first,
                     std::span<const double> values);

  /// The constructor fills it in.
  StateShape shape;
  GradientRange range;
};

struct DiscretisationTraits {
  Geometry geometry = Geometry::grid;
  /// The order of accuracy on smooth data, or 0 for the reconstructor's.
  int order = 0;
  /// Its own default, or 0 for the run's.
  double cfl = 0;
};

struct Footprint {
  double points = 0;
  /// Bytes in one state, and in everything else.
  double state_bytes = 0;
  double other_bytes = 0;
};

/// It runs on the threads of one rank.
class Discretisation : public Plugin {
 public:
  static constexpr Kind kind = Kind::discretisation;

  virtual DiscretisationTraits traits() const = 0;
  /// An estimate, which is asked for before accept() and must allocate little.
  virtual Footprint footprint(const Method& method, const Domain& domain) const = 0;
  /// Throws InputError, with the reason, if the method cannot run on this domain.
  virtual void accept(const Method& method, const Domain& domain) const = 0;
  /// The result may refer to both.
  virtual std::unique_ptr<Semidiscretisation> discretise(const Method& method,
                                                         const Domain& domain) const = 0;
  /// The fields that read() gives as Quantity::Source::published.
  virtual std::vector<Published> published(const Method& /*method*/) const { return {}; }
};

}  // namespace hjlab

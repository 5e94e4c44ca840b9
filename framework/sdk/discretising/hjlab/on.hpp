// On: a run as a whole-field scheme sees it, at one time and one set of points.
#pragma once

#include "hjlab/array.hpp"
#include "hjlab/discretisation.hpp"

namespace hjlab {

class On;

/// φ_x⁻ and φ_x⁺ along each axis.
struct OneSidedArrays {
  Arrays minus;
  Arrays plus;
};

/// Consecutive points of the grid along its last axis, with the problem there.
struct RowBatch : ProblemBatch {
  Box box;

  /// An array's values at the points, or `by` indices from them along an axis.
  Field read(const Array& array, int axis = 0, std::ptrdiff_t by = 0) const;
};
using RowFormula = std::function<Field(const RowBatch&)>;

/// What the kernel does for an On. Each member is the one of that name there.
class FieldServices {
 public:
  /// Work on a batch whose points follow one another in C order from `offset` on.
  using Work = std::function<void(const ProblemBatch&, std::size_t offset)>;

  virtual ~FieldServices() = default;

  virtual const Method& method() const = 0;
  virtual const Grid& grid() const = 0;
  virtual const Arrays& nodes() = 0;
  virtual const GradientRange& range() const = 0;

  /// Covers the points of `on`, from several threads.
  virtual void for_each_batch(const On& on, const Work& work) = 0;
  virtual Array map_batches(const RowFormula& formula, double t) = 0;
  virtual Array initial(const On& on) = 0;
  virtual Array padded(const Array& phi, int width, const StageTime& stage) = 0;
  virtual OneSidedArrays one_sided(const Array& phi, const StageTime& stage) = 0;
  virtual Array flux(const On& on, const OneSidedArrays& p) = 0;
  virtual Array flux(const Array& phi, const StageTime& stage) = 0;
  virtual Array second_order(const Array& phi, const StageTime& stage) = 0;
  virtual PerAxis<double> max_speed(const On& on, const GradientRange& range) = 0;
  virtual Array integrate(const Array& u, double t, double dt) = 0;
};

/// It lasts only for the call that it is passed to, and is for the thread of that call. Its members
/// take any array that covers the points that they need, so one with ghosts will do.
class On {
 public:
  /// For the kernel. `phi` may be empty.
  On(FieldServices& run, const StageTime& stage, Array phi)
      : run_(&run), stage_(stage), phi_(std::move(phi)) {}

  const Method& method() const { return run_->method(); }
  const Grid& grid() const { return run_->grid(); }
  int dimension() const { return grid().dimension(); }
  double spacing(int axis) const { return grid().spacing()[axis]; }
  bool is_periodic(int axis) const { return grid().is_periodic(axis); }

  double t() const { return stage_.t; }
  const StageTime& stage() const { return stage_; }
  /// The indices of the points, which at first are the grid's.
  Box box() const { return is_on_grid() ? grid().box() : x_[0].box(); }
  bool is_on_grid() const { return x_.empty(); }
  const Arrays& x() const { return is_on_grid() ? run_->nodes() : x_; }
  /// The φ that H reads. It is empty in start() and values(), and may be if H does not read it.
  const Array& phi() const { return phi_; }

  /// The same view at another time.
  On at(const StageTime& t) const;
  /// The same at other points. If H reads φ and none is given, it is interpolated.
  On at(const Arrays& x, const Array& phi = {}) const;
  /// The view for the Taylor polynomial of φ in time, of degree 0 to 3, at t() + dt. Boundary data
  /// are then cut off at that degree too, which keeps the order beside a face.
  On at_taylor_step(double dt, int degree) const;
  /// The same with another φ.
  On with(const Array& phi) const;

  /// φ₀ at the points. Initial data that exist only on the grid are interpolated.
  Array initial() const { return run_->initial(*this); }
  Array H(const Arrays& p) const;
  /// ∂H/∂p along one axis, or along each.
  Array speed(const Arrays& p, int axis) const;
  Arrays speed(const Arrays& p) const;
  /// The run's numerical Hamiltonian. Its global range of gradients is that of `p`.
  Array flux(const OneSidedArrays& p) const { return run_->flux(*this, p); }

  /// An array on the grid, from a formula on batches of points as a numerical Hamiltonian is
  /// written. It keeps a long formula that calls H in the cache. Threads call it together, and
  /// the batches have no φ.
  Array map_batches(const RowFormula& formula) const { return run_->map_batches(formula, t()); }

  /// Values on the grid with `width` ghosts on every axis, by the boundary conditions at t().
  /// Pinned nodes have their pinned values.
  Array padded(const Array& phi, int width) const { return run_->padded(phi, width, stage_); }
  /// By the run's reconstructor and limiter.
  OneSidedArrays one_sided(const Array& phi) const { return run_->one_sided(phi, stage_); }
  /// As with(phi).flux(one_sided(phi)), but in one pass, and with range() as the global range.
  Array flux(const Array& phi) const { return run_->flux(phi, stage_); }
  /// The problem's G, from central differences of fourth order.
  Array second_order(const Array& phi) const { return run_->second_order(phi, stage_); }
  /// Values on the grid, read at other points by WENO of degree 5. Past a boundary it reads the
  /// ghosts of `phi`, or makes three, and is constant beyond them.
  Array interpolate(const Array& phi, const Arrays& x) const;

  /// The range of the slopes between neighbouring points, at the start of the step.
  const GradientRange& range() const { return run_->range(); }
  /// max |∂H/∂p| along each axis, over the points and a range of gradients.
  PerAxis<double> max_speed(const GradientRange& range) const {
    return run_->max_speed(*this, range);
  }
  /// One step of the run's integrator on the scheme's rate, from t().
  Array integrate(const Array& u, double dt) const { return run_->integrate(u, t(), dt); }

 private:
  using Formula = std::function<Field(const ProblemBatch&, const Fields& p)>;
  Array evaluate(const Arrays& p, const Formula& formula) const;

  FieldServices* run_;
  StageTime stage_;
  Array phi_;
  /// Empty on the grid.
  Arrays x_;
};

/// The range of each component.
GradientRange range_of(const Arrays& p);

/// Those of contiguous arrays, from `offset` on.
Fields fields_of(const Arrays& vector, std::size_t offset);

/// Writes no value past the batch, where another thread may be at work.
void store(const ProblemBatch& batch, Field values, double* out);

/// One contiguous array on `box` for each of `dimension` axes. Throws if `vector` is not that.
Arrays components_on(const Box& box, int dimension, const Arrays& vector);

}  // namespace hjlab

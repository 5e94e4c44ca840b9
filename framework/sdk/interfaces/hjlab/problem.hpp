// Problem: φ_t + H(x, t, φ, ∇φ) = G(x, t, φ, ∇φ, ∇²φ) on a box, as the kernel sees it.
// Authors derive from Equation (equation.hpp), which writes these members from formulas.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "hjlab/field.hpp"
#include "hjlab/plugin.hpp"

namespace hjlab {

struct Layout;

/// The boundary plugin that a problem asks for at both ends of an axis. A run may choose others.
enum class Boundary {
  periodic,
  /// Ghost values continue the edge slope.
  extrapolate,
  /// φ is given on the boundary.
  dirichlet,
  /// Ghost values continue the edge slope's magnitude away from zero, so no zero set enters.
  away_from_zero,
};

struct Axis {
  double lower = 0;
  double upper = 1;
  Boundary boundary = Boundary::periodic;
  /// Intervals, when the manifest names no resolution.
  int resolution = 80;
};

using Position = PerAxis<double>;

struct FixedPoint {
  Position x;
  double phi;
};

/// How H depends on p = ∇φ, at every x, t and φ.
enum class Shape {
  general,
  convex,
  concave,
  /// A monotone function of |p|, rising at some places and falling at others if need be.
  radial,
  /// A sum of terms that each hold one component of p.
  separable,
};

struct Setup {
  std::vector<Axis> axes = {};
  double end_time = 1;
  Shape shape = Shape::general;
  /// The exact solution, if there is one, holds up to this time. Negative: it never holds.
  double exact_until = infinity;
  /// Above 0, runs stop once max |φ_t| is below it, and the exact solution is the steady one.
  double steady_tolerance = 0;
  /// A bound on the eigenvalues of ∂G/∂(∇²φ). At 0, G is left out.
  double diffusivity = 0;
  /// φ_t = min(0, −Ĥ), as for a reachable tube.
  bool tube = false;
  /// H is built on the initial data, so a manifest cannot replace them.
  bool hamiltonian_uses_initial = false;
  std::vector<FixedPoint> fixed_points = {};
  /// The names of the problem's own output fields.
  std::vector<std::string> fields = {};
  /// The time of the initial data.
  double start_time = 0;
  /// Points where φ is pinned to 0, on or between nodes.
  std::vector<Position> sources = {};
  /// On a grid, φ₀ comes from Problem::initial_on_grid.
  bool initial_needs_grid = false;
  /// On a grid, that φ₀ is the steady solution already, and a run takes no step.
  bool starts_steady_on_grid = false;
  /// Runs report the volume of {φ < 0}.
  bool reports_volume = false;
  /// What formulas beside the problem, such as an obstacle's, may read by name.
  NamedNumbers parameters = {};
  NodalArrays arrays = {};
  /// H is radial, and nowhere falls as |p| grows, as for a front that only moves outwards.
  bool rises_with_norm = false;
  /// Named formulas, which may be read as `parameters` are. Null for none.
  std::shared_ptr<const FormulaTerms> terms = {};
  /// `diffusivity` holds only at the start, and Problem::evaluate_diffusivity gives it later on.
  bool diffusivity_varies = false;
  /// The user gave a boundary value, so it is a mistake if no face takes it.
  bool gives_boundary_value = false;

  int dimension() const { return static_cast<int>(axes.size()); }
};

inline constexpr int max_stored_terms = 16;
template <class T>
using PerStoredTerm = std::array<T, max_stored_terms>;

/// What a problem's formulas read and offer. The kernel skips work that they make needless.
struct Traits {
  bool uses_x = true;
  bool uses_t = true;
  bool uses_phi = true;
  bool speeds_use_gradient = true;
  bool has_exact = false;
  /// The coordinates whose sine or cosine H reads.
  PerAxis<bool> is_angle = {};
  /// Terms in x alone that are worth computing only once: for each, one bit for every axis that it
  /// varies along, or 0 for no term. See Problem::evaluate_stored_term.
  PerStoredTerm<unsigned> stored_term_axes = {};
  /// Whether the kernel may keep the largest speeds from one step to the next.
  bool keeps_speeds = true;
  /// Problem::evaluate_godunov gives a result.
  bool has_godunov = false;
};

inline constexpr int hessian_size = max_dimension * (max_dimension + 1) / 2;
constexpr int hessian_index(int i, int j) {
  return i < j ? j * (j + 1) / 2 + i : i * (i + 1) / 2 + j;
}
using HessianFields = std::array<Field, hessian_size>;

/// The sines and cosines of a batch's coordinates, along the axes that have a table; else null.
struct Angles {
  PerAxis<const double*> sin = {};
  PerAxis<const double*> cos = {};
};
inline constexpr Angles no_angles{};

class Problem;
class StoredTermTable;

/// Where a formula is evaluated: at most `batch_capacity` points at one time.
struct Points {
  int dimension = 0;
  std::size_t count = 0;
  double t = 0;
  /// The largest grid spacing, or √(area / cells) on triangles.
  double spacing = 0;
  Fields x = {};
  Field phi = {};
  /// The kernel leaves it empty: its tables are in `table`.
  const Angles* angles = &no_angles;
  const StoredTermTable* table = nullptr;

  /// The values here of the stored terms of `problem`; null for those that it must compute.
  const PerStoredTerm<const double*>& stored_terms(const Problem& problem) const;
};

/// One problem's stored terms at one batch. They can be read only through the Points that they
/// were made for: a copy with other coordinates, or another problem, finds none.
class StoredTermTable {
 public:
  StoredTermTable() = default;
  StoredTermTable(const Problem& problem, const Points& points,
                  const PerStoredTerm<const double*>& values)
      : problem_(&problem),
        x_(points.x),
        count_(points.count),
        spacing_(points.spacing),
        values_(values) {}

 private:
  friend struct Points;

  const Problem* problem_ = nullptr;
  Fields x_ = {};
  std::size_t count_ = 0;
  double spacing_ = 0;
  PerStoredTerm<const double*> values_ = {};
};

inline const PerStoredTerm<const double*>& Points::stored_terms(const Problem& problem) const {
  static constexpr PerStoredTerm<const double*> none{};
  bool is_valid = table != nullptr && table->problem_ == &problem && count <= table->count_ &&
                  spacing == table->spacing_;
  for (int axis = 0; is_valid && axis < dimension; ++axis) {
    is_valid = x[axis].data() == table->x_[axis].data() && !x[axis].is_uniform();
  }
  return is_valid ? table->values_ : none;
}

/// A box of gradients for each axis k. Its component k lies between `from[k]` and `to[k]`, which
/// are in either order. The others lie in `across`, or if that is null, between their own ends.
struct AxisBoxes {
  const Fields& from;
  const Fields& to;
  const FieldBox* across = nullptr;
};

struct HamiltonianAndSpeeds {
  Field h;
  /// Along each axis, a bound on |∂H/∂p| over that axis's box.
  Fields speed;
};

/// A direction in which to differentiate a formula. Members left alone are zero.
struct Direction {
  Fields x = {};
  Field phi = {};
  Fields p = {};
  HessianFields hessian = {};
};

/// Each evaluate_ member writes one value per point to `out`.
class Problem : public Plugin {
 public:
  static constexpr Kind kind = Kind::problem;

  virtual Setup setup() const = 0;
  virtual Traits traits() const = 0;

  virtual void evaluate_initial(const Points& points, double* out) const = 0;
  /// ∂φ₀/∂x along `axis`.
  virtual void evaluate_initial_slope(const Points& points, int axis, double* out) const = 0;
  /// φ on a Dirichlet boundary.
  virtual void evaluate_boundary(const Points& points, double* out) const = 0;
  /// Called only if `has_exact`.
  virtual void evaluate_exact(const Points& points, double* out) const = 0;

  virtual void evaluate_hamiltonian(const Points& points, const Fields& p, double* out) const = 0;
  /// ∂H/∂p along `axis`.
  virtual void evaluate_speed(const Points& points, const Fields& p, int axis,
                              double* out) const = 0;
  /// Bounds on ∂H/∂p along `axis`, for every p in the box. A wider box must not narrow them.
  virtual void evaluate_speed_bounds(const Points& points, const FieldBox& p, int axis,
                                     double* lower, double* upper) const = 0;
  /// The derivative of H in `direction`.
  virtual void evaluate_hamiltonian_change(const Points& points, const Fields& p,
                                           const Direction& direction, double* out) const = 0;

  /// G and its derivative. Called only if `diffusivity` is above 0.
  virtual void evaluate_second_order(const Points& points, const Fields& p,
                                     const HessianFields& hessian, double* out) const = 0;
  virtual void evaluate_second_order_change(const Points& points, const Fields& p,
                                            const HessianFields& hessian,
                                            const Direction& direction, double* out) const = 0;

  /// The output field `Setup::fields[index]`.
  virtual void evaluate_field(int index, const Points& points, const Fields& p,
                              const HessianFields& hessian, double* out) const = 0;

  /// Bounds on H, and on the boundary value, over the times from `points.t` to `until`. They
  /// choose the step. By default they come from samples, which can miss a pulse between them.
  virtual void evaluate_hamiltonian_range(const Points& points, double until, const Fields& p,
                                          double* lower, double* upper) const;
  virtual void evaluate_boundary_range(const Points& points, double until, double* lower,
                                       double* upper) const;

  /// With `initial_needs_grid`: throws InputError if it cannot start from the user's array, which
  /// is empty if there is none.
  virtual void accept_initial(std::span<const double> /*given*/) const {}
  /// With `initial_needs_grid`: writes all of φ₀ in C order. If `is_given`, `phi` arrives holding
  /// the user's array.
  virtual void initial_on_grid(const Setup& /*setup*/, const Layout& /*layout*/, bool /*is_given*/,
                               std::span<double> /*phi*/) const {}

  /// A term that `Traits::stored_term_axes` declares. A grid keeps its values for the whole run.
  virtual void evaluate_stored_term(int index, const Points& points, double* out) const;
  /// Batch::lax_friedrichs, in one pass if the problem can. The boxes run from p⁻ to p⁺, and α is
  /// taken over them unless `alpha` gives it, the same at every point. The results last as long as
  /// the batch and the arrays taken from `scratch`.
  virtual HamiltonianAndSpeeds evaluate_lax_friedrichs(const Points& points, const AxisBoxes& sides,
                                                       const Fields* alpha, Scratch& scratch) const;
  /// Godunov's Hamiltonian between p⁻ and p⁺, if the problem knows it in closed form. The result
  /// lasts as those above do.
  virtual std::optional<Field> evaluate_godunov(const Points& /*points*/,
                                                const AxisBoxes& /*sides*/,
                                                Scratch& /*scratch*/) const {
    return std::nullopt;
  }
  /// With `diffusivity_varies`: a bound on the eigenvalues of ∂G/∂(∇²φ), for every p in the box.
  virtual void evaluate_diffusivity(const Points& points, const FieldBox& p, double* out) const;
};

}  // namespace hjlab

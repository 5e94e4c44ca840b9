// BoundaryCondition: the ghost values beyond one face of a grid, and the values pinned on it.
//
// It is written on a batch of grid lines that meet the face, as Ĥ is on a batch of points:
//
//     void fill_ghosts(const GhostLines& lines) const override {
//       for (int j = 1; j <= lines.ghosts; ++j) {
//         lines.set_ghost(j, lines.mirrored(j));
//       }
//     }
#pragma once

#include <array>

#include "hjlab/numerical_hamiltonian.hpp"

namespace hjlab {

namespace triangles {
class WallRule;
}

struct BoundaryTraits {
  /// How many points it reads from the edge inwards, beyond the mirror images of the ghosts.
  int reach = 2;
  /// The axis closes on itself. The kernel does that, and calls nothing.
  bool is_periodic = false;
  /// It reads the problem's boundary value.
  bool takes_value = false;
  /// It reads `points.x`. Coordinates are zero unless this or `takes_value` is set.
  bool reads_position = false;
  /// It reads `phi` and `gradient` of its GhostLines.
  bool reads_solution = false;
  /// On a grid of nodes, pin() is called for the nodes on the face.
  bool pins = false;
  /// Its values can stand out from the solution as a spike, so that a wide stencil beside it
  /// needs a limiter.
  bool needs_limiter = false;
  /// The ghosts are a mirror image. They are filled last, so that corners are mirrored too.
  bool reflects = false;
  /// It can bring in a gradient that the initial data do not have.
  bool steepens = true;
  /// It has data of its own that depend on t, and the step must follow them. See data_range().
  bool moves = false;
  /// It reads the mirror images of the ghosts. If not, it is given only `reach` points.
  bool reads_mirror_images = true;
  /// It imposes nothing: its ghosts only continue the solution. A driver that keeps no ghosts, as
  /// fast sweeping does, may then let characteristics leave through the face, and none enter.
  bool is_open = false;
  /// It continues φ from inside even where characteristics enter, and so invents data there.
  bool extrapolates = false;
};

inline bool has_data(const BoundaryTraits& traits) { return traits.takes_value || traits.moves; }

/// What the values on a line are.
enum class Carried { phi, normal_derivative, tangential_derivative };

/// A stage's state is not the solution at the stage's time. Data that agree with it to the
/// integrator's order are Σ weights[k] g(times[k]) (Carpenter, Gottlieb, Abarbanel and Don 1995).
struct StageTime {
  static constexpr int max_samples = 4;

  /// The state is the solution at time t.
  StageTime(double time = 0) : t(time), times{time} {}

  double t;
  int samples = 1;
  std::array<double, max_samples> times;
  std::array<double, max_samples> weights{1};
};

/// Grid lines that meet a face. `points` are where they meet it. Beside another face, those can
/// lie outside the domain.
struct FaceLines : ProblemBatch {
  int axis = 0;
  /// −1 on the lower face and 1 on the upper: the outward normal along `axis`.
  int side = 1;
  /// The grid's spacing along each axis.
  PerAxis<double> spacing = {};
  /// From the edge point to the face, in spacings: 0 on nodes and 1/2 on cells.
  double offset = 0;
  StageTime stage = {};
  Carried carried = Carried::phi;
  /// The axis of a derivative.
  int derivative_axis = 0;
  /// The derivative is a mean over one spacing along its axis, and not a value at a point.
  bool is_mean = false;

  /// Writes `data(points, out)` to a new field, and never asks for data outside the domain. There
  /// they are continued along the face by a polynomial.
  template <class Data>
  Field on_face(const Points& at, Data data) const {
    return continued(at, &data, [](const void* call, const Points& inside, double* out) {
      (*static_cast<const Data*>(call))(inside, out);
    });
  }
  /// The problem's boundary value at `at.t`.
  Field value(const Points& at) const;
  /// `data(points)` combined over the times of `stage`.
  template <class Data>
  Field for_stage(Data data) const {
    Points at = points;
    at.t = stage.times[0];
    const Field first = data(at);
    Field sum = first;
    for (int k = 1; k < stage.samples; ++k) {
      at.t = stage.times[k];
      sum = map([w = stage.weights[k]](Real s, Real g, Real g0) { return s + w * (g - g0); }, sum,
                data(at), first);
    }
    return sum;
  }
  /// The slope of the boundary value along another axis, from differences over `step` times that
  /// axis's length. They are one-sided at its ends.
  Field value_slope(const Points& at, int along, double step) const;

 private:
  using Evaluate = void (*)(const void*, const Points&, double*);
  Field continued(const Points& at, const void* call, Evaluate evaluate, int from_axis = 0) const;
};

/// Values on each line from the edge point, which is 0, inwards.
class InnerValues {
 public:
  static constexpr int capacity = 18;

  Field operator[](int j) const;
  void append(const double* values) { values_.at(count_++) = values; }

 private:
  std::array<const double*, capacity> values_;
  int count_ = 0;
};

struct GhostLines : FaceLines {
  int ghosts = 0;
  /// What is carried: `reach` values, and as many as mirrored() needs.
  InnerValues inner = {};
  /// With `reads_solution`: φ, and its slopes at the edge point along the other axes.
  InnerValues phi = {};
  Fields gradient = {};
  /// For the host: where ghost j goes.
  std::array<Field, InnerValues::capacity>* result = nullptr;

  /// The value whose place is the mirror image of ghost j's.
  Field mirrored(int j) const { return inner[offset == 0 ? j : j - 1]; }
  /// Ghost j lies j spacings beyond the edge point.
  void set_ghost(int j, Field values) const { result->at(j) = values; }
};

struct PinnedNodes : FaceLines {
  /// What is carried, on the face.
  Field current = {};
  /// `reach` values of φ, from the face inwards.
  InnerValues phi = {};
};

class BoundaryCondition : public Plugin {
 public:
  static constexpr Kind kind = Kind::boundary;

  virtual BoundaryTraits traits() const { return {}; }
  /// Comes once, before a run. Throws InputError for a problem that it cannot serve.
  virtual void bind(const Setup& /*setup*/) {}
  /// Sets ghosts 1 to `lines.ghosts`.
  virtual void fill_ghosts(const GhostLines& lines) const = 0;
  /// With `pins`: the values of the nodes on the face, before each stage and after each step. φ
  /// comes first, then tangential derivatives, then normal ones.
  virtual Field pin(const PinnedNodes& nodes) const { return nodes.current; }
  /// With `takes_value` or `moves`: bounds on its data, in the units of φ, over the times from
  /// `points.t` to `until`.
  virtual void data_range(const ProblemBatch& batch, double until, double* lower,
                          double* upper) const {
    batch.problem.blame(
        [&] { batch.problem.evaluate_boundary_range(batch.points, until, lower, upper); });
  }
  /// The same condition on a mesh, or null if it serves grids alone.
  virtual const triangles::WallRule* wall_rule() const { return nullptr; }
};

}  // namespace hjlab

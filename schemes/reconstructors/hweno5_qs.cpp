// Fifth-order Hermite WENO: Qiu and Shu (2005), "Hermite WENO schemes for Hamilton–Jacobi
// equations", J. Comput. Phys. 204. It evolves φ_i, and along each axis the mean ū_i of φ_x over
// the cell round x_i, in conservation form. Rebuilt from its stencils: see docs/schemes.md.
#include <numeric>

#include "hjlab/central_differences.hpp"
#include "hjlab/stencil_algebra.hpp"

using namespace hjlab;
using namespace hjlab::algebra;

namespace {

struct AtNode {
  static constexpr auto p = fit(values(-2, 0) + means(-1), values(-1, 1) + means(1), values(-2, 1));
  static constexpr auto q = fit(values(-2, 1) + means(-1) + means(1));
  static constexpr auto candidates = derivative_at(p, 0);
  static constexpr auto gamma = linear_weights(candidates, derivative_at(q, 0));
  static constexpr auto beta = indicator(p, Fraction(-1, 2), Fraction(1, 2));
};

struct AtFace {
  static constexpr auto p =
      fit(values(-1, 0) + means(-1, 0), values(0, 1) + means(0, 1), values(-1, 1) + means(0));
  static constexpr auto q = fit(values(-1, 1) + means(-1, 1));
  static constexpr auto candidates = derivative_at(p, Fraction(1, 2));
  static constexpr auto gamma = linear_weights(candidates, derivative_at(q, Fraction(1, 2)));
  static constexpr auto beta = indicator(p, Fraction(-1, 2), Fraction(1, 2));
};

/// Writes u⁻ for `count` points in a row, or with a negative stride its mirror image u⁺. `slopes`
/// starts at the interval on the side that the stride points away from.
template <class Where>
HJLAB_SCHEME_LOOP void one_side(const double* slopes, const double* means, std::ptrdiff_t stride,
                                double h, double epsilon, std::size_t count, double* __restrict u) {
  for (std::size_t i = 0; i < count; i += vector_width) {
    Slopes v(slopes + i, stride, h);
    Stencil mean(means + i, stride, h);
    // The paper's β is the algebra's times h².
    const auto omega = Where::gamma / sqr(epsilon / (h * h) + value_of<Where::beta>(v, mean));
    blend<Where::candidates>(omega, v, mean).store(u + i);
  }
}

/// dū/dt = −(F_{i+1/2} − F_{i−1/2}) / h, with the Lax–Friedrichs flux F.
class CellMeans : public GridEvolution {
 public:
  CellMeans(TileAccess& access, double epsilon, int halo)
      : access_(access), method_(access.method()), epsilon_(epsilon), halo_(halo) {}

  std::vector<int> derivative_axes() const override {
    std::vector<int> axes(method_.setup.axes.size());
    std::iota(axes.begin(), axes.end(), 0);
    return axes;
  }

  Field initial(const ProblemBatch& batch, int component) override {
    const int axis = component - 1;
    const auto beside = [&](double side) {
      return shifted(batch, axis, side, [&](const Points& at, double* out) {
        batch.problem.blame([&] { batch.problem.evaluate_initial(at, out); });
      });
    };
    return batch.map([h = spacing(axis)](Real left, Real right) { return (right - left) / h; },
                     beside(-0.5), beside(0.5));
  }

  void supply(const Box& tile, int axis, Tile& lines) override {
    lines.derivatives = access_.copy(1, axis + 1, tile.grown(axis, halo_));
  }

  void prepare_rates(const Box& tile, const StageRanges& ranges) override {
    for (int axis = 0; axis < tile.dimension; ++axis) {
      // A face has the index of the point on its left.
      const Box faces = tile.with(axis, tile.lower[axis] - 1, tile.extent[axis] + 1);
      reconstruct_at(faces, axis);
      double* flux = flux_.reserve(faces.size());
      access_.for_each_batch(faces, [&](const ProblemBatch& batch, std::size_t first) {
        map_into(flux + first, batch.points.count, std::identity(),
                 flux_at(batch, axis, first, ranges));
      });
      const std::ptrdiff_t next = faces.strides()[axis];
      map_into(
          flux, faces.size() - next,
          [h = spacing(axis)](Real left, Real right) { return (right - left) / h; }, flux,
          flux + next);
      copy_box(tile, flux, faces.strides(), rates_[axis].reserve(tile.size()), tile.strides());
    }
    for (int index = 0; method_.setup.diffusivity > 0 && index <= tile.dimension; ++index) {
      central_[index].differentiate(access_, index, tile);
    }
  }

  void rates(const Batch& batch, std::size_t in_tile, std::span<Field> rates) override {
    for (int axis = 0; axis < batch.dimension(); ++axis) {
      rates[axis] = rates_[axis].data() + in_tile;
      if (method_.setup.diffusivity > 0) {
        rates[axis] =
            batch.map(std::minus<Real>(), rates[axis],
                      second_order_slope(batch, axis, central_[0], central_[axis + 1], in_tile));
      }
    }
  }

 private:
  double spacing(int axis) const { return access_.grid().spacing()[axis]; }

  /// `data` at the points moved by `part` of a spacing. Outside the domain they are continued.
  template <class Data>
  Field shifted(const ProblemBatch& batch, int axis, double part, Data data) const {
    FaceLines lines{batch};
    lines.spacing = access_.grid().spacing();
    lines.points.x[axis] =
        batch.map([by = part * spacing(axis)](Real x) { return x + by; }, batch.points.x[axis]);
    return lines.on_face(lines.points, data);
  }

  /// Fills `slopes_` from φ on a box: entry n ends at point n.
  const double* slopes_of(const double* phi, const Box& box, int axis) {
    const std::ptrdiff_t next = box.strides()[axis];
    double* slopes = slopes_.reserve(box.size());
    map_into(
        slopes + next, box.size() - next,
        [h = spacing(axis)](Real left, Real right) { return (right - left) / h; }, phi, phi + next);
    return slopes;
  }

  /// From the six nearest nodes. `values` is a C-order array of `box`.
  void interpolate(const double* values, const Box& box, const Box& faces, int axis, Buffer& out) {
    const std::ptrdiff_t next = box.strides()[axis];
    const std::ptrdiff_t first = box.offset(faces.lower);
    const double* at = values + first;
    const std::size_t count = box.offset(faces.point(faces.size() - 1)) + 1 - first;
    double* middle = between_.reserve(count);
    map_into(
        middle, count,
        [](Real a, Real b, Real c, Real d, Real e, Real f) {
          return (150 * (c + d) - 25 * (b + e) + 3 * (a + f)) / 256;
        },
        at - 2 * next, at - next, at, at + next, at + 2 * next, at + 3 * next);
    copy_box(faces, middle, box.strides(), out.reserve(faces.size()), faces.strides());
  }

  /// u⁻ and u⁺ along the axis, the other components of ∇φ, and φ.
  void reconstruct_at(const Box& faces, int axis) {
    const Box line = faces.with(axis, faces.lower[axis] - 2, faces.extent[axis] + 5);
    const double* phi = access_.copy(0, 0, line);
    const double* mean = access_.copy(1, axis + 1, line);
    const double* slopes = slopes_of(phi, line, axis);
    const std::ptrdiff_t next = line.strides()[axis];
    const std::size_t count = line.size() - 5 * next;
    double* u = one_sided_.reserve(count);
    one_side<AtFace>(slopes + 2 * next, mean + 2 * next, next, spacing(axis), epsilon_, count, u);
    copy_box(faces, u, line.strides(), gradient_[axis].reserve(faces.size()), faces.strides());
    one_side<AtFace>(slopes + 4 * next, mean + 3 * next, -next, spacing(axis), epsilon_, count, u);
    copy_box(faces, u, line.strides(), plus_.reserve(faces.size()), faces.strides());
    if (method_.traits.uses_phi) {
      interpolate(phi, line, faces, axis, phi_);
    }
    for (int other = 0; other < faces.dimension; ++other) {
      if (other != axis) {
        const Box plane = line.grown(other, 2);
        interpolate(central_derivative(plane, other), plane, faces, axis, gradient_[other]);
      }
    }
  }

  /// (v⁻ + v⁺) / 2 on a box, except within two points of its ends along the axis.
  const double* central_derivative(const Box& box, int axis) {
    const double* slopes = slopes_of(access_.copy(0, 0, box), box, axis);
    const std::ptrdiff_t next = box.strides()[axis];
    const double* mean = access_.copy(1, axis + 1, box) + 2 * next;
    const std::size_t count = box.size() - 4 * next;
    double* minus = one_sided_.reserve(box.size()) + 2 * next;
    double* plus = between_.reserve(count);
    one_side<AtNode>(slopes + 2 * next, mean, next, spacing(axis), epsilon_, count, minus);
    one_side<AtNode>(slopes + 3 * next, mean, -next, spacing(axis), epsilon_, count, plus);
    map_into(
        minus, count, [](Real a, Real b) { return (a + b) / 2; }, minus, plus);
    return one_sided_.data();
  }

  /// F = [H(u⁻) + H(u⁺) − α (u⁺ − u⁻)] / 2. α is global if that of Ĥ is.
  Field flux_at(const ProblemBatch& batch, int axis, std::size_t first,
                const StageRanges& ranges) const {
    Fields minus;
    for (int k = 0; k < batch.dimension(); ++k) {
      minus[k] = gradient_[k].data() + first;
    }
    Fields plus = minus;
    plus[axis] = plus_.data() + first;
    const auto flux = [&](const Points& at, double* out) {
      ProblemBatch face{batch.problem, batch.setup, batch.scratch, at};
      face.points.phi = method_.traits.uses_phi ? Field(phi_.data() + first) : Field();
      SpeedBounds speed{{}, batch.scratch.uniform(ranges.global_speed[axis])};
      if (!method_.hamiltonian.needs().global_speed) {
        FieldBox box = ranges.global_box;
        box.lower[axis] =
            face.map([](Real a, Real b) { return min(a, b); }, minus[axis], plus[axis]);
        box.upper[axis] =
            face.map([](Real a, Real b) { return max(a, b); }, minus[axis], plus[axis]);
        speed = face.speed_bounds(box, axis);
      }
      map_into(
          out, at.count,
          [](Real left, Real right, Real lower, Real upper, Real u_minus, Real u_plus) {
            return (left + right - Interval(lower, upper).magnitude() * (u_plus - u_minus)) / 2;
          },
          face.H(minus), face.H(plus), speed.lower, speed.upper, minus[axis], plus[axis]);
    };
    if (method_.traits.uses_x) {
      return shifted(batch, axis, 0.5, flux);
    }
    double* out = batch.scratch.take();
    flux(batch.points, out);
    return out;
  }

  TileAccess& access_;
  const Method& method_;
  double epsilon_;
  int halo_;
  Buffer slopes_, one_sided_, between_, flux_;
  /// At the faces. Along the faces' own axis, `gradient_` is u⁻ and `plus_` is u⁺.
  PerAxis<Buffer> gradient_;
  Buffer plus_, phi_;
  PerAxis<Buffer> rates_;
  std::array<CentralDifferences, 1 + max_dimension> central_;
};

struct Hweno5QS : GridReconstructor {
  static constexpr int halo = 3;
  double epsilon = 1e-6;

  void declare(Parameters& parameters) override {
    parameters.add("epsilon", epsilon, "Keeps the weights finite on flat data").at_least(1e-60);
  }
  ReconstructorTraits traits() const override {
    return {.order = 5, .halo = halo, .hermite = true, .cell_means = true};
  }

  void reconstruct(const Tile& tile) const override {
    const std::size_t line = tile.along * tile.inner;
    const auto next = static_cast<std::ptrdiff_t>(tile.inner);
    for (std::size_t o = 0; o < tile.outer; ++o) {
      const double* slopes = tile.slopes + o * (line + (2 * halo - 1) * next) + (halo - 1) * next;
      const double* mean = tile.derivatives + o * (line + 2 * next * halo) + halo * next;
      one_side<AtNode>(slopes, mean, next, tile.spacing, epsilon, line, tile.minus + o * line);
      one_side<AtNode>(slopes + next, mean, -next, tile.spacing, epsilon, line,
                       tile.plus + o * line);
    }
  }

  std::unique_ptr<GridEvolution> evolution(TileAccess& access) const override {
    return std::make_unique<CellMeans>(access, epsilon, halo);
  }
};

}  // namespace

HJLAB_PLUGIN(catalog) {
  catalog.add<Hweno5QS>("hweno5-qs", "Fifth-order Hermite WENO on cell means (Qiu and Shu 2005)");
}

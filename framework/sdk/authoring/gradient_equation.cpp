#include "hjlab/gradient_equation.hpp"

#include <numeric>

namespace hjlab {
namespace {

/// The derivative of φ₀ a hair to one side of each point.
Field slope_beside(const ProblemBatch& batch, int axis, double side) {
  const Axis& range = batch.setup.axes[axis];
  const double hair = side * 1e-9 * (range.upper - range.lower);
  const double wrap = range.boundary == Boundary::periodic ? range.upper - range.lower : -2 * hair;
  Points beside = batch.points;
  beside.x[axis] = batch.map(
      [&](Real x) {
        const Real moved = x + hair;
        return select(moved < range.lower || moved > range.upper, moved + wrap, moved);
      },
      beside.x[axis]);
  double* slope = batch.scratch.take();
  batch.problem.blame([&] { batch.problem.evaluate_initial_slope(beside, axis, slope); });
  return slope;
}

}  // namespace

std::unique_ptr<GridEvolution> GridReconstructor::evolution(TileAccess& access) const {
  return traits().hermite ? std::make_unique<GradientEquation>(*this, access) : nullptr;
}

GradientEquation::GradientEquation(const GridReconstructor& reconstructor, TileAccess& access)
    : reconstructor_(reconstructor),
      access_(access),
      method_(access.method()),
      halo_(reconstructor.traits().halo) {}

std::vector<int> GradientEquation::derivative_axes() const {
  std::vector<int> axes(method_.setup.axes.size());
  std::iota(axes.begin(), axes.end(), 0);
  return axes;
}

/// The mean of the two sides is the derivative where φ₀ is smooth, and the mean of the one-sided
/// slopes at a kink on a node.
Field GradientEquation::initial(const ProblemBatch& batch, int component) {
  return batch.map([](Real left, Real right) { return (left + right) / 2; },
                   slope_beside(batch, component - 1, -1), slope_beside(batch, component - 1, 1));
}

void GradientEquation::supply(const Box& tile, int axis, Tile& lines) {
  const Box box = tile.grown(axis, halo_);
  const Box& stored = access_.stored();
  const bool lies_in_order = stored.contains(box) && stored.strides() == box.strides();
  lines.derivatives =
      lies_in_order ? access_.view(1, axis + 1, box).values : access_.copy(1, axis + 1, box);
  lines.second_minus = second_minus_[axis].reserve(tile.size() + lines.inner);
  lines.second_plus = second_plus_[axis].reserve(tile.size() + lines.inner);
}

void GradientEquation::reconstruct_mixed(int x, int y, const Box& tile, const Box& piece) {
  const Box plane = piece.grown(x, halo_).grown(y, halo_);
  const View phi = access_.view(0, 0, plane).inside(plane, piece);
  const View u = access_.view(1, x + 1, plane).inside(plane, piece);
  const View v = access_.view(2, y + 1, plane).inside(plane, piece);
  double* u_y = mixed_[x][y].reserve(tile.size()) + tile.offset(piece.lower);
  double* v_x = mixed_[y][x].reserve(tile.size()) + tile.offset(piece.lower);
  const PerAxis<double>& spacing = access_.grid().spacing();
  const auto row = [&](std::ptrdiff_t from, std::ptrdiff_t to, std::size_t length) {
    reconstructor_.reconstruct_mixed({length, phi.values + from, u.values + from, v.values + from,
                                      phi.strides[x], phi.strides[y], spacing[x], spacing[y]},
                                     u_y + to, v_x + to);
  };
  for_each_run(piece, phi.strides, tile.strides(), row);
}

void GradientEquation::prepare_rates(const Box& tile, const StageRanges& /*ranges*/) {
  const int last = tile.dimension - 1;
  for (int y = 1; y <= last; ++y) {
    for (int x = 0; x < y; ++x) {
      if (y == last) {
        for_each_piece(tile, last, halo_, access_.stored(),
                       [&](const Box& piece) { reconstruct_mixed(x, y, tile, piece); });
      } else {
        reconstruct_mixed(x, y, tile, tile);
      }
    }
  }
  for (int index = 0; method_.setup.diffusivity > 0 && index <= tile.dimension; ++index) {
    central_[index].differentiate(access_, index, tile);
  }
}

void GradientEquation::rates(const Batch& batch, std::size_t in_tile, std::span<Field> rates) {
  const int dimension = batch.dimension();
  const Fields p = batch.mean(batch.gradient);
  Fields speed;
  for (int axis = 0; axis < dimension; ++axis) {
    speed[axis] = batch.speed(p, axis);
  }
  for (int axis = 0; axis < dimension; ++axis) {
    const auto across = [&](int other) {
      return other == axis ? Field() : Field(mixed_[axis][other].data() + in_tile);
    };
    // The first pass takes the next axis along with the component's own.
    const int next = (axis + 1) % dimension;
    Field rate = batch.map(
        [](Real rest, Real a, Real minus, Real plus, Real b, Real mixed) {
          return (rest + a * select(a > 0, minus, plus)) + b * mixed;
        },
        hidden_change(batch, p, axis, in_tile), speed[axis], second_minus_[axis].data() + in_tile,
        second_plus_[axis].data() + in_tile, speed[next], across(next));
    for (int step = 2; step < dimension; ++step) {
      const int other = (axis + step) % dimension;
      rate = batch.map([](Real rest, Real b, Real mixed) { return rest + b * mixed; }, rate,
                       speed[other], across(other));
    }
    rates[axis] = rate;
  }
}

/// The part of d(H − G)/dx along `axis` that does not come through H's gradient argument.
Field GradientEquation::hidden_change(const Batch& batch, const Fields& p, int axis,
                                      std::size_t in_tile) const {
  const Problem& problem = batch.problem;
  Direction direction{.phi = p[axis]};
  direction.x[axis] = Field::one();
  Field change;
  if (method_.traits.uses_x || method_.traits.uses_phi) {
    double* out = batch.scratch.take();
    problem.blame([&] { problem.evaluate_hamiltonian_change(batch.points, p, direction, out); });
    change = out;
  }
  if (method_.setup.diffusivity > 0) {
    change = batch.map(
        std::minus<Real>(), change,
        second_order_slope(batch, axis, central_[0], central_[axis + 1], in_tile, &p[axis]));
  }
  return change;
}

}  // namespace hjlab

// Samples: values on the points of a grid, and how they pass to another grid.
#pragma once

#include "hjlab/run.hpp"

namespace hjlab::trust {

struct Samples {
  Grid grid;
  /// In C order.
  Numbers values;

  /// The least and the largest finite value, or two zeros.
  std::array<double, 2> range() const;
  /// By central differences, which are one-sided at the faces.
  Position gradient(const Index& point) const;
};

/// The safeguards hold no field with more points, so they see a larger grid through a coarser one.
inline constexpr std::size_t most_samples = std::size_t{1} << 20;

Position position_of(const Grid& grid, const Index& point);
/// The point of `grid` that is nearest to x.
Index nearest_point(const Grid& grid, const Position& x);
/// Moves `point` along an axis, round it if it is periodic. Returns false at a face.
bool move_along(const Grid& grid, Index& point, int axis, std::ptrdiff_t steps);
bool have_same_points(const Grid& a, const Grid& b);

/// By linear interpolation. Where the points coincide it samples, since averages open thin walls.
Samples resampled(const Samples& from, const Grid& onto);
GridValues resampled(const GridValues& values, const Grid& from, const Grid& onto);
/// A run's present φ, on every rank. It is read a slab at a time.
Samples sampled(kernel::Run& run, const Grid& onto);

/// Where `values`, which lie on `fine` from the point `first` on, have a part of a set that
/// `coarse` has missed, gives it the nearest point. Returns whether there was one.
bool keep_small_parts(Samples& coarse, const Grid& fine, std::size_t first,
                      std::span<const double> values);

/// Calls `work(batch, first)` on `count` places, whose coordinates `place(n)` gives.
void for_each_batch(const Method& method, std::size_t count, double t, double spacing,
                    const std::function<Position(std::size_t)>& place,
                    const std::function<void(ProblemBatch&, std::size_t first)>& work);
/// The same on all points of a grid.
void for_each_batch(const Method& method, const Grid& grid, double t,
                    const std::function<void(ProblemBatch&, std::size_t first)>& work);

/// The field of `value(i)` at each point of a batch.
template <class Value>
double* field_of(const ProblemBatch& batch, Value value) {
  double* field = batch.scratch.take();
  for (std::size_t i = 0; i < batch.points.count; ++i) {
    field[i] = value(i);
  }
  std::fill_n(field + batch.points.count, padding, field[batch.points.count - 1]);
  return field;
}

/// Calls `use(n, next)` with the offsets of each two neighbours along an axis.
template <class Use>
void for_each_edge(const Grid& grid, int axis, Use use) {
  const Box& box = grid.box();
  const std::size_t stride = box.strides()[axis], block = stride * box.extent[axis];
  for (std::size_t start = 0; start < box.size(); start += block) {
    for (std::size_t n = start; n + stride < start + block; ++n) {
      use(n, n + stride);
    }
    for (std::size_t n = start; grid.is_periodic(axis) && n < start + stride; ++n) {
      use(n + block - stride, n);
    }
  }
}

/// The `n`th of a sequence in [0, 1) that is spread evenly. Different `sequence`s are independent.
double spread(std::size_t n, std::size_t sequence = 0);

}  // namespace hjlab::trust

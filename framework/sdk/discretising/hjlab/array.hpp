// Array: values on a box of indices, for schemes that work on the whole field at once.
//
// An array knows where it lies. The grid's points have the indices from 0 on, and ghosts have those
// beyond. Pointwise work covers the indices that all its operands have, so there is no slicing:
//
//     const Array wide = on.padded(phi, 1);
//     const Array slope = (wide.shifted(axis, 1) - wide.shifted(axis, -1)) / (2 * h);
//
// All loops run on vectors and threads, and their results do not depend on the number of threads.
#pragma once

#include <functional>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "hjlab/box.hpp"

namespace hjlab {

/// A copy shares the values. Write only to an array that you have just made.
class Array {
 public:
  Array() = default;
  /// Its values are not yet set.
  explicit Array(const Box& box);
  Array(const Box& box, double value);
  /// Copies values in C order.
  Array(const Box& box, std::span<const double> values);
  /// Refers to values in C order, which must outlive it and be readable `padding` past their end.
  static Array borrowed(const Box& box, double* values);

  const Box& box() const { return box_; }
  const Index& strides() const { return strides_; }
  bool is_empty() const { return values_ == nullptr; }
  std::size_t size() const { return is_empty() ? 0 : box_.size(); }
  /// The value at the box's lower corner.
  double* data() const { return values_.get(); }
  double& operator[](const Index& point) const {
    std::ptrdiff_t offset = 0;
    for (int axis = 0; axis < box_.dimension; ++axis) {
      offset += (point[axis] - box_.lower[axis]) * strides_[axis];
    }
    return data()[offset];
  }

  /// The view whose value at i is this one's at i + by, along an axis.
  Array shifted(int axis, std::ptrdiff_t by) const;
  /// The view of a part. Throws if the array does not cover it.
  Array cropped(const Box& box) const;
  /// Whether the values follow one another in C order.
  bool is_contiguous() const;
  /// Itself, or a copy if it is not contiguous.
  Array contiguous() const;
  Array copy() const;
  /// Writes the values, and nothing beside them, in C order.
  void copy_to(double* out) const;
  /// Takes the values of `part` where that lies.
  void assign(const Array& part) const;

  /// While the result lives, arrays reuse the memory of those that have ended.
  static std::shared_ptr<void> recycle_memory();

 private:
  std::shared_ptr<double> values_;
  Box box_;
  Index strides_{};
};

/// A vector at each point: one array for each axis.
using Arrays = std::vector<Array>;

/// The indices that all the arrays have. Throws if there are none.
Box common_box(std::span<const Array* const> arrays);

namespace detail {

/// Receives `count` consecutive values of each operand, and writes as many results.
using RowWork = std::function<void(const double* const* operands, double* out, std::size_t count)>;
Array map_rows(std::span<const Array* const> operands, const RowWork& work);

template <class Formula, std::size_t... Operand>
[[gnu::flatten]] void map_row(const Formula& shared, const double* const* operands, double* out,
                              std::size_t count, std::index_sequence<Operand...> /*all*/) {
  const Formula formula = shared;  // A copy, which no store can change, stays in registers.
  const std::array rows{operands[Operand]...};
  const std::size_t whole = count - count % vector_width;
  for (std::size_t i = 0; i < whole; i += vector_width) {
    Real(formula(Real::load(rows[Operand] + i)...)).store(out + i);
  }
  if (whole < count) {
    const Real rest = formula(Real::load(rows[Operand] + whole)...);
    for (std::size_t i = whole; i < count; ++i) {
      out[i] = rest[i - whole];
    }
  }
}

}  // namespace detail

/// The array `formula(operands...)`, for a formula on Reals. It takes one pass over the data, where
/// the same written with operators takes one for each.
template <class Formula, std::same_as<Array>... Operands>
Array map(Formula formula, const Operands&... operands) {
  return detail::map_rows(
      std::array{&operands...}, [&](const double* const* rows, double* out, std::size_t count) {
        detail::map_row(formula, rows, out, count, std::index_sequence_for<Operands...>());
      });
}

Array operator+(const Array& a, const Array& b);
Array operator-(const Array& a, const Array& b);
Array operator*(const Array& a, const Array& b);
Array operator/(const Array& a, const Array& b);
Array operator+(const Array& a, double b);
Array operator-(const Array& a, double b);
Array operator*(const Array& a, double b);
Array operator/(const Array& a, double b);
Array operator+(double a, const Array& b);
Array operator-(double a, const Array& b);
Array operator*(double a, const Array& b);
Array operator/(double a, const Array& b);
Array operator-(const Array& a);

/// The array whose values depend only on their index along one axis.
Array coordinates(const Box& box, int axis, const std::function<double(std::ptrdiff_t)>& value);

/// The least and the largest value.
std::array<double, 2> extremes(const Array& a);
/// The sum of all values, added in a fixed order.
double sum(const Array& a);

/// The values along one axis, on as many lines at once as a Real has lanes.
class Line {
 public:
  /// At the indices from `lower` to `upper − 1`. Its values are not yet set.
  Line(std::ptrdiff_t lower, std::ptrdiff_t upper)
      : lower_(lower), upper_(upper), memory_({2, {}, {upper - lower, vector_width}}) {}
  Line(Line&&) = default;
  Line& operator=(Line&&) = default;

  std::ptrdiff_t lower() const { return lower_; }
  std::ptrdiff_t upper() const { return upper_; }
  Real& operator[](std::ptrdiff_t i) { return values()[i - lower_]; }
  const Real& operator[](std::ptrdiff_t i) const { return values()[i - lower_]; }

 private:
  Real* values() const { return reinterpret_cast<Real*>(memory_.data()); }

  std::ptrdiff_t lower_;
  std::ptrdiff_t upper_;
  Array memory_;
};

using LineWork = std::function<void(const std::vector<Line>& in, std::vector<Line>& out)>;

/// Makes `count` arrays on `box`, a line along `axis` at a time. Each of `in` is a whole line of an
/// operand, with its ghosts, and `work` sets all of each of `out`. Threads call it together.
Arrays map_lines(int axis, const Arrays& operands, const Box& box, int count, const LineWork& work);

/// The same for one operand and one result.
Array map_lines(int axis, const Array& operand, const Box& box,
                const std::function<void(const Line& in, Line& out)>& work);

}  // namespace hjlab

// Field: one value at each point of a batch, as it crosses the plugin boundary.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "hjlab/real.hpp"

namespace hjlab {

inline constexpr int max_dimension = 6;
/// The most points that the kernel hands to a problem or a numerical Hamiltonian at once. A row of
/// 512 intervals, which has 513 nodes, is one batch.
inline constexpr std::size_t batch_capacity = 544;
/// Every array that crosses the boundary may be read, or written, this far past its count.
/// Loops therefore need no scalar remainder, which would round differently.
inline constexpr std::size_t padding = 8;

template <class T>
using PerAxis = std::array<T, max_dimension>;

class Field {
 public:
  /// Zero at every point.
  Field() = default;
  Field(const double* values) : values_(values), index_mask_(~std::size_t{0}) {}
  /// The same value at every point. `copies` holds it `padding` times.
  static Field uniform(const double* copies) {
    Field field;
    field.values_ = copies;
    return field;
  }
  static Field one() { return uniform(ones.data()); }

  Real load(std::size_t point) const { return Real::load(values_ + (point & index_mask_)); }
  double operator[](std::size_t point) const { return values_[point & index_mask_]; }
  const double* data() const { return values_; }
  bool is_uniform() const { return index_mask_ == 0; }
  /// The field of the points from `first` on.
  Field from(std::size_t first) const { return is_uniform() ? *this : Field(values_ + first); }

 private:
  static constexpr std::array<double, padding> zeros{};
  static constexpr std::array<double, padding> ones{1, 1, 1, 1, 1, 1, 1, 1};

  const double* values_ = zeros.data();
  std::size_t index_mask_ = 0;
};

/// A vector at each point.
using Fields = PerAxis<Field>;

/// A box of vectors at each point.
struct FieldBox {
  Fields lower;
  Fields upper;
};

/// Writes `formula(fields...)` for `count` points, a vector at a time.
template <class Formula, class... Inputs>
[[gnu::flatten, gnu::always_inline]] inline void map_into(double* out, std::size_t count,
                                                          Formula formula, Inputs... fields) {
#pragma GCC unroll 4
  for (std::size_t i = 0; i < count; i += vector_width) {
    Real(formula(Field(fields).load(i)...)).store(out + i);
  }
}

/// A thread's supply of temporary arrays, each large enough for a batch.
class Scratch {
 public:
  /// Gives back, when it ends, the arrays taken during its life.
  class Scope {
   public:
    explicit Scope(Scratch& scratch) : scratch_(scratch), used_(scratch.used_) {}
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
    ~Scope() { scratch_.used_ = used_; }

   private:
    Scratch& scratch_;
    std::size_t used_;
  };

  Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch();

  double* take() {
    if (used_ == arrays_.size()) {
      grow();
    }
    return arrays_[used_++];
  }

  Field uniform(double value) {
    double* copies = take();
    map_into(copies, padding, [value] { return value; });
    return Field::uniform(copies);
  }

 private:
  void grow();

  std::vector<double*> arrays_;
  std::size_t used_ = 0;
};

}  // namespace hjlab

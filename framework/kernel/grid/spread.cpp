#include "grid/spread.hpp"

#include <bit>

namespace hjlab {
namespace {

/// Repeats the first `period` values until there are `count`.
void repeat(double* values, std::size_t period, std::size_t count) {
  for (std::size_t done = period; done < count; done *= 2) {
    std::copy_n(values, std::min(done, count - done), values + done);
  }
}

/// Writes the block of the axes from `axis` on, and may pass its end by a vector.
void write_block(const Box& tile, unsigned axes, View from, int axis, double* out) {
  if (axes >> axis == 0) {
    map_into(out, tile.size(axis, tile.dimension), [value = *from.values] { return value; });
    return;
  }
  if (axis + 1 == tile.dimension) {
    std::copy_n(from.values, tile.extent[axis], out);
    return;
  }
  const std::size_t inner = tile.size(axis + 1, tile.dimension);
  const std::ptrdiff_t distinct = (axes >> axis & 1U) != 0 ? tile.extent[axis] : 1;
  for (std::ptrdiff_t i = 0; i < distinct; ++i, from.values += from.strides[axis]) {
    write_block(tile, axes, from, axis + 1, out + i * inner);
  }
  repeat(out, distinct * inner, tile.extent[axis] * inner);
}

}  // namespace

bool Spread::serves(const Box& tile, unsigned axes) const {
  for (int axis = std::countr_zero(axes); axis < tile.dimension; ++axis) {
    if (tile.extent[axis] != tile_.extent[axis] ||
        ((axes >> axis & 1U) != 0 && tile.lower[axis] != tile_.lower[axis])) {
      return false;
    }
  }
  return true;
}

void Spread::lay_out(const Box& tile, unsigned axes, const View& from) {
  const int first_axis = std::countr_zero(axes);
  tile_ = tile;
  period_ = tile.size(first_axis, tile.dimension);
  // A batch can run on into the next period.
  const std::size_t count = period_ + (first_axis > 0 ? batch_capacity : 0) + padding;
  double* values = values_.reserve(count);
  write_block(tile, axes, from, first_axis, values);
  repeat(values, period_, count);
}

}  // namespace hjlab

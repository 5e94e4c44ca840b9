// CellTable: several values for each cell, laid out so that a chunk of cells is one batch.
#pragma once

#include <algorithm>

#include "hjlab/buffer.hpp"
#include "hjlab/field.hpp"

namespace hjlab::triangles {

/// The cells that a thread works on at once. Chunks are the same for any number of threads.
struct Chunk {
  static constexpr std::size_t capacity = 64;
  static std::size_t number_for(std::size_t cells) { return (cells + capacity - 1) / capacity; }

  Chunk(std::size_t index, std::size_t cells)
      : first(index * capacity), count(std::min(capacity, cells - first)) {}

  /// `count`, up to a whole group.
  std::size_t lanes() const { return (count + padding - 1) / padding * padding; }
  /// Spare lanes repeat the last cell, so that they hold nothing new and nothing invalid.
  std::size_t cell(std::size_t lane) const { return first + std::min(lane, count - 1); }

  std::size_t first;
  std::size_t count;
};

class CellTable {
 public:
  /// From a value to the same cell's next.
  static constexpr std::size_t stride = Chunk::capacity + padding;

  static constexpr double bytes_per_cell(int rows) {
    return static_cast<double>(rows * stride * sizeof(double)) / Chunk::capacity;
  }

  CellTable(std::size_t cells, int rows) : rows_(rows) {
    values_.reserve(Chunk::number_for(cells) * rows_ * stride);
  }

  std::size_t offset(std::size_t cell, int row) const {
    return (cell / Chunk::capacity * rows_ + row) * stride + cell % Chunk::capacity;
  }
  double* data() const { return values_.data(); }
  double& at(std::size_t cell, int row) const { return data()[offset(cell, row)]; }
  double* row(const Chunk& chunk, int row) const { return &at(chunk.first, row); }

 private:
  std::size_t rows_;
  Buffer values_;
};

}  // namespace hjlab::triangles

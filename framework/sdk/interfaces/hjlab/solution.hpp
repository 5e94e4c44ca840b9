// Solution: a run's state at one time, as outputs see it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "hjlab/plugin.hpp"

namespace hjlab {

/// Where the values of a field lie.
struct Layout {
  Geometry geometry = Geometry::grid;
  int dimension = 0;
  /// Points along each axis; values are in C order. On triangles, one number: the cells.
  std::vector<std::size_t> shape = {};

  /// Grids: the first point, and the distance between points.
  std::vector<double> origin = {};
  std::vector<double> spacing = {};

  /// Triangles: x and y of each vertex; three vertices per cell, anticlockwise; x and y of each
  /// barycentre; each area.
  std::vector<double> vertices = {};
  std::vector<std::int64_t> triangles = {};
  std::vector<double> centres = {};
  std::vector<double> areas = {};

  std::size_t points() const;
  double coordinate(std::size_t point, int axis) const;
};

/// "x", "y", "z" up to three dimensions; "x1" to "x6" above.
std::string axis_name(int axis, int dimension);
/// "phi_" and the axis's name.
std::string gradient_name(int axis, int dimension);

class Solution {
 public:
  /// How many values to read at once: 4 MB.
  static constexpr std::size_t values_per_piece = std::size_t{1} << 19;

  virtual ~Solution() = default;

  virtual const Layout& layout() const = 0;
  virtual double time() const = 0;
  virtual std::int64_t step() const = 0;

  /// "phi"; each gradient_name(); "exact" (or "reference") and "error", where they are known at
  /// this time; and the problem's own fields.
  virtual std::vector<std::string> fields() const = 0;
  /// Copies the values from point `first` on. Read large fields in pieces: under MPI they come
  /// from other ranks, and all but φ are computed on request.
  virtual void read(const std::string& field, std::size_t first, std::span<double> out) const = 0;
  /// The whole field without a copy, or null if it is not stored that way.
  virtual const double* data(const std::string& field) const = 0;

  /// Calls `use(first, values)` for each piece of a field, in order.
  template <class Use>
  void read_in_pieces(const std::string& field, Use use) const {
    constexpr std::size_t piece = values_per_piece;
    const std::size_t points = layout().points();
    std::vector<double> buffer(points < piece ? points : piece);
    for (std::size_t first = 0; first < points; first += piece) {
      const std::span<double> values(buffer.data(),
                                     points - first < piece ? points - first : piece);
      read(field, first, values);
      use(first, std::span<const double>(values));
    }
  }
};

}  // namespace hjlab

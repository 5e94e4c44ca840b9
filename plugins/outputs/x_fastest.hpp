// A solution's values have the last axis fastest. VTK and Conduit want the first axis fastest.
#pragma once

#include <span>
#include <vector>

#include "hjlab/solution.hpp"

namespace hjlab {

/// Reads the planes [first, first + count) along x of a grid in 1D to 3D, with x fastest.
inline void read_x_fastest(const Solution& solution, const std::string& field, std::size_t first,
                           std::size_t count, std::vector<double>& out) {
  const Layout& layout = solution.layout();
  const std::size_t plane = layout.points() / layout.shape[0];
  const std::size_t nz = layout.shape.size() == 3 ? layout.shape[2] : 1;
  const std::size_t ny = plane / nz;
  out.resize(count * plane);
  const std::size_t planes_at_once = Solution::values_per_piece / plane + 1;
  std::vector<double> piece;
  for (std::size_t done = 0; done < count; done += planes_at_once) {
    const std::size_t planes = count - done < planes_at_once ? count - done : planes_at_once;
    piece.resize(planes * plane);
    solution.read(field, (first + done) * plane, piece);
    for (std::size_t j = 0; j < ny; ++j) {
      for (std::size_t k = 0; k < nz; ++k) {
        for (std::size_t i = 0; i < planes; ++i) {
          out[(k * ny + j) * count + done + i] = piece[i * plane + j * nz + k];
        }
      }
    }
  }
}

}  // namespace hjlab

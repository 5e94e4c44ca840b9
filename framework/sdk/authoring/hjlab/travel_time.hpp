// First arrivals: the solution of speed |∇T| = 1 on a grid, and the rays that lead back from it.
// Positions are measured from the grid's first point.
#pragma once

#include "hjlab/level_set.hpp"
#include "hjlab/problem.hpp"

namespace hjlab::level_set {

/// A time that is given at a point of the grid.
struct Seed {
  /// The point's offset in C order.
  std::size_t point;
  double time;
  /// If not, an earlier arrival replaces it.
  bool is_pinned = true;
};

/// Where the waves start. It may hold any of the three.
struct Start {
  /// On or between the points.
  std::vector<Position> sources = {};
  /// φ, whose zero set starts a wave to both sides at time 0. It may be NaN in a wall.
  std::span<const double> front = {};
  std::vector<Seed> seeds = {};
};

/// By fast marching, of order 1 or 2. At order 2 the sources are factored out, so it is exact in a
/// uniform medium. A speed of 0 is a wall, and what is never reached gets ∞. Throws InputError.
std::vector<double> travel_time(const Lattice& lattice, std::span<const double> speed,
                                const Start& start, int order = 2);

/// The path of steepest descent of `times`, from `start` to where they are 0. Its steps are shorter
/// than a cell. It goes on past the end of a periodic axis, with no jump. Throws InputError.
std::vector<Position> ray(const Lattice& lattice, std::span<const double> times,
                          const Position& start);

}  // namespace hjlab::level_set

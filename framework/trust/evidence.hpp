// Evidence: what the laws and the estimates know of a run on a grid. It is the same on every rank.
#pragma once

#include "gap.hpp"
#include "hjlab/safeguards.hpp"
#include "nature.hpp"
#include "walls.hpp"

namespace hjlab::trust {

/// What is kept of a run's initial data.
struct Start {
  explicit Start(kernel::Run& run);

  Samples phi;
  /// For every point of the run, on rank 0. It is empty if there are too many.
  std::vector<bool> is_inside;
};

/// The largest difference quotient along each axis, and where the largest of all is.
struct Steepness {
  explicit Steepness(const Samples& phi);

  Position slopes = {};
  double slope = 0;
  /// The largest difference between two neighbours.
  double rise = 0;
  std::size_t where = 0;
  /// Whether φ changes sign there.
  bool is_at_front = false;
};

struct Evidence {
  Evidence(kernel::Run& of, const Start& from, const Options& given);

  kernel::Run& run;
  const Method& method;
  const Options& options;
  const Start& start;
  Samples present;
  std::array<double, 2> initial_range;
  std::array<double, 2> present_range;
  Steepness initial_steepness;
  Steepness present_steepness;
  /// Along each axis, a positive slope that is typical of the run.
  Position slopes;
  Inside initial_inside;
  Inside inside;
  Scales scales;
  Nature nature;
  Walls walls;
  /// Whether |∇φ₀| is nearly the same in most places.
  bool starts_as_distance;
  /// For errors of the grid, and for those of the box.
  Limits limits;
  Limits box_limits;

 private:
  void choose_limits();
};

/// Sets a figure, unless it is larger already. Each check may see an error that the others miss.
void raise_figure(kernel::Findings& findings, const std::string& name, double value);

/// Whether |∇φ| is about the same at most points.
bool is_like_a_distance(const Samples& phi);

/// Whether the problem or a modifier treats φ < 0 as a set.
bool is_about_a_set(const Method& method);

/// Whether there are values of both signs, by more than `margin` of their range.
bool has_both_signs(const std::array<double, 2>& range, double margin = 1e-12);

/// What differences of φ are shares of: its range, unless nearly all of that has decayed.
double scale_of_values(const std::array<double, 2>& initial, const std::array<double, 2>& present);

/// The intervals of the run's grid, divided by `factor`. A short axis is coarsened less.
std::vector<std::int64_t> coarsened(const kernel::Run& run, double factor, std::int64_t least);

Grid grid_with(const kernel::Run& run, const std::vector<std::int64_t>& intervals);

}  // namespace hjlab::trust

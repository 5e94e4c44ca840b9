// Walls: the points of a run's grid that no front may cross.
#pragma once

#include "nature.hpp"

namespace hjlab::trust {

/// What the modifiers make of a φ that is `phi` at every point of a batch.
Field constrained(const Method& method, const ProblemBatch& batch, double phi);

class Walls {
 public:
  /// On a larger grid none are looked for.
  static constexpr std::size_t most_points = std::size_t{1} << 25;

  Walls(const kernel::Run& run, const Nature& nature, const Position& slopes);

  bool exist() const { return !points_.empty(); }
  /// Whether the speed is 0 at a point, or an obstacle covers it.
  bool has(std::size_t point) const { return exist() && is_wall_[point]; }

  /// Whether an obstacle passes between two points. The nearer one then counts as a wall.
  bool lie_between_points() const { return lie_between_points_; }

  /// Another grid can miss a thin wall, and an array that is interpolated can open one. This adds a
  /// modifier to `recipe` that closes them on `grid`.
  void keep_closed(const Grid& grid, kernel::Recipe& recipe) const;

 private:
  struct Point {
    std::size_t offset;
    bool is_obstacle;
  };

  void find_between_points(const std::vector<float>& depths);
  bool is_thin(const Index& point, const Grid& on) const;
  bool has_thin_part(const Grid& on) const;

  const kernel::Run& run_;
  std::vector<bool> is_wall_;
  std::vector<Point> points_;
  bool lie_between_points_ = false;
  /// The least φ in an obstacle that is kept closed.
  double height_ = infinity;
};

}  // namespace hjlab::trust

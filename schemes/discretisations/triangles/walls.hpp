// Walls: hands the boundary sides that are not periodic to their conditions, and puts what those
// give where the sweep reads it.
#pragma once

#include "cell_table.hpp"
#include "hjlab/discretisation.hpp"
#include "hjlab/wall_rule.hpp"
#include "patches.hpp"
#include "wall_conditions.hpp"

namespace hjlab::triangles {

class Walls {
 public:
  Walls(const Mesh& mesh, const Patches& patches, const Method& method, double spacing);

  /// The place in the table of traces whose edge 0 lies beyond the nth boundary side.
  static std::size_t trace_slot(std::size_t cells, std::size_t n) {
    return Chunk::number_for(cells) * Chunk::capacity + n;
  }

  /// `states` holds the cells, and has room for the ghosts after them. See WallBatch::bend.
  void fill_ghosts(std::span<CellState> states, double t, double bend);
  /// Writes the traces outside from those inside, for the time of the last fill_ghosts().
  void fill_traces(const CellTable& traces, GradientRange& range);
  /// The middles of the walls whose conditions have data.
  void for_each_valued_batch(double t, Scratch& scratch, const BoundaryWork& work);

 private:
  /// A batch of walls with one condition.
  struct Part {
    const BoundaryCondition& condition;
    const WallRule& rule;
    /// On the mesh's boundary.
    std::vector<Id> places;
    std::vector<Wall> walls;
    /// The cells of each wall's Wall::near.
    std::vector<std::vector<Id>> cells;
  };

  void add_part(const BoundaryCondition& condition, std::span<const Id> places);
  WallBatch batch_of(Part& part) const;
  void fill_traces(Part& part, int which, const CellTable& traces, GradientRange& range) const;

  const Mesh& mesh_;
  const Patches& patches_;
  const Method& method_;
  double spacing_;
  double t_ = 0;
  double bend_ = 0;
  std::vector<Part> parts_;
};

}  // namespace hjlab::triangles

// φ is continued as a straight line. Where characteristics enter, that invents data.
#include "linear_ghosts.hpp"
#include "walls/slope_walls.hpp"

using namespace hjlab;

struct Extrapolate : BoundaryCondition {
  bool leads_away_from_zero;
  triangles::SlopeWalls walls;

  explicit Extrapolate(bool away) : leads_away_from_zero(away), walls(away) {}

  BoundaryTraits traits() const override {
    return {.steepens = false, .reads_mirror_images = false, .is_open = true, .extrapolates = true};
  }
  const triangles::WallRule* wall_rule() const override { return &walls; }

  void fill_ghosts(const GhostLines& lines) const override {
    Field step = edge_step(lines);
    if (leads_away_from_zero && lines.carried == Carried::phi) {
      step = lines.map([](Real by, Real phi) { return select(phi < 0, -abs(by), abs(by)); }, step,
                       lines.inner[0]);
    }
    set_linear_ghosts(lines, step);
  }
};

HJLAB_PLUGIN(catalog) {
  catalog.add<Extrapolate, false>("extrapolate", "Continues the slope at the edge; second order");
  catalog.add<Extrapolate, true>(
      "away-from-zero", "Continues the slope's magnitude away from zero, so no zero set enters");
}

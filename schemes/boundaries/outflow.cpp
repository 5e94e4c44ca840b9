// Where characteristics leave, φ is continued by a quartic, or beside a kink by a straight line.
// Where they would enter it is mirrored, and tilted so that nothing comes in from outside.
#include "outward_speed.hpp"
#include "standing_slope.hpp"
#include "walls/oblique_front.hpp"
#include "walls/outflow_walls.hpp"

using namespace hjlab;

struct Outflow : BoundaryCondition {
  triangles::OutflowWalls walls;

  BoundaryTraits traits() const override {
    return {.reach = edge_points,
            .reads_position = true,
            .reads_solution = true,
            .steepens = false,
            .is_open = true};
  }
  const triangles::WallRule* wall_rule() const override { return &walls; }
  std::vector<RunWarning> doubts(const Method& method) const override {
    return triangles::oblique_front_doubts(method);
  }

  /// What a slope of 1 across the face adds to the mirror image at ghost j.
  static double change_per_tilt(const GhostLines& lines, int j) {
    const double distance = lines.side * (j - lines.offset) * lines.spacing[lines.axis];
    return lines.carried == Carried::phi ? 2 * distance
                                         : (lines.carried == Carried::normal_derivative ? 2 : 0);
  }

  void fill_ghosts(const GhostLines& lines) const override {
    const Continuation continued(lines);
    const bool diffuses = lines.setup.diffusivity > 0;
    const ProblemBatch inside = inside_domain(lines);
    const Field speed = outward_speed(lines, inside);
    const Field enters = lines.map([](Real v) { return select(v < 0, 1, 0); }, speed);
    const Field tilt =
        StandingSlope(inside, lines.gradient, lines.axis, enters).on_grid(lines.spacing);
    set_ghosts(lines, [&](std::size_t line) {
      const EdgePolynomial quartic(continued.values, line, 4);
      // Diffusion reads beyond the face even where nothing moves.
      const Mask leaves = diffuses ? speed.load(line) > 0 : speed.load(line) >= 0;
      return [&, line, quartic, leaves, trust = quartic.trust(cells_along(lines))](int j) {
        const Real image = lines.mirrored(j).load(line);
        return select(
            leaves,
            blended(continued.straight_ghost(quartic, j), continued.ghost(quartic, j), trust),
            (continued.is_slope ? -image : image) + tilt.load(line) * change_per_tilt(lines, j));
      };
    });
  }
};

HJLAB_PLUGIN(catalog) {
  catalog.add<Outflow>("outflow", "Lets characteristics leave, and nothing enter; fifth order");
}

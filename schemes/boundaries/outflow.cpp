// Where characteristics leave, φ is continued by a quartic, or beside a kink by a straight line.
// Where they would enter it is mirrored, and tilted so that nothing comes in from outside.
// Where they enter whatever the slope, something must come in, and φ is continued by a straight
// line. Diffusion would let that line's slope drift, so with it the slope stays that of φ₀.
#include "forced_inflow.hpp"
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

  /// 0 where φ₀ has no finite slope.
  static Field initial_slope(const ProblemBatch& batch, int axis) {
    double* slope = batch.scratch.take();
    batch.problem.blame([&] { batch.problem.evaluate_initial_slope(batch.points, axis, slope); });
    return batch.map([](Real p) { return select(abs(p) < infinity, p, 0); }, Field(slope));
  }

  void fill_ghosts(const GhostLines& lines) const override {
    const Continuation continued(lines);
    const bool diffuses = lines.setup.diffusivity > 0;
    const ProblemBatch inside = inside_domain(lines);
    const Field speed = outward_speed(lines, inside);
    const Field enters = lines.map([](Real v) { return select(v < 0, 1, 0); }, speed);
    const Field forced = forced_inflow(lines, inside, enters);
    const Field can_stand =
        forced.is_uniform() ? enters : lines.map(std::minus<Real>(), enters, forced);
    Field tilt =
        StandingSlope(inside, lines.gradient, lines.axis, can_stand).on_grid(lines.spacing);
    if (diffuses && !forced.is_uniform()) {
      tilt = lines.map([](Real is, Real a, Real b) { return select(is != 0, a, b); }, forced,
                       initial_slope(inside, lines.axis), tilt);
    }
    const Field is_straight = diffuses ? Field() : forced;
    set_ghosts(lines, [&](std::size_t line) {
      const EdgePolynomial quartic(continued.values, line, 4);
      // Diffusion reads beyond the face even where nothing moves.
      const Mask leaves = diffuses ? speed.load(line) > 0 : speed.load(line) >= 0;
      const Mask straight = is_straight.load(line) != 0;
      const Real trust = select(straight, 0, quartic.trust(cells_along(lines)));
      return [&, line, quartic, continues = leaves || straight, trust](int j) {
        const Real image = lines.mirrored(j).load(line);
        return select(
            continues,
            blended(continued.straight_ghost(quartic, j), continued.ghost(quartic, j), trust),
            (continued.is_slope ? -image : image) + tilt.load(line) * change_per_tilt(lines, j));
      };
    });
  }
};

HJLAB_PLUGIN(catalog) {
  catalog.add<Outflow>("outflow",
                       "Lets characteristics leave, and enter only where they must; fifth order");
}

// φ takes the problem's boundary value, and is continued by a quartic; a quintic has a growing
// mode. Beside a kink the continuation turns into a straight line.
#include "outward_speed.hpp"
#include "walls/inflow_walls.hpp"

using namespace hjlab;

struct Inflow : BoundaryCondition {
  triangles::InflowWalls walls;

  BoundaryTraits traits() const override {
    return {.reach = edge_points, .takes_value = true, .reads_solution = true, .pins = true};
  }
  const triangles::WallRule* wall_rule() const override { return &walls; }

  /// φ on the face, or its slope along the face if that is what is carried.
  static Field given(const FaceLines& lines) {
    const auto value = [&](const Points& at) { return lines.value(at); };
    return lines.for_stage([&](const Points& at) {
      return lines.carried == Carried::tangential_derivative ? slope_along_face(lines, at, value)
                                                             : value(at);
    });
  }

  Field pin(const PinnedNodes& nodes) const override {
    if (nodes.carried != Carried::normal_derivative) {
      return given(nodes);
    }
    // Left to evolve, the normal derivative on the face would grow.
    const auto phi = nearest(nodes.phi);
    const Reading face = slope_at(0, nodes.is_mean);
    double* slope = nodes.scratch.take();
    for (std::size_t line = 0; line < nodes.points.count; line += vector_width) {
      const EdgePolynomial quartic(phi, line, 4);
      const Real trust = quartic.trust(cells_along(nodes));
      (inward_rate(nodes) * blended(quartic.read(face, 1), quartic.read(face), trust))
          .store(slope + line);
    }
    return slope;
  }

  void fill_ghosts(const GhostLines& lines) const override {
    const Continuation continued(lines);
    const bool is_on_cells = lines.offset > 0;
    const Field data = is_on_cells ? given(lines) : Field();
    // Cells cannot take a value where characteristics leave: the quartic through it would grow.
    const Field speed = is_on_cells && lines.setup.diffusivity == 0
                            ? outward_speed(lines, inside_domain(lines))
                            : Field();
    const Reading face = value_at(-lines.offset);
    // On cells the quartic's own slope has a weakly growing mode. This share of the quintic's takes
    // it away, and keeps the order.
    const double quintic_share = is_on_cells && continued.is_slope ? -0.25 : 0;
    set_ghosts(lines, [&](std::size_t line) {
      const auto of_degree = [&](int degree) {
        EdgePolynomial polynomial(continued.values, line, degree);
        if (is_on_cells) {
          polynomial.impose(face,
                            select(speed.load(line) > 0, polynomial.read(face), data.load(line)));
        }
        return polynomial;
      };
      const EdgePolynomial plain = of_degree(1), quartic = of_degree(4);
      return [&, plain, quartic, quintic = quintic_share != 0 ? of_degree(5) : quartic,
              trust = quartic.trust(cells_along(lines))](int j) {
        const Real sharp =
            blended(continued.ghost(quartic, j), continued.ghost(quintic, j), quintic_share);
        return blended(continued.ghost(plain, j), sharp, trust);
      };
    });
  }
};

HJLAB_PLUGIN(catalog) {
  catalog.add<Inflow>("inflow", "φ takes the problem's boundary value; fifth order");
}

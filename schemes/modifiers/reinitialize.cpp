#include <algorithm>

#include "hjlab/box.hpp"
#include "hjlab/level_set.hpp"
#include "hjlab/modifier.hpp"

using namespace hjlab;

/// Whether the speed at a node is next to nothing beside its neighbours' along some axis. One that
/// passes smoothly through 0 is the mean of theirs, and makes no wall.
static bool is_wall(const WholeField& field, const Index& node, double phi, Scratch& scratch) {
  const Scratch::Scope scope(scratch);
  const Layout& grid = field.layout;
  const int dimension = grid.dimension;
  // The node comes first, and then its two neighbours along each axis.
  const std::size_t count = 1 + 2 * dimension;
  ProblemBatch batch{*field.problem,
                     field.setup,
                     scratch,
                     {dimension, count, field.t, std::ranges::max(grid.spacing)}};
  batch.points.phi = scratch.uniform(phi);
  Fields p;
  for (int axis = 0; axis < dimension; ++axis) {
    const auto n = static_cast<std::ptrdiff_t>(grid.shape[axis]);
    const bool wraps = field.setup.axes[axis].boundary == Boundary::periodic;
    const auto coordinate = [&](std::ptrdiff_t i) {
      i = wraps ? (i + n) % n : std::clamp<std::ptrdiff_t>(i, 0, n - 1);
      return grid.origin[axis] + static_cast<double>(i) * grid.spacing[axis];
    };
    double* x = scratch.take();
    std::fill_n(x, count + padding, coordinate(node[axis]));
    x[1 + 2 * axis] = coordinate(node[axis] - 1);
    x[2 + 2 * axis] = coordinate(node[axis] + 1);
    batch.points.x[axis] = x;
    p[axis] = scratch.uniform(1 / sqrt(dimension));
  }
  double own = 0;
  PerAxis<double> beside{};
  for (int component = 0; component < dimension; ++component) {
    const Field speed = batch.speed(p, component);
    own += sqr(speed[0]);
    for (int axis = 0; axis < dimension; ++axis) {
      beside[axis] += sqr(speed[1 + 2 * axis] + speed[2 + 2 * axis]);
    }
  }
  return own < sqr(0.05) * std::ranges::max(beside);
}

struct Reinitialize : Modifier {
  int every = 10;
  double band = 8;

  void declare(Parameters& parameters) override {
    parameters.add("every", every, "Steps between two reinitializations").at_least(1);
    parameters
        .add("band", band, "Cells from the zero set within which the distance has its full order")
        .at_least(2);
  }
  void bind(const Setup& /*setup*/, Geometry geometry) override {
    if (geometry != Geometry::grid) {
      throw InputError("it needs a grid, not a mesh");
    }
  }
  ModifierTraits traits() const override { return {.rewrites = true}; }
  bool is_due(std::int64_t steps) const override { return steps % every == 0; }

  void rewrite(const WholeField& field) const override {
    // A set may vanish or fill the box, and then there is no distance to restore.
    const auto [least, most] = std::ranges::minmax(field.phi);
    if (!(least < 0 && most > 0)) {
      return;
    }
    const level_set::Lattice lattice = level_set::lattice_of(field.setup, field.layout);
    const Numbers distance = level_set::signed_distance(lattice, field.phi, band);
    // A front that presses on a wall draws nearer to the wall's nodes with each reinitialization,
    // until the least error carries it across. So they keep up to a cell of what they had.
    const double cell = std::ranges::max(lattice.spacing);
    Box nodes{field.layout.dimension};
    std::ranges::copy(lattice.shape, nodes.extent.begin());
    Scratch scratch;
    for (std::size_t at = 0; at < distance.size(); ++at) {
      const double kept = std::clamp(field.phi[at], -cell, cell);
      const bool keeps = field.problem != nullptr && abs(kept) > abs(distance[at]) &&
                         is_wall(field, nodes.point(at), field.phi[at], scratch);
      field.phi[at] = keeps ? kept : distance[at];
    }
  }
};

HJLAB_PLUGIN(catalog) {
  catalog.add<Reinitialize>("reinitialize", "Makes φ the signed distance to its zero set again");
}

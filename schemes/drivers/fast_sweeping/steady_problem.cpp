#include "steady_problem.hpp"

#include <algorithm>

#include "hjlab/text.hpp"

namespace hjlab::sweeping {
namespace {

bool pins_value(const BoundaryTraits& traits) {
  return traits.takes_value && traits.pins && !traits.moves;
}

/// Calls `visit(place)` for the nodes on a face.
template <class Visit>
void for_each_on_face(const Nodes& nodes, int axis, int side, Visit visit) {
  for (const Line& line : nodes.lines(axis)) {
    Place place = line.place;
    place[axis] = side < 0 ? 0 : nodes.shape[axis] - 1;
    visit(place);
  }
}

void pin_faces(const Method& method, const Grid& grid, Nodes& nodes) {
  for (int axis = 0; axis < nodes.dimension; ++axis) {
    for (const int side : {-1, 1}) {
      const BoundaryCondition& face = method.face(axis, side);
      if (!pins_value(face.traits())) {
        continue;
      }
      if (grid.centering() != Centering::node) {
        throw InputError("the boundary " + face.plugin_name() +
                         " needs a grid of nodes here; set grid.centering to \"node\"");
      }
      for_each_on_face(nodes, axis, side,
                       [&](const Place& place) { nodes.role[nodes.at(place)] = Role::pinned; });
    }
  }
}

void require_steady_faces(DrivenRun& run) {
  const Setup& setup = run.method().setup;
  const Tally changes = run.survey_boundary(
      run.time(), [&](const BoundaryCondition&, const ProblemBatch& batch, Tally& tally) {
        double* lower = batch.scratch.take();
        double* upper = batch.scratch.take();
        batch.problem.evaluate_boundary_range(batch.points, setup.end_time, lower, upper);
        const auto change = [](Real a, Real b) { return b - a - 1e-9 * (abs(a) + abs(b)); };
        tally.include(0, batch.map(change, lower, upper), batch.points.count);
      });
  if (changes.largest[0] > 1e-12) {
    throw InputError("the boundary value depends on t, so there is no steady state");
  }
}

/// The obstacle's modifier raises φ above 0 inside the obstacle, and only there.
void make_walls(const Modifier& obstacle, const Method& method, double t, Nodes& nodes) {
  Scratch scratch;
  nodes.for_each_batch([&](Node first, Points& points) {
    const Scratch::Scope scope(scratch);
    StepEnd batch{{method.problem, method.setup, scratch, points}};
    batch.points.t = t;
    batch.phi = scratch.take();
    std::fill_n(batch.phi, points.count + padding, 0.0);
    obstacle.blame([&] { obstacle.constrain(batch); });
    for (std::size_t i = 0; i < points.count; ++i) {
      if (batch.phi[i] > 0) {
        nodes.role[first + i] = Role::wall;
      }
    }
  });
}

}  // namespace

void require_steady(const Method& method) {
  const auto refuse_if = [](bool condition, const std::string& reason) {
    if (condition) {
      throw InputError(reason + "; use the driver marching");
    }
  };
  const ReconstructorTraits scheme = method.reconstructor.traits();
  refuse_if(scheme.geometry != Geometry::grid, "it works on grids, not meshes");
  refuse_if(scheme.hermite, "it takes schemes of φ alone, and " +
                                method.reconstructor.plugin_name() + " evolves ∇φ too");
  refuse_if(method.traits.uses_t, "it solves steady problems, and H depends on t");
  refuse_if(method.setup.diffusivity > 0, "it solves equations of first order only");
  for (int axis = 0; axis < method.setup.dimension(); ++axis) {
    for (const int side : {-1, 1}) {
      const BoundaryCondition& face = method.face(axis, side);
      const BoundaryTraits traits = face.traits();
      refuse_if(!(traits.is_periodic || traits.is_open || traits.reflects || pins_value(traits)),
                "it cannot impose the boundary " + face.plugin_name());
    }
  }
  for (const Modifier* modifier : method.modifiers) {
    const ModifierTraits traits = modifier->traits();
    const bool only_pins = !traits.changes_rate && !traits.constrains && !traits.rewrites;
    refuse_if(!only_pins && !traits.is_obstacle,
              "it cannot apply the modifier " + modifier->plugin_name());
    refuse_if(traits.moves, "it solves steady problems, and the obstacle depends on t");
  }
}

SteadyProblem steady_problem_of(DrivenRun& run) {
  const Method& method = run.method();
  const Grid& grid = *run.grid();
  PerAxis<bool> periodic{};
  for (int axis = 0; axis < grid.dimension(); ++axis) {
    periodic[axis] = method.face(axis, -1).traits().is_periodic;
  }
  Nodes nodes(run.layout(), periodic);
  nodes.is_cell_centred = grid.centering() == Centering::cell;
  for (int axis = 0; axis < grid.dimension(); ++axis) {
    nodes.reflects[axis] = {method.face(axis, -1).traits().reflects,
                            method.face(axis, 1).traits().reflects};
  }
  require_steady_faces(run);
  pin_faces(method, grid, nodes);
  for (const Modifier* modifier : method.modifiers) {
    if (modifier->traits().constrains) {
      make_walls(*modifier, method, run.time(), nodes);
    }
  }
  for (const FixedPoint& point : method.pinned_points(run.layout())) {
    Place place{};
    for (int axis = 0; axis < grid.dimension(); ++axis) {
      const std::ptrdiff_t n = nodes.shape[axis], i = grid.nearest(axis, point.x[axis]);
      place[axis] = periodic[axis] ? (i % n + n) % n : std::clamp<std::ptrdiff_t>(i, 0, n - 1);
    }
    if (Role& role = nodes.role[nodes.at(place)]; role != Role::wall) {
      role = Role::pinned;
    }
  }
  Numbers start = nodes.padded(run.whole_phi(), 0);
  return {
      method.problem, method.setup,     static_cast<const GridReconstructor&>(method.reconstructor),
      run.layout(),   std::move(nodes), std::move(start)};
}

void warn_of_unreached(DrivenRun& run) {
  if (const auto count = std::ranges::count(run.whole_phi(), infinity); count > 0) {
    run.warn("unreached", "φ is infinite at " + std::to_string(count) + " of " +
                              std::to_string(run.whole_phi().size()) +
                              " nodes, which lie in a wall or which nothing reaches");
  }
}

}  // namespace hjlab::sweeping

#include "walls.hpp"

#include "initial_state.hpp"

namespace hjlab::triangles {

Walls::Walls(const Mesh& mesh, const Patches& patches, const Method& method, double spacing)
    : mesh_(mesh), patches_(patches), method_(method), spacing_(spacing) {
  const WallConditions conditions = wall_conditions(mesh, method);
  std::vector<bool> is_placed(conditions.size());
  for (Id first = 0; first < conditions.size(); ++first) {
    std::vector<Id> places;
    for (Id place = first; !is_placed[first] && place < conditions.size(); ++place) {
      if (conditions[place] == conditions[first] && places.size() < Chunk::capacity) {
        places.push_back(place);
      }
    }
    for (const Id place : places) {
      is_placed[place] = true;
    }
    if (!places.empty()) {
      add_part(*conditions[first], places);
    }
  }
}

void Walls::add_part(const BoundaryCondition& condition, std::span<const Id> places) {
  std::vector<Triangle> shapes;
  for (const Id place : places) {
    shapes.push_back(mesh_.triangle(patches_.boundary()[place] / 3));
  }
  const std::vector<CellState> initial = initial_states(method_, shapes, spacing_);
  Part part{condition, *condition.wall_rule(), {places.begin(), places.end()}, {}, {}};
  for (std::size_t n = 0; n < places.size(); ++n) {
    const Id side = patches_.boundary()[places[n]];
    const Segment edge = mesh_.segment(side);
    const Point normal = unit(edge.normal()), centre = shapes[n].centre();
    Wall wall{edge, normal, centre, dot(edge.from - centre, normal), initial[n]};
    std::vector<Id>& cells = part.cells.emplace_back();
    for (const auto& [cell, shape] : patches_.nearest_cells(side / 3)) {
      cells.push_back(cell);
      wall.near.push_back({shape, {}});
      for (Id other = 3 * cell; other < 3 * cell + 3; ++other) {
        if (mesh_.opposite[other] == no_id) {
          wall.least_cosine =
              min(wall.least_cosine, dot(normal, unit(mesh_.segment(other).normal())));
        }
      }
    }
    part.walls.push_back(std::move(wall));
  }
  condition.blame([&] { part.rule.start(batch_of(part)); });
  parts_.push_back(std::move(part));
}

WallBatch Walls::batch_of(Part& part) const {
  return {method_.problem, method_.setup, part.walls, t_, spacing_, bend_};
}

void Walls::fill_ghosts(std::span<CellState> states, double t, double bend) {
  t_ = t;
  bend_ = bend;
  for (Part& part : parts_) {
    for (std::size_t n = 0; n < part.walls.size(); ++n) {
      for (std::size_t k = 0; k < part.cells[n].size(); ++k) {
        part.walls[n].near[k].state = states[part.cells[n][k]];
      }
    }
    part.condition.blame([&] { part.rule.prepare(batch_of(part)); });
  }
  // The first ghost of one wall may be the source of a later ghost of another.
  for (Id which = 0; which < Patches::ghosts_per_side; ++which) {
    for (const Part& part : parts_) {
      part.condition.blame([&] {
        for (std::size_t n = 0; n < part.walls.size(); ++n) {
          const Id index = Patches::ghosts_per_side * part.places[n] + which;
          const Ghost& ghost = patches_.ghosts()[index];
          states[mesh_.size() + index] = part.rule.mirror_cell(
              part.walls[n], {states[ghost.source], ghost.shape, 2 * ghost.depth});
        }
      });
    }
  }
}

void Walls::for_each_valued_batch(double t, Scratch& scratch, const BoundaryWork& work) {
  for (Part& part : parts_) {
    if (has_data(part.condition.traits())) {
      const Scratch::Scope scope(scratch);
      const PointBatch middles = batch_of(part).places(0.5);
      work(part.condition, {method_.problem, method_.setup, scratch, middles.points(t, spacing_)});
    }
  }
}

void Walls::fill_traces(const CellTable& traces, GradientRange& range) {
  for (Part& part : parts_) {
    fill_traces(part, 0, traces, range);
    fill_traces(part, 1, traces, range);
  }
}

void Walls::fill_traces(Part& part, int which, const CellTable& traces,
                        GradientRange& range) const {
  using Row = GroupTraces;
  const WallBatch batch = batch_of(part);
  const auto inside = [&](std::size_t n, int entry) {
    const Id side = patches_.boundary()[part.places[n]];
    return traces.at(side / 3, Row::edge_row(2 * static_cast<int>(side % 3) + which, entry));
  };
  std::array<CellState, Chunk::capacity> states;
  const auto gradients = [&] {
    return PointBatch(batch.size(), [&](std::size_t n) { return states[n].gradient; });
  };
  for (std::size_t n = 0; n < batch.size(); ++n) {
    states[n] = {inside(n, Row::phi), {inside(n, Row::u), inside(n, Row::v)}};
  }
  const PointBatch before = gradients();
  part.condition.blame([&] {
    for (std::size_t n = 0; n < batch.size(); ++n) {
      states[n] = part.rule.beyond(part.walls[n], which, states[n]);
    }
  });
  const PointBatch after = gradients();
  for (int axis = 0; axis < 2; ++axis) {
    range.include(axis, after.fields()[axis].data(), after.fields()[axis].data(), batch.size());
  }

  // The flux inside already holds the second-order term, so only H changes across the wall.
  const PointBatch places = batch.places(gauss_fractions[which]);
  BatchValues phi{}, h_inside, h_outside;
  for (std::size_t n = 0; n < batch.size(); ++n) {
    phi[n] = states[n].phi;
  }
  Points points = places.points(t_, spacing_);
  points.phi = phi.data();
  method_.problem.blame([&] {
    method_.problem.evaluate_hamiltonian(points, before.fields(), h_inside.data());
    method_.problem.evaluate_hamiltonian(points, after.fields(), h_outside.data());
  });
  for (std::size_t n = 0; n < batch.size(); ++n) {
    // An edge runs the other way when seen from outside.
    const auto outside = [&](int entry) -> double& {
      return traces.at(trace_slot(mesh_.size(), part.places[n]), Row::edge_row(1 - which, entry));
    };
    outside(Row::phi) = states[n].phi;
    outside(Row::u) = states[n].gradient.x;
    outside(Row::v) = states[n].gradient.y;
    outside(Row::flux) = h_outside[n] + (inside(n, Row::flux) - h_inside[n]);
  }
}

}  // namespace hjlab::triangles

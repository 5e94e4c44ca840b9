#include "triangle_discretisation.hpp"

#include "initial_state.hpp"

namespace hjlab::triangles {

Id cell_holding(const Mesh& mesh, const FixedPoint& fixed) {
  const Point point{fixed.x[0], fixed.x[1]};
  for (Id cell = 0; cell < mesh.size(); ++cell) {
    const Triangle shape = mesh.triangle(cell);
    const auto is_inside = [&](int e) {
      return dot(point - shape.edge(e).from, shape.edge(e).normal()) <= 1e-9 * shape.area();
    };
    if (is_inside(0) && is_inside(1) && is_inside(2)) {
      return cell;
    }
  }
  throw InputError("the problem fixes φ at " + point_text(point) + ", which no triangle covers");
}

TriangleDiscretisation::TriangleDiscretisation(Mesh mesh, const Method& method)
    : mesh_(std::move(mesh)), method_(method), sweep_(mesh_, method) {
  shape = {.layout = mesh_.layout(),
           .spacing = spacing(),
           .components = 3,
           .component_stride = sweep_.component_stride(),
           .derivative_axes = {0, 1},
           .unit_step_rate = rate_of(1, method_.setup.diffusivity)};
  for (const FixedPoint& fixed : method.pinned_points(shape.layout)) {
    pinned_cells_.emplace_back(cell_holding(mesh_, fixed), fixed.phi);
  }
}

void TriangleDiscretisation::initialise(double* state) {
  const std::size_t stride = sweep_.component_stride();
  sweep_.on_chunks([&](const Chunk& chunk, Scratch& /*scratch*/) {
    std::vector<Triangle> shapes;
    for (std::size_t n = 0; n < chunk.count; ++n) {
      shapes.push_back(mesh_.triangle(chunk.first + n));
    }
    double* at = state + chunk.first;
    for (const CellState& cell : initial_states(method_, shapes, spacing())) {
      at[0] = cell.phi;
      at[stride] = cell.gradient.x;
      at[2 * stride] = cell.gradient.y;
      ++at;
    }
  });
}

/// The gradient of the plane that fits the cell's nearest neighbours, in least squares.
void TriangleDiscretisation::restart_from_phi(double* state) {
  const Patches patches(mesh_);
  const std::size_t stride = sweep_.component_stride();
  for (Id cell = 0; cell < mesh_.size(); ++cell) {
    const Point centre = mesh_.triangle(cell).centre();
    Point along_x, along_y, change;
    for (const auto& [other, its] : patches.nearest_cells(cell)) {
      const Point step = its.centre() - centre;
      along_x = along_x + step.x * step;
      along_y = along_y + step.y * step;
      change = change + (state[other] - state[cell]) * step;
    }
    const double determinant = along_x.x * along_y.y - along_x.y * along_y.x;
    state[stride + cell] = (along_y.y * change.x - along_x.y * change.y) / determinant;
    state[2 * stride + cell] = (along_x.x * change.y - along_y.x * change.x) / determinant;
  }
}

void TriangleDiscretisation::measure(double* state, double t) {
  pin(state, t);
  traces_are_for_reading_ = false;
  range = sweep_.trace(state, t);
}

void TriangleDiscretisation::evaluate(double* input, const StageTime& stage,
                                      const StageUpdate& update) {
  if (input == nullptr) {
    sweep_.on_chunks([&](const Chunk& chunk, Scratch& /*scratch*/) {
      for (int component = 0; component < shape.components; ++component) {
        update.apply(component * sweep_.component_stride() + chunk.first, chunk.count, {});
      }
    });
    return;
  }
  const double t = stage.t;
  measure(input, t);
  sweep_.advance(input, t, dissipation(input, t), update);
}

void TriangleDiscretisation::pin(double* state, double /*t*/) {
  for (const auto& [cell, phi] : pinned_cells_) {
    state[cell] = phi;
  }
}

void TriangleDiscretisation::for_each_batch(double t, const BatchWork& work) {
  sweep_.on_chunks([&](const Chunk& chunk, Scratch& scratch) {
    work({method_.problem, method_.setup, scratch,
          sweep_.geometry().points(chunk, CellGeometry::barycentre, t)},
         chunk.first, sweep_.worker_of(scratch));
  });
}

void TriangleDiscretisation::for_each_boundary_batch(double t, const BoundaryWork& work) {
  sweep_.walls().for_each_valued_batch(t, scratch_, work);
}

PerAxis<double> TriangleDiscretisation::measure_speeds(const double* state, double t,
                                                       const GradientRange& gradients,
                                                       IncludeLimits include) {
  // If H is the same everywhere, any one cell will do.
  const Traits& traits = method_.traits;
  const bool varies = traits.uses_x || traits.uses_phi;
  std::vector<PerAxis<double>> speeds(varies ? Chunk::number_for(mesh_.size()) : 1);
  const auto measure_chunk = [&](const Chunk& chunk, Scratch& scratch) {
    const Scratch::Scope scope(scratch);
    Points points = sweep_.geometry().points(chunk, CellGeometry::barycentre, t);
    points.phi = state + chunk.first;
    include({method_.problem, method_.setup, scratch, points}, gradients.as_box(scratch, 2),
            speeds[chunk.first / Chunk::capacity]);
  };
  if (varies) {
    sweep_.on_chunks(measure_chunk);
  } else {
    measure_chunk(Chunk(0, 1), scratch_);
  }
  PerAxis<double> fastest{};
  for (const PerAxis<double>& speed : speeds) {
    fastest = {max(fastest[0], speed[0]), max(fastest[1], speed[1])};
  }
  return fastest;
}

Dissipation TriangleDiscretisation::dissipation(const double* state, double t) {
  const PerAxis<double> speed = known_speeds_.on(
      range, [&](const GradientRange& gradients) { return measure_speeds(state, t, gradients); });
  const auto& numerical = static_cast<const TriangleHamiltonian&>(method_.hamiltonian);
  return numerical.blame(
      [&] { return numerical.dissipation(speed[0], speed[1], sweep_.upwinding()); });
}

double TriangleDiscretisation::rate_of(double speed, double diffusivity) const {
  const double inradius = sweep_.geometry().least_inradius();
  return speed / min(std::pow(inradius, method_.step_power), inradius) +
         2 * diffusivity / sqr(inradius);
}

double TriangleDiscretisation::step_rate(const double* state, double t) {
  double diffusivity = method_.setup.diffusivity;
  if (method_.setup.diffusivity_varies) {
    diffusivity = known_diffusivity_.on(range, [&](const GradientRange& gradients) {
      return measure_speeds(state, t, gradients, include_diffusivity);
    })[0];
  }
  return rate_of(dissipation(state, t).phi, diffusivity);
}

void TriangleDiscretisation::read(Quantity quantity, const double* state, double t,
                                  std::size_t first, std::span<double> out) {
  if (quantity.source == Quantity::Source::state) {
    std::copy_n(state + quantity.index * sweep_.component_stride() + first, out.size(),
                out.begin());
    return;
  }
  if (!traces_are_for_reading_) {
    sweep_.trace(state, t);
    traces_are_for_reading_ = true;
  }
  for (std::size_t done = 0; done < out.size();) {
    const Scratch::Scope scope(scratch_);
    const Chunk chunk((first + done) / Chunk::capacity, mesh_.size());
    const Field values = sweep_.derive(quantity, state, t, chunk, scratch_);
    for (std::size_t n = first + done - chunk.first; n < chunk.count && done < out.size(); ++n) {
      out[done++] = values[n];
    }
  }
}

}  // namespace hjlab::triangles

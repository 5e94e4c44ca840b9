#include "sweep.hpp"

#include "hjlab/pointwise.hpp"
#include "hjlab/workers.hpp"

namespace hjlab::triangles {
namespace {

using Row = GroupTraces;
static_assert(TriangleStage::stride == CellTable::stride);

bool wants_hessian(const Method& method) {
  return method.setup.diffusivity > 0 || !method.setup.fields.empty();
}

int trace_rows(const Method& method) {
  return Row::hessian_row(wants_hessian(method) ? CellGeometry::barycentre + 1 : 0, 0);
}

const TriangleReconstructor& reconstructor_of(const Method& method) {
  return static_cast<const TriangleReconstructor&>(method.reconstructor);
}

GradientRange joined(const std::vector<GradientRange>& ranges) {
  GradientRange whole;
  for (const GradientRange& range : ranges) {
    whole.include(range);
  }
  return whole;
}

}  // namespace

struct Sweep::Stage {
  const double* state;
  double t;
  Dissipation alpha;
  const StageUpdate& update;
};

Sweep::Sweep(const Mesh& mesh, const Method& method)
    : mesh_(mesh),
      method_(method),
      reconstructor_(reconstructor_of(method)),
      rate_modifiers_(modifiers_with(&ModifierTraits::changes_rate, method)),
      upwinding_(reconstructor_.upwinding()),
      component_stride_(Chunk::number_for(mesh.size()) * Chunk::capacity),
      patches_(mesh),
      geometry_(mesh, patches_, upwinding_),
      walls_(mesh, patches_, method, geometry_.spacing()),
      wants_phi_(upwinding_.edge_jumps || method.traits.uses_phi || !patches_.boundary().empty()),
      traces_(Walls::trace_slot(mesh.size(), patches_.boundary().size()), trace_rows(method)),
      stored_bytes_(reconstructor_.stored_bytes()),
      members_(mesh.size()),
      outside_(3 * component_stride_),
      states_(mesh.size() + patches_.ghosts().size()),
      ranges_(Chunk::number_for(mesh.size())),
      scratches_(worker_count()) {
  link_sides();
  fit_patches();
}

void Sweep::link_sides() {
  for (std::size_t n = 0; n < outside_.size(); ++n) {
    const Chunk chunk(n / (3 * Chunk::capacity), mesh_.size());
    const Id side = 3 * chunk.cell(n % Chunk::capacity) + n / Chunk::capacity % 3;
    const Id other = mesh_.opposite[side];
    outside_[n] =
        other == no_id
            ? traces_.offset(Walls::trace_slot(mesh_.size(), patches_.place_on_boundary(side)), 0)
            : traces_.offset(other / 3, Row::edge_row(2 * (other % 3), 0));
  }
}

double Sweep::bytes_per_cell(const Method& method) {
  return static_cast<double>(reconstructor_of(method).stored_bytes()) / group_size +
         CellTable::bytes_per_cell(CellGeometry::rows + trace_rows(method)) +
         (patch_size + 3) * sizeof(Id) + sizeof(CellState);
}

void Sweep::on_chunks(const std::function<void(const Chunk&, Scratch&)>& work) {
  parallel_for(ranges_.size(), [&](std::size_t n, int thread) {
    const Scratch::Scope scope(scratches_[thread]);
    work(Chunk(n, mesh_.size()), scratches_[thread]);
  });
}

std::byte* Sweep::stored(std::size_t cell) const {
  return reinterpret_cast<std::byte*>(stored_.data()) + cell / group_size * stored_bytes_;
}

void Sweep::fit_patches() {
  stored_.reserve(component_stride_ / group_size * stored_bytes_ / sizeof(double));
  on_chunks([&](const Chunk& chunk, Scratch& /*scratch*/) {
    GroupGeometry group;
    group.domain_area = geometry_.area();
    for (std::size_t lane = 0; lane < chunk.lanes(); ++lane) {
      const Id cell = chunk.cell(lane);
      const std::array<Placed, patch_size> patch = patches_.around(cell);
      const Point origin = patch[0].shape.centre();
      for (int slot = 0; slot < patch_size; ++slot) {
        members_[cell][slot] = patch[slot].id;
        for (int k = 0; k < 3; ++k) {
          const Point corner = patch[slot].shape.corners[k] - origin;
          group.x[slot][k][lane % group_size] = corner.x;
          group.y[slot][k][lane % group_size] = corner.y;
        }
      }
      if ((lane + 1) % group_size == 0) {
        reconstructor_.blame([&] { reconstructor_.fit_group(group, stored(cell)); });
      }
    }
  });
}

Point Sweep::load(const double* state) {
  const double* u = state + component_stride_;
  const double* v = u + component_stride_;
  on_chunks([&](const Chunk& chunk, Scratch& /*scratch*/) {
    Point lower{infinity, infinity};
    Point upper{-infinity, -infinity};
    for (std::size_t cell = chunk.first; cell < chunk.first + chunk.count; ++cell) {
      states_[cell] = {state[cell], {u[cell], v[cell]}};
      lower = {min(lower.x, u[cell]), min(lower.y, v[cell])};
      upper = {max(upper.x, u[cell]), max(upper.y, v[cell])};
    }
    ranges_[chunk.first / Chunk::capacity] = {{lower.x, lower.y}, {upper.x, upper.y}};
  });
  const GradientRange means = joined(ranges_);
  return {means.upper[0] - means.lower[0], means.upper[1] - means.lower[1]};
}

GradientRange Sweep::trace(const double* state, double t) {
  const Point spread = load(state);
  walls_.fill_ghosts(states_, t, length(spread) / std::sqrt(geometry_.area()));
  on_chunks([&](const Chunk& chunk, Scratch& scratch) {
    reconstruct(chunk, spread);
    write_fluxes(chunk, t, scratch);
    ranges_[chunk.first / Chunk::capacity] = range_of(chunk);
  });
  GradientRange range = joined(ranges_);
  walls_.fill_traces(traces_, range);
  return range;
}

void Sweep::reconstruct(const Chunk& chunk, Point spread) const {
  // All groups are gathered first, so that no vector load waits for the stores that it spans.
  std::array<GroupState, Chunk::capacity / group_size> groups;
  for (std::size_t lane = 0; lane < chunk.lanes(); ++lane) {
    const std::array<Id, patch_size>& members = members_[chunk.cell(lane)];
    auto& values = groups[lane / group_size].values;
    for (int slot = 0; slot < patch_size; ++slot) {
      const CellState& member = states_[members[slot]];
      values[slot][0][lane % group_size] = member.phi;
      values[slot][1][lane % group_size] = member.gradient.x;
      values[slot][2][lane % group_size] = member.gradient.y;
    }
  }
  for (std::size_t lane = 0; lane < chunk.lanes(); lane += group_size) {
    GroupState& group = groups[lane / group_size];
    group.spread = {spread.x, spread.y};
    const GroupTraces rows{traces_.row(chunk, 0) + lane, CellTable::stride, wants_phi_,
                           wants_hessian(method_)};
    reconstructor_.blame(
        [&] { reconstructor_.reconstruct_group(stored(chunk.first + lane), group, rows); });
  }
}

void Sweep::write_fluxes(const Chunk& chunk, double t, Scratch& scratch) const {
  for (int point = 0; point < gauss_points; ++point) {
    const Scratch::Scope scope(scratch);
    const auto row = [&](int entry) { return traces_.row(chunk, Row::edge_row(point, entry)); };
    ProblemBatch batch{method_.problem, method_.setup, scratch, geometry_.points(chunk, point, t)};
    batch.points.phi = row(Row::phi);
    const Fields gradient{row(Row::u), row(Row::v)};
    map_into(row(Row::flux), chunk.count, std::identity(),
             completed(batch, batch.H(gradient), gradient, chunk, point));
  }
}

GradientRange Sweep::range_of(const Chunk& chunk) const {
  GradientRange range;
  for (int axis = 0; axis < 2; ++axis) {
    Real least = infinity;
    Real most = -infinity;
    for (int point = 0; point < gauss_points + 3; ++point) {
      const double* values =
          traces_.row(chunk, point < gauss_points ? Row::edge_row(point, Row::u + axis)
                                                  : Row::sector_row(point - gauss_points, axis));
      for (std::size_t n = 0; n < chunk.count; n += vector_width) {
        least = min(Real::load(values + n), least);
        most = max(Real::load(values + n), most);
      }
    }
    range.include(axis, Interval(least, most));
  }
  return range;
}

HessianFields Sweep::hessian(const Chunk& chunk, int point) const {
  const auto row = [&](int entry) { return traces_.row(chunk, Row::hessian_row(point, entry)); };
  return {row(0), row(1), row(2)};
}

Field Sweep::completed(const ProblemBatch& batch, Field h, const Fields& gradient,
                       const Chunk& chunk, int point) const {
  if (method_.setup.diffusivity > 0) {
    double* g = batch.scratch.take();
    batch.problem.blame([&] {
      batch.problem.evaluate_second_order(batch.points, gradient, hessian(chunk, point), g);
    });
    h = batch.map(std::minus<Real>(), h, g);
  }
  modify_rates(rate_modifiers_, batch, h, {});
  return h;
}

Fields Sweep::centre_gradient(const ProblemBatch& batch, const Chunk& chunk) const {
  const auto mean = [&](int axis) {
    const auto row = [&](int index) { return traces_.row(chunk, Row::sector_row(index, axis)); };
    return batch.map([](Real a, Real b, Real c) { return (a + b + c) / 3; }, row(0), row(1),
                     row(2));
  };
  return {mean(0), mean(1)};
}

void Sweep::advance(const double* state, double t, const Dissipation& alpha,
                    const StageUpdate& update) {
  const Stage stage{state, t, alpha, update};
  on_chunks([&](const Chunk& chunk, Scratch& scratch) { advance(stage, chunk, scratch); });
}

void Sweep::advance(const Stage& stage, const Chunk& chunk, Scratch& scratch) const {
  const Id* beyond = &outside_[3 * chunk.first];
  const TriangleStage cells{chunk.count,
                            scratch,
                            stage.alpha,
                            geometry_.of_edge(chunk, 0, {}),
                            traces_.row(chunk, 0),
                            traces_.data(),
                            {beyond, beyond + Chunk::capacity, beyond + 2 * Chunk::capacity}};
  TriangleRates rates;
  reconstructor_.blame([&] { reconstructor_.write_rates(cells, rates); });

  SectorBatch batch{{method_.problem, method_.setup, scratch,
                     geometry_.points(chunk, CellGeometry::barycentre, stage.t)}};
  batch.points.phi = stage.state + chunk.first;
  batch.alpha = stage.alpha.phi;
  for (int index = 0; index < 3; ++index) {
    const auto [u, v] = rates.sector_gradients[index];
    batch.sectors[index] = {u,
                            v,
                            cells.shape(index, TriangleStage::angle),
                            cells.shape(index, TriangleStage::half_tangent),
                            cells.shape(index, TriangleStage::ray_x),
                            cells.shape(index, TriangleStage::ray_y)};
  }
  const auto& numerical = static_cast<const TriangleHamiltonian&>(method_.hamiltonian);
  const Field h = numerical.blame([&] { return numerical.evaluate(batch); });
  const Fields gradient = method_.setup.diffusivity > 0 ? centre_gradient(batch, chunk) : Fields{};

  stage.update.apply(chunk.first, chunk.count,
                     completed(batch, h, gradient, chunk, CellGeometry::barycentre));
  stage.update.apply(component_stride_ + chunk.first, chunk.count, rates.outflux[0]);
  stage.update.apply(2 * component_stride_ + chunk.first, chunk.count, rates.outflux[1]);
}

Field Sweep::derive(Quantity quantity, const double* state, double t, const Chunk& chunk,
                    Scratch& scratch) const {
  ProblemBatch batch{method_.problem, method_.setup, scratch,
                     geometry_.points(chunk, CellGeometry::barycentre, t)};
  batch.points.phi = state + chunk.first;
  const Fields gradient = centre_gradient(batch, chunk);
  if (quantity.source == Quantity::Source::gradient) {
    return gradient[quantity.index];
  }
  double* values = scratch.take();
  batch.problem.blame([&] {
    batch.problem.evaluate_field(quantity.index, batch.points, gradient,
                                 hessian(chunk, CellGeometry::barycentre), values);
  });
  return values;
}

}  // namespace hjlab::triangles

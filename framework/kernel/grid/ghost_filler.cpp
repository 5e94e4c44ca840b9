#include "grid/ghost_filler.hpp"

namespace hjlab {
namespace {

struct StateCopy {
  const Grid& grid;
  const Box& stored;
  const double* array;
  const Box& box;
  double* out;

  /// Copies `source` to `piece`, after cutting both at the ends of the axes from `axis` on.
  void operator()(const Box& piece, const Box& source, int axis) const {
    while (axis < box.dimension && box.lower[axis] >= stored.lower[axis] &&
           box.upper(axis) <= stored.upper(axis)) {
      ++axis;
    }
    if (axis == box.dimension) {
      copy_box(piece, array + stored.offset(source.lower), stored.strides(),
               out + box.offset(piece.lower), box.strides());
      return;
    }
    const std::ptrdiff_t period = grid.box().extent[axis];
    const bool wraps = grid.is_periodic(axis);
    const std::ptrdiff_t end = wraps ? box.upper(axis) : std::min(box.upper(axis), period);
    std::ptrdiff_t at = wraps ? box.lower[axis] : std::max<std::ptrdiff_t>(box.lower[axis], 0);
    while (at < end) {
      const std::ptrdiff_t from = (at % period + period) % period;
      const std::ptrdiff_t count = std::min(end - at, period - from);
      (*this)(piece.with(axis, at, count), source.with(axis, from, count), axis + 1);
      at += count;
    }
  }
};

}  // namespace

void copy_from_state(const Grid& grid, const Block& block, const double* array, const Box& box,
                     double* out) {
  StateCopy{grid, block.stored(), array, box, out}(box, box, 0);
}

FaceLines face_lines(const Grid& grid, const Method& method, Scratch& scratch, int axis, int side,
                     const StageTime& stage, int derivative_axis) {
  FaceLines lines{{method.problem, method.setup, scratch, {}}};
  lines.axis = axis;
  lines.side = side;
  lines.spacing = grid.spacing();
  lines.offset = grid.centering() == Centering::node ? 0 : 0.5;
  lines.stage = stage;
  lines.carried = derivative_axis < 0       ? Carried::phi
                  : derivative_axis == axis ? Carried::normal_derivative
                                            : Carried::tangential_derivative;
  lines.derivative_axis = std::max(derivative_axis, 0);
  return lines;
}

GhostFiller::GhostFiller(const Grid& grid, const Block& block, const Method& method)
    : grid_(grid), block_(block), method_(method), face_points_(grid) {
  for (int axis = 0; axis < grid.dimension(); ++axis) {
    traits_[axis] = {method.face(axis, -1).traits(), method.face(axis, 1).traits()};
  }
}

void GhostFiller::serve(const GridEvolution& evolution) {
  evolution_ = &evolution;
  const std::vector<int> axes = evolution.derivative_axes();
  derivative_axes_.insert(derivative_axes_.end(), axes.begin(), axes.end());
}

int GhostFiller::leading_axis(int component) const {
  const int axis = derivative_axes_[component];
  return axis >= 0 && (traits(axis, -1).reads_solution || traits(axis, 1).reads_solution) ? axis
                                                                                          : -1;
}

int GhostFiller::inner_points(const Box& box, int axis, int side) const {
  const auto ghosts = static_cast<int>(ghost_layers(grid_, box, axis, side));
  const BoundaryTraits& its = traits(axis, side);
  return ghosts == 0 ? 0 : std::max(its.reach, its.reads_mirror_images ? ghosts + 1 : 1);
}

Box GhostFiller::with_inner_points(const Box& box) const {
  Box grown = box;
  for (int axis = 0; axis < box.dimension; ++axis) {
    std::ptrdiff_t lower = box.lower[axis];
    std::ptrdiff_t upper = box.upper(axis);
    if (const int inner = inner_points(box, axis, -1); inner > 0) {
      upper = std::max<std::ptrdiff_t>(upper, inner);
    }
    if (const int inner = inner_points(box, axis, 1); inner > 0) {
      lower = std::min(lower, grid_.box().upper(axis) - inner);
    }
    grown.lower[axis] = lower;
    grown.extent[axis] = upper - lower;
  }
  return grown;
}

/// Beyond the other faces φ is only continued, as a mirror image or a straight line: a plugin
/// chooses a rule by these values, and does not make ghosts of them.
Box GhostFiller::copy_solution(const double* state, const Box& face, int axis, int side) {
  const int reach = traits(axis, side).reach;
  Box slab = face.with(axis, side < 0 ? 0 : grid_.box().upper(axis) - reach, reach);
  for (int other = 0; other < face.dimension; ++other) {
    slab = slab.grown(other, other == axis ? 0 : 1);
  }
  double* values = solution_.reserve(slab.size());
  copy_from_state(grid_, block_, state, slab, values);
  const Index strides = slab.strides();
  for (int other = 0; other < face.dimension; ++other) {
    for (const int end : {-1, 1}) {
      const Box edge = slab.with(other, end < 0 ? 0 : grid_.box().upper(other) - 1, 1);
      const std::ptrdiff_t out = end * strides[other];
      const std::ptrdiff_t mirror = grid_.centering() == Centering::node ? -out : 0;
      const bool is_mirror = reflects(other, end);
      for (std::ptrdiff_t j = 1; j <= ghost_layers(grid_, slab, other, end); ++j) {
        double* last = values + slab.offset(edge.lower) + (j - 1) * out;
        for_each_run(edge, strides, strides, [&](auto at, auto, std::size_t n) {
          for (double* value = last + at; value < last + at + n; ++value) {
            value[out] = is_mirror && j == 1 ? value[mirror] : value[0] + (value[0] - value[-out]);
          }
        });
      }
    }
  }
  return slab;
}

const double* GhostFiller::copy_layer(const Box& face, const double* corner, const Index& strides) {
  double* layer = take_layer(face);
  copy_box(face, corner, strides, layer, face.strides());
  std::fill_n(layer + face.size(), padding, layer[face.size() - 1]);
  return layer;
}

double* GhostFiller::take_layer(const Box& face) {
  if (layers_taken_ == layers_.size()) {
    layers_.emplace_back();
  }
  return layers_[layers_taken_++].reserve(face.size());
}

GhostFiller::SolutionLayers GhostFiller::solution_layers(const double* state, const Box& face,
                                                         int axis, int side) {
  const Box slab = copy_solution(state, face, axis, side);
  const Index strides = slab.strides();
  const double* edge = solution_.data() + slab.offset(face.lower);
  SolutionLayers layers;
  for (int j = 0; j < traits(axis, side).reach; ++j) {
    layers.phi.push_back(copy_layer(face, edge - strides[axis] * j * side, strides));
  }
  for (int other = 0; other < face.dimension; ++other) {
    if (other != axis) {
      double* slope = take_layer(face);
      map_into(
          slope, face.size() + padding,
          [h = grid_.spacing()[other]](Real a, Real b) { return (b - a) / (2 * h); },
          copy_layer(face, edge - strides[other], strides),
          copy_layer(face, edge + strides[other], strides));
      layers.gradient[other] = slope;
    }
  }
  return layers;
}

void GhostFiller::fill(const Component& component, const Box& box, double* values, int axis,
                       int side) {
  const BoundaryCondition& boundary = method_.face(axis, side);
  const BoundaryTraits& its = traits(axis, side);
  const Box face = box.with(axis, side < 0 ? 0 : grid_.box().upper(axis) - 1, 1);
  const Index strides = box.strides();
  const std::ptrdiff_t out = side * strides[axis];
  double* edge = values + box.offset(face.lower);
  const auto ghost_count = static_cast<int>(ghost_layers(grid_, box, axis, side));
  const int inner_count = inner_points(box, axis, side);

  layers_taken_ = 0;
  std::array<const double*, InnerValues::capacity> inner{};
  std::array<double*, InnerValues::capacity> ghost_values{};
  for (int j = 0; j < inner_count; ++j) {
    inner.at(j) = copy_layer(face, edge - j * out, strides);
  }
  for (int j = 1; j <= ghost_count; ++j) {
    ghost_values.at(j) = take_layer(face);
  }
  const SolutionLayers solution =
      its.reads_solution ? solution_layers(component.state, face, axis, side) : SolutionLayers{};
  const FaceLines common = face_lines(grid_, method_, scratch_, axis, side, component.stage,
                                      derivative_axes_[component.index]);

  const auto fill_batch = [&](const Points& points, std::size_t first, std::size_t /*in_face*/) {
    const Scratch::Scope scope(scratch_);
    GhostLines lines{common};
    lines.is_mean = component.index > 0 && method_.reconstructor.traits().cell_means;
    lines.points = points;
    lines.points.x[axis] =
        scratch_.uniform(side < 0 ? grid_.axis(axis).lower : grid_.axis(axis).upper);
    lines.ghosts = ghost_count;
    for (int j = 0; j < inner_count; ++j) {
      lines.inner.append(inner[j] + first);
    }
    if (its.reads_solution) {
      std::ranges::for_each(solution.phi, [&](auto layer) { lines.phi.append(layer + first); });
      lines.points.phi = lines.phi[0];
      std::ranges::transform(solution.gradient, lines.gradient.begin(),
                             [&](Field slope) { return slope.from(first); });
    }
    std::array<Field, InnerValues::capacity> ghosts;
    lines.result = &ghosts;
    boundary.blame([&] {
      component.index == 0 ? boundary.fill_ghosts(lines) : evolution_->fill_ghosts(boundary, lines);
    });
    for (int j = 1; j <= ghost_count; ++j) {
      if (ghosts[j].data() == Field().data()) {
        throw PluginError(boundary.plugin_name() + ": it did not set ghost " + std::to_string(j));
      }
      map_into(ghost_values[j] + first, points.count, std::identity(), ghosts[j]);
    }
  };
  face_points_.for_each_batch(face, face, component.stage.t, its.takes_value || its.reads_position,
                              fill_batch);
  for (int j = 1; j <= ghost_count; ++j) {
    copy_box(face, ghost_values[j], face.strides(), edge + j * out, strides);
  }
}

}  // namespace hjlab

#include "hjlab/on.hpp"

#include "hjlab/interpolation.hpp"
#include "hjlab/stage_moments.hpp"
#include "hjlab/workers.hpp"

namespace hjlab {
namespace {

void require_components(int dimension, const Arrays& vector) {
  if (std::ssize(vector) != dimension) {
    throw std::logic_error("it gives a vector with " + std::to_string(vector.size()) +
                           " components, and the problem has " + std::to_string(dimension) +
                           " axes");
  }
}

Arrays as_points(int dimension, const Arrays& x) {
  require_components(dimension, x);
  std::vector<const Array*> all;
  for (const Array& component : x) {
    all.push_back(&component);
  }
  return components_on(common_box(all), dimension, x);
}

}  // namespace

Arrays components_on(const Box& box, int dimension, const Arrays& vector) {
  require_components(dimension, vector);
  Arrays components;
  for (const Array& component : vector) {
    components.push_back(component.cropped(box).contiguous());
  }
  return components;
}

void store(const ProblemBatch& batch, Field values, double* out) {
  if (values.is_uniform()) {
    std::fill_n(out, batch.points.count, values[0]);
  } else {
    std::copy_n(values.data(), batch.points.count, out);
  }
}

Fields fields_of(const Arrays& vector, std::size_t offset) {
  Fields fields;
  for (std::size_t axis = 0; axis < vector.size(); ++axis) {
    fields[axis] = vector[axis].data() + offset;
  }
  return fields;
}

GradientRange range_of(const Arrays& p) {
  GradientRange range;
  for (std::size_t axis = 0; axis < p.size(); ++axis) {
    const auto [least, most] = extremes(p[axis]);
    range.include(static_cast<int>(axis), Interval(least, most));
  }
  return range;
}

Field RowBatch::read(const Array& array, int axis, std::ptrdiff_t by) const {
  Box wanted = box;
  wanted.lower.at(axis) += by;
  const bool is_covered = array.box().dimension == box.dimension && array.box().contains(wanted);
  const double* values = is_covered ? &array[wanted.lower] : array.cropped(wanted).data();
  // The row after the furthest one is the only one that the next batch will not find in the cache.
  if (axis + 2 == box.dimension && by > 0 && by == -array.box().lower[axis]) {
    for (std::size_t i = 0; i < points.count; i += padding) {
      __builtin_prefetch(values + array.strides()[axis] + i, 0, 2);
    }
  }
  return values;
}

On On::at(const StageTime& t) const {
  On view = *this;
  view.stage_ = t;
  return view;
}

On On::at(const Arrays& x, const Array& phi) const {
  On view = *this;
  view.x_ = as_points(dimension(), x);
  view.phi_ = {};
  if (!phi.is_empty()) {
    return view.with(phi);
  }
  const bool interpolates = method().traits.uses_phi && is_on_grid() && !phi_.is_empty();
  return interpolates ? view.with(interpolate(phi_, view.x_)) : view;
}

On On::at_taylor_step(double dt, int degree) const {
  StageMoments moments{};
  if (degree < 0 || degree >= std::ssize(moments)) {
    throw std::logic_error("boundary data have Taylor polynomials of degree 0 to 3 only");
  }
  std::fill_n(moments.begin(), degree + 1, 1);
  return at(stage_with(moments, degree > 0 ? t() + dt : t(), t(), dt));
}

On On::with(const Array& phi) const {
  On view = *this;
  view.phi_ = phi.cropped(box());
  return view;
}

Array On::evaluate(const Arrays& p, const Formula& formula) const {
  if (method().traits.uses_phi && phi_.is_empty()) {
    throw std::logic_error("H reads φ, which is not known at these points; give it with them");
  }
  const Arrays components = components_on(box(), dimension(), p);
  Array result(box());
  run_->for_each_batch(*this, [&](const ProblemBatch& batch, std::size_t offset) {
    store(batch, formula(batch, fields_of(components, offset)), result.data() + offset);
  });
  return result;
}

Array On::H(const Arrays& p) const {
  return evaluate(p, [](const ProblemBatch& batch, const Fields& q) { return batch.H(q); });
}

Array On::speed(const Arrays& p, int axis) const {
  if (axis < 0 || axis >= dimension()) {
    throw std::logic_error("it asks for the speed along an axis that the problem does not have");
  }
  return evaluate(p,
                  [=](const ProblemBatch& batch, const Fields& q) { return batch.speed(q, axis); });
}

Arrays On::speed(const Arrays& p) const {
  Arrays speeds;
  for (int axis = 0; axis < dimension(); ++axis) {
    speeds.push_back(speed(p, axis));
  }
  return speeds;
}

Array On::interpolate(const Array& phi, const Arrays& x) const {
  const Box& nodes = grid().box();
  std::ptrdiff_t ghosts = 3;
  bool has_ghosts = true;
  for (int axis = 0; axis < dimension(); ++axis) {
    if (!is_periodic(axis)) {
      ghosts = std::min(ghosts, nodes.extent[axis] - 1);
      has_ghosts = has_ghosts && phi.box().lower[axis] < 0;
    }
  }
  const Array wide = has_ghosts ? phi : padded(phi, static_cast<int>(ghosts));
  wide.cropped(nodes);

  Interpolation between = Interpolation::on(grid().layout(), method().setup);
  Box known = nodes;
  for (int axis = 0; axis < dimension(); ++axis) {
    if (!is_periodic(axis)) {
      known = known.with(axis, wide.box().lower[axis], wide.box().extent[axis]);
      between.grid.shape[axis] = known.extent[axis];
      between.grid.origin[axis] = grid().coordinate(axis, known.lower[axis]);
    }
  }
  const Array values = wide.cropped(known).contiguous();
  const Arrays points = as_points(dimension(), x);
  Array result(points[0].box());
  constexpr std::size_t per_item = 256;
  parallel_for((result.size() + per_item - 1) / per_item, [&](std::size_t item, int /*worker*/) {
    const std::size_t first = item * per_item;
    between.non_oscillatory({values.data(), values.size()}, fields_of(points, first),
                            std::min(per_item, result.size() - first), result.data() + first);
  });
  return result;
}

}  // namespace hjlab

#include "whole_field/grid_arrays.hpp"

#include <mutex>

#include "grid/tiles.hpp"
#include "hjlab/pointwise.hpp"
#include "hjlab/workers.hpp"

namespace hjlab::whole_field {
namespace {

constexpr int most_ghosts = 16;

void copy_into(const Box& box, View from, const Array& to) {
  copy_box(box, from.values, from.strides, &to[box.lower], to.strides());
}

/// Each part lies wholly inside the grid or wholly beyond one end, along every axis.
std::vector<Box> faces_edges_and_corners(const Box& grid, int width) {
  std::vector<Box> parts{grid};
  for (int axis = 0; axis < grid.dimension && width > 0; ++axis) {
    for (std::size_t n = 0, count = parts.size(); n < count; ++n) {
      parts.push_back(parts[n].with(axis, -width, width));
      parts.push_back(parts[n].with(axis, grid.extent[axis], width));
    }
  }
  parts.erase(parts.begin());
  return parts;
}

/// Takes in the slopes from each point of `box` to the next along an axis.
void include_slopes(GradientRange& range, const Box& box, View phi, int axis, double h) {
  Real least = infinity, most = -infinity;
  const std::ptrdiff_t next = phi.strides[axis];
  for_each_run(box, phi.strides, phi.strides, [&](auto at, auto, std::size_t count) {
    const double* row = phi.values + at;
    const auto include = [&](Real rise) {
      least = min(rise, least);
      most = max(rise, most);
    };
    std::size_t i = 0;
    for (; i + vector_width <= count; i += vector_width) {
      include(Real::load(row + i + next) - Real::load(row + i));
    }
    for (; i < count; ++i) {
      include(row[i + next] - row[i]);
    }
  });
  range.include(axis, Interval(least / h, most / h));
}

}  // namespace

GridArrays::GridArrays(const Method& method, const Domain& domain)
    : method_(method),
      grid_(domain.grid(method.setup)),
      tiles(grid_, method, Communicator::alone(), domain.initial ? domain.initial(grid_) : nullptr),
      parts_(cut_into_tiles(grid_.box(), 1)),
      has_pins_((grid_.centering() == Centering::node &&
                 method.has_boundary_that(&BoundaryTraits::pins)) ||
                !method.pinned_points(grid_.layout()).empty()),
      has_initial_formula_(!domain.initial && !method.setup.initial_needs_grid),
      initial_(grid_.box()),
      scratch_(worker_count()) {
  tiles.initialise(initial_.data());
}

const Arrays& GridArrays::nodes() {
  for (auto axis = static_cast<int>(nodes_.size()); axis < grid_.dimension(); ++axis) {
    nodes_.push_back(
        coordinates(grid_.box(), axis, [&](auto i) { return grid_.coordinate(axis, i); }));
  }
  return nodes_;
}

/// Formulas hold only within one period.
Field GridArrays::wrapped(const ProblemBatch& batch, int axis, const double* x) const {
  const double lower = grid_.axis(axis).lower, upper = grid_.axis(axis).upper;
  const auto wrap = [=](Real place) {
    const Mask is_outside = place < lower || place >= upper;
    const Real period = upper - lower;
    return any(is_outside)
               ? select(is_outside, place - period * floor((place - lower) / period), place)
               : place;
  };
  return grid_.is_periodic(axis) ? batch.map(wrap, x) : x;
}

void GridArrays::for_each_batch(const On& on, const Work& work) {
  const Array phi = on.phi().is_empty() || !(method_.traits.uses_phi || on.phi().is_contiguous())
                        ? Array()
                        : on.phi().contiguous();
  const auto with_phi = [&](ProblemBatch batch, std::size_t offset, int /*thread*/) {
    batch.points.phi = phi.is_empty() ? Field() : phi.data() + offset;
    work(batch, offset);
  };
  if (on.is_on_grid()) {
    return tiles.for_each_batch(on.t(), with_phi);
  }
  const std::size_t count = on.box().size();
  parallel_for((count + batch_capacity - 1) / batch_capacity, [&](std::size_t item, int worker) {
    const Scratch::Scope scope(scratch_[worker]);
    const std::size_t offset = item * batch_capacity;
    ProblemBatch batch{method_.problem,
                       method_.setup,
                       scratch_[worker],
                       {.dimension = grid_.dimension(),
                        .count = std::min(batch_capacity, count - offset),
                        .t = on.t(),
                        .spacing = grid_.largest_spacing()}};
    for (int axis = 0; axis < grid_.dimension(); ++axis) {
      batch.points.x[axis] = wrapped(batch, axis, on.x()[axis].data() + offset);
    }
    with_phi(batch, offset, worker);
  });
}

Array GridArrays::map_batches(const RowFormula& formula, double t) {
  Array result(grid_.box());
  const int last = grid_.dimension() - 1;
  // In an array with ghosts, no row continues the one before.
  const Box with_ghosts = grid_.box().grown(last, 1);
  tiles.for_each_tile(parts_, [&](TileWorker& worker, const Box& tile) {
    const auto on_row = [&](const Points& points, std::size_t in_tile, std::size_t /*in_array*/) {
      const Scratch::Scope scope(worker.scratch);
      Box row{tile.dimension, tile.point(in_tile), {1, 1, 1, 1, 1, 1}};
      row.extent[last] = static_cast<std::ptrdiff_t>(points.count);
      const RowBatch batch{{method_.problem, method_.setup, worker.scratch, points}, row};
      store(batch, formula(batch), &result[row.lower]);
    };
    worker.points.for_each_batch(tile, with_ghosts, t, true, on_row);
  });
  return result;
}

Array GridArrays::initial(const On& on) {
  if (on.is_on_grid()) {
    return initial_.copy();
  }
  const On at_start = on.at(method_.setup.start_time);
  if (!has_initial_formula_) {
    return at_start.interpolate(initial_, on.x());
  }
  Array phi(on.box());
  for_each_batch(at_start, [&](const ProblemBatch& batch, std::size_t offset) {
    double* values = batch.scratch.take();
    batch.problem.blame([&] { batch.problem.evaluate_initial(batch.points, values); });
    require_finite("the initial φ", batch.points, values);
    std::copy_n(values, batch.points.count, phi.data() + offset);
  });
  return phi;
}

Array GridArrays::pinned(const Array& phi, const StageTime& stage) {
  has_read_boundaries = true;
  if (!has_pins_) {
    return phi.cropped(grid_.box()).contiguous();
  }
  Array copy = phi.cropped(grid_.box()).copy();
  tiles.pin_stage(copy.data(), stage);
  return copy;
}

Array GridArrays::padded(const Array& phi, int width, const StageTime& stage) {
  Box box = grid_.box();
  for (int axis = 0; axis < box.dimension; ++axis) {
    const std::ptrdiff_t most = std::min<std::ptrdiff_t>(most_ghosts, box.extent[axis] - 1);
    if (width < 0 || (width > most && !grid_.is_periodic(axis))) {
      throw InputError("it asks for " + std::to_string(width) + " ghosts, and axis " +
                       std::to_string(axis + 1) + " can have from 0 to " + std::to_string(most));
    }
    box = box.grown(axis, width);
  }
  const Array inner = pinned(phi, stage);
  Array wide(box);
  std::vector<Box> parts = parts_;
  for (const Box& rim : faces_edges_and_corners(grid_.box(), width)) {
    std::ranges::copy(cut_into_tiles(rim, 1), std::back_inserter(parts));
  }
  tiles.for_each_tile(parts, [&](TileWorker& worker, const Box& part) {
    worker.look_at(inner.data(), stage);
    copy_into(part, worker.view(0, 0, part), wide);
  });
  return wide;
}

OneSidedArrays GridArrays::one_sided(const Array& phi, const StageTime& stage) {
  used.reconstructor = true;
  const Array inner = pinned(phi, stage);
  OneSidedArrays sides;
  for (int axis = 0; axis < grid_.dimension(); ++axis) {
    sides.minus.emplace_back(grid_.box());
    sides.plus.emplace_back(grid_.box());
  }
  tiles.for_each_tile(parts_, [&](TileWorker& worker, const Box& tile) {
    const OneSided p = worker.one_sided(inner.data(), stage, tile);
    for (int axis = 0; axis < tile.dimension; ++axis) {
      copy_into(tile, {p.minus[axis].data(), tile.strides()}, sides.minus[axis]);
      copy_into(tile, {p.plus[axis].data(), tile.strides()}, sides.plus[axis]);
    }
  });
  return sides;
}

OneSidedArrays GridArrays::first_order_slopes(const On& on) {
  if (!on.is_on_grid() || on.phi().is_empty()) {
    throw InputError(method_.hamiltonian.plugin_name() + " reads φ at a point's neighbours, " +
                     "so it serves only at the grid's points");
  }
  const Array wide = on.padded(on.phi(), 1), phi = wide.cropped(grid_.box());
  OneSidedArrays slopes;
  for (int axis = 0; axis < grid_.dimension(); ++axis) {
    slopes.minus.push_back((phi - wide.shifted(axis, -1)) / on.spacing(axis));
    slopes.plus.push_back((wide.shifted(axis, 1) - phi) / on.spacing(axis));
  }
  return slopes;
}

Array GridArrays::flux(const On& on, const OneSidedArrays& p) {
  used.hamiltonian = true;
  if (method_.traits.uses_phi && on.phi().is_empty()) {
    throw std::logic_error("H reads φ, which is not known at these points; give it with them");
  }
  const int dimension = grid_.dimension();
  const auto& numerical = static_cast<const GridHamiltonian&>(method_.hamiltonian);
  const Needs needs = numerical.needs();
  const Arrays minus = components_on(on.box(), dimension, p.minus);
  const Arrays plus = components_on(on.box(), dimension, p.plus);
  GradientRange all = range_of(minus);
  all.include(range_of(plus));
  all = tiles.with_mirror_images(all);
  const PerAxis<double> speed = needs.global_speed ? max_speed(on, all) : PerAxis<double>{};
  const OneSidedArrays slopes = needs.first_order ? first_order_slopes(on) : OneSidedArrays();

  Array result(on.box());
  for_each_batch(on, [&](const ProblemBatch& at, std::size_t offset) {
    Batch batch{at};
    batch.gradient = {fields_of(minus, offset), fields_of(plus, offset)};
    batch.first_order = {fields_of(slopes.minus, offset), fields_of(slopes.plus, offset)};
    batch.global_box = all.as_box(batch.scratch, dimension);
    batch.global_speed = speed;
    batch.spacing = grid_.spacing();
    batch.withhold_all_but(needs);
    store(batch, numerical.blame([&] { return numerical.evaluate(batch); }),
          result.data() + offset);
  });
  return result;
}

Array GridArrays::flux(const Array& phi, const StageTime& stage) {
  const Array inner = pinned(phi, stage);
  // The tiles would add these to Ĥ.
  if (method_.setup.diffusivity > 0 ||
      !modifiers_with(&ModifierTraits::changes_rate, method_).empty()) {
    return flux(On(*this, stage, inner), one_sided(inner, stage));
  }
  used.reconstructor = used.hamiltonian = true;
  Array result(grid_.box());
  const GradientRange before = tiles.range;
  tiles.evaluate(inner.data(), stage, StageUpdate({.rate_weight = -1}, result.data()));
  tiles.range = before;
  return result;
}

Array GridArrays::second_order(const Array& phi, const StageTime& stage) {
  ++second_order_calls;
  if (method_.setup.diffusivity == 0) {
    return {grid_.box(), 0.0};
  }
  const Array inner = pinned(phi, stage);
  Array result(grid_.box());
  tiles.for_each_tile(parts_, [&](TileWorker& worker, const Box& tile) {
    worker.write_second_order(inner.data(), stage, tile, result.data());
  });
  return result;
}

PerAxis<double> GridArrays::max_speed(const On& on, const GradientRange& range) {
  if (on.is_on_grid() && !method_.traits.uses_phi) {
    return tiles.speeds_over(range, initial_.data(), on.t());
  }
  PerAxis<double> speeds{};
  std::mutex mutex;
  for_each_batch(on, [&](const ProblemBatch& batch, std::size_t /*offset*/) {
    PerAxis<double> own{};
    include_speeds(batch, range.as_box(batch.scratch, batch.dimension()), own);
    const std::scoped_lock lock(mutex);
    std::ranges::transform(speeds, own, speeds.begin(), [](auto a, auto b) { return max(a, b); });
  });
  return speeds;
}

GradientRange GridArrays::range_of_slopes(const double* phi, double t) {
  GradientRange all;
  std::mutex mutex;
  const Box& box = grid_.box();
  tiles.for_each_tile(parts_, [&](TileWorker& worker, const Box& tile) {
    worker.look_at(phi, t);
    GradientRange own;
    for (int axis = 0; axis < tile.dimension; ++axis) {
      const auto include = [&](std::ptrdiff_t first, std::ptrdiff_t end) {
        if (first < end) {
          const View view = worker.view(0, 0, tile.with(axis, first, end + 1 - first));
          include_slopes(own, tile.with(axis, first, end - first), view, axis,
                         grid_.spacing()[axis]);
        }
      };
      // Only the two ends need ghosts, and so a copy.
      const std::ptrdiff_t last = box.extent[axis] - 1;
      include(tile.lower[axis] - 1, 0);
      include(tile.lower[axis], std::min(tile.upper(axis), last));
      include(last, tile.upper(axis));
    }
    const std::scoped_lock lock(mutex);
    all.include(own);
  });
  return tiles.with_mirror_images(all);
}

}  // namespace hjlab::whole_field

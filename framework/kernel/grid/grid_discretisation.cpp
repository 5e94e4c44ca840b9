#include "grid/grid_discretisation.hpp"

#include "grid/tiles.hpp"
#include "hjlab/pointwise.hpp"
#include "parallel/stage_loop.hpp"

namespace hjlab {
namespace {

/// Calls `use(box, points before it)` for boxes that cover a stretch of `grid` in C order.
template <class Use>
void for_each_box_of(const Box& grid, std::size_t first, std::size_t count, Use use) {
  const Index strides = grid.strides();
  for (std::size_t done = 0; done < count;) {
    const auto at = static_cast<std::ptrdiff_t>(first + done);
    const auto left = static_cast<std::ptrdiff_t>(count - done);
    Box box{grid.dimension, grid.point(first + done), grid.extent};
    int axis = 0;
    for (; at % strides[axis] != 0 || strides[axis] > left; ++axis) {
      box.extent[axis] = 1;
    }
    box.extent[axis] = std::min(left / strides[axis], grid.extent[axis] - box.lower[axis]);
    use(box, done);
    done += box.size();
  }
}

}  // namespace

int halo_of(const Method& method) {
  const bool uses_hessian = method.setup.diffusivity > 0 || !method.setup.fields.empty();
  const int stencil =
      std::max({method.reconstructor.traits().halo, uses_hessian ? CentralDifferences::halo : 0,
                method.limiter != nullptr ? method.limiter->halo() : 0});
  int halo = stencil;
  for (int axis = 0; axis < method.setup.dimension(); ++axis) {
    for (const BoundaryCondition* face : method.faces[axis]) {
      const BoundaryTraits traits = face->traits();
      // Nodes are pinned before the halo arrives, from the points that the rank owns.
      halo = std::max({halo, traits.pins && traits.reach > 2 ? traits.reach : traits.reach - 1,
                       traits.reads_solution ? stencil + 1 : 0});
    }
  }
  return halo;
}

int components_of(const Grid& grid, const Method& method) {
  const Block block(grid, 0, 0, 1);
  const TileWorker worker(grid, block, method, {}, nullptr);
  const GridEvolution* evolution = worker.evolution();
  return 1 + (evolution != nullptr ? static_cast<int>(evolution->derivative_axes().size()) : 0);
}

GridDiscretisation::GridDiscretisation(const Grid& grid, const Method& method,
                                       const Communicator& ranks, GridValues initial)
    : grid_(grid),
      method_(method),
      ranks_(ranks),
      initial_(std::move(initial)),
      block_(grid, halo_of(method), ranks.rank(), ranks.size()),
      exchange_(block_.halo_exchange(ranks)),
      tiles_(cut_into_tiles(block_.owned(), worker_count())),
      valued_faces_(faces_with(has_data, grid, block_.owned(), method)),
      known_speeds_(method.traits, grid.dimension()) {
  shape = {.layout = grid.layout(), .grid = &grid_, .component_stride = block_.component_stride()};
  for (const Box& tile : tiles_) {
    (block_.touches_halo(tile) ? halo_tiles_ : inner_tiles_).push_back(tile);
  }
  if (grid.centering() == Centering::node) {
    pinned_faces_ = faces_with([](const BoundaryTraits& traits) { return traits.pins; }, grid,
                               block_.owned(), method);
  }
  ranks.together([&] {
    for (const FixedPoint& pinned : method.pinned_points(shape.layout)) {
      Index& node = pinned_nodes_.emplace_back();
      for (int axis = 0; axis < grid.dimension(); ++axis) {
        node[axis] = grid.nearest(axis, pinned.x[axis]);
      }
      pinned_values_.push_back(pinned.phi);
    }
    stored_terms_.emplace(grid_, block_, method.problem, method.traits);
    for (int thread = 0; thread < worker_count(); ++thread) {
      workers_.emplace_back(grid_, block_, method, pinned_nodes_, &*stored_terms_);
    }
  });
  if (const GridEvolution* evolution = workers_.front().evolution()) {
    shape.derivative_axes = evolution->derivative_axes();
    shape.components += static_cast<int>(shape.derivative_axes.size());
  }
  double cell_volume = 1;
  for (int axis = 0; axis < grid.dimension(); ++axis) {
    const double h = grid.spacing()[axis];
    step_length_[axis] = min(std::pow(h, method.step_power), h);
    cell_volume *= h;
  }
  shape.spacing = std::pow(cell_volume, 1.0 / grid.dimension());
  shape.unit_step_rate = rate_of({1, 1, 1, 1, 1, 1}, method.setup.diffusivity);
}

std::string GridDiscretisation::on_tiles(const std::vector<Box>& tiles, const TileWork& work) {
  return failure_of_parallel_for(
      tiles.size(), [&](std::size_t tile, int thread) { work(workers_[thread], tiles[tile]); });
}

void GridDiscretisation::start_exchange(double* state) {
  for (int component = 0; component < shape.components; ++component) {
    exchange_->start(state + component * block_.component_stride());
  }
}

void GridDiscretisation::prepare_reading(double* state) {
  start_exchange(state);
  exchange_->finish();
}

void GridDiscretisation::sweep(double* state, const StageTime& stage, const TileWork& work,
                               const StageUpdate* update) {
  for (TileWorker& worker : workers_) {
    worker.found_range = {};
  }
  std::string failure = pin_nodes(state, stage);
  const auto keep_first = [&](const std::string& next) {
    failure = failure.empty() ? next : failure;
  };
  start_exchange(state);
  keep_first(failure_of_parallel_for(inner_tiles_.size(), [&](std::size_t tile, int thread) {
    work(workers_[thread], inner_tiles_[tile]);
    if (thread == 0) {
      exchange_->poll();
    }
  }));
  exchange_->finish();
  keep_first(on_tiles(halo_tiles_, work));

  GradientRange found;
  for (const TileWorker& worker : workers_) {
    found.include(worker.found_range);
  }
  std::array<double, std::size_t{2} * max_dimension + 1> ends{};
  ends.back() = update != nullptr && !update->is_finite() ? 1 : 0;
  for (int axis = 0; axis < max_dimension; ++axis) {
    ends[axis] = -found.lower[axis];
    ends[max_dimension + axis] = found.upper[axis];
  }
  ranks_.all_max(ends, failure);
  if (update != nullptr && ends.back() > 0) {
    update->mark_not_finite();
  }
  for (int axis = 0; axis < max_dimension; ++axis) {
    range.lower[axis] = -ends[axis];
    range.upper[axis] = ends[max_dimension + axis];
  }
  range = with_mirror_images(range);
}

GradientRange GridDiscretisation::with_mirror_images(GradientRange gradients) const {
  for (int axis = 0; axis < grid_.dimension(); ++axis) {
    if (method_.face(axis, -1).traits().reflects || method_.face(axis, 1).traits().reflects) {
      gradients.upper[axis] = max(gradients.upper[axis], -gradients.lower[axis]);
      gradients.lower[axis] = -gradients.upper[axis];
    }
  }
  return gradients;
}

void GridDiscretisation::for_each_tile(const std::vector<Box>& tiles, const TileWork& work) {
  ranks_.all_max({}, on_tiles(tiles, work));
}

void GridDiscretisation::initialise(double* state) {
  if (method_.setup.initial_needs_grid) {
    ranks_.together([&] { initial_ = initial_on_grid(grid_, method_, initial_); });
  }
  const TileWork from_problem = [&](TileWorker& worker, const Box& tile) {
    write_initial_data(block_, worker, tile, state);
  };
  const TileWork from_values = [&](TileWorker& worker, const Box& tile) {
    write_given_data(block_, worker, initial_, tile, state);
  };
  ranks_.all_max({}, on_tiles(tiles_, initial_ ? from_values : from_problem));
  initial_ = nullptr;
}

void GridDiscretisation::restart_from_phi(double* state) {
  if (shape.components == 1) {
    return;
  }
  const std::vector<double> phi(state, state + grid_.box().size());
  const GridValues values = [&](const Index& point) { return phi[grid_.box().offset(point)]; };
  ranks_.all_max({}, on_tiles(tiles_, [&](TileWorker& worker, const Box& tile) {
                   write_given_data(block_, worker, values, tile, state);
                 }));
}

void GridDiscretisation::measure(double* state, double t) {
  sweep(state, t, [&](TileWorker& worker, const Box& tile) { worker.measure(state, t, tile); });
}

void GridDiscretisation::evaluate(double* input, const StageTime& time, const StageUpdate& update) {
  if (input == nullptr) {
    const Box& stored = block_.stored();
    const std::string failure = on_tiles(tiles_, [&](TileWorker& /*worker*/, const Box& tile) {
      for (int component = 0; component < shape.components; ++component) {
        const std::size_t corner =
            component * block_.component_stride() + stored.offset(tile.lower);
        for_each_run(tile, stored.strides(), stored.strides(),
                     [&](auto at, auto, std::size_t n) { update.apply(corner + at, n, {}); });
      }
    });
    double has_fault = update.is_finite() ? 0 : 1;
    ranks_.all_max({&has_fault, 1}, failure);
    if (has_fault > 0) {
      update.mark_not_finite();
    }
    return;
  }
  const GridEvolution* evolution = workers_.front().evolution();
  const bool needs_speed = method_.hamiltonian.needs().global_speed ||
                           (evolution != nullptr && evolution->needs_global_speed());
  const GridStage stage{input, time, range,
                        needs_speed ? global_speed(input, time.t) : PerAxis<double>{}, update};
  sweep(
      input, time, [&](TileWorker& worker, const Box& tile) { worker.advance(stage, tile); },
      &update);
}

std::string GridDiscretisation::pin_nodes(double* state, const StageTime& stage) {
  std::string failure;
  const auto pin_face = [&](const FaceTiles& face, int component, int derivative_axis) {
    if (failure.empty()) {
      failure = on_tiles(face.tiles, [&](TileWorker& worker, const Box& tile) {
        pin_tile(worker, block_, face, tile, stage, component, derivative_axis, state);
      });
    }
  };
  for (const FaceTiles& face : pinned_faces_) {
    pin_face(face, 0, -1);
  }
  for (std::size_t n = 0; n < pinned_nodes_.size(); ++n) {
    if (block_.owned().contains({grid_.dimension(), pinned_nodes_[n], {1, 1, 1, 1, 1, 1}})) {
      state[block_.stored().offset(pinned_nodes_[n])] = pinned_values_[n];
    }
  }
  for (const bool is_normal : {false, true}) {
    for (const FaceTiles& face : pinned_faces_) {
      for (int component = 1; component < shape.components; ++component) {
        if (const int axis = shape.derivative_axes[component - 1];
            (axis == face.axis) == is_normal) {
          pin_face(face, component, axis);
        }
      }
    }
  }
  return failure;
}

void GridDiscretisation::pin(double* state, double t) { pin_stage(state, t); }

void GridDiscretisation::pin_stage(double* state, const StageTime& stage) {
  ranks_.all_max({}, pin_nodes(state, stage));
}

void GridDiscretisation::for_each_batch(double t, const BatchWork& work) {
  const auto on_tile = [&](std::size_t tile, int thread) {
    TileWorker& worker = workers_[thread];
    const auto on_batch = [&](const Points& points, std::size_t /*in_tile*/, std::size_t in_state) {
      const Scratch::Scope scope(worker.scratch);
      work({method_.problem, method_.setup, worker.scratch, points}, in_state, thread);
    };
    worker.points.for_each_batch(tiles_[tile], block_, &*stored_terms_, t, true, on_batch);
  };
  ranks_.all_max({}, failure_of_parallel_for(tiles_.size(), on_tile));
}

void GridDiscretisation::for_each_boundary_batch(double t, const BoundaryWork& work) {
  TileWorker& worker = workers_.front();
  ranks_.together([&] {
    for (const FaceTiles& face : valued_faces_) {
      const Axis& ends = grid_.axis(face.axis);
      for (const Box& tile : face.tiles) {
        worker.points.for_each_batch(tile, tile, t, true, [&](Points points, auto, auto) {
          const Scratch::Scope scope(worker.scratch);
          points.x[face.axis] = worker.scratch.uniform(face.side < 0 ? ends.lower : ends.upper);
          work(method_.face(face.axis, face.side),
               {method_.problem, method_.setup, worker.scratch, points});
        });
      }
    }
  });
}

PerAxis<double> GridDiscretisation::global_speed(const double* state, double t) {
  return speeds_over(range, state, t);
}

PerAxis<double> GridDiscretisation::speeds_over(const GradientRange& gradients, const double* state,
                                                double t) {
  return known_speeds_.on(
      gradients, [&](const GradientRange& over) { return measure_speeds(state, t, over); });
}

PerAxis<double> GridDiscretisation::measure_speeds(const double* state, double t,
                                                   const GradientRange& gradients,
                                                   IncludeLimits include) {
  const Traits& traits = method_.traits;
  PerAxis<double> speed{};
  for (TileWorker& worker : workers_) {
    worker.found_speeds = {};
  }
  const TileWork measure_tile = [&](TileWorker& worker, const Box& tile) {
    worker.measure_speeds(state, t, gradients, tile, include);
  };
  // If H is the same everywhere, any one point will do.
  const Box one_point{grid_.dimension(), block_.owned().lower, {1, 1, 1, 1, 1, 1}};
  const std::string failure = traits.uses_x || traits.uses_phi
                                  ? on_tiles(tiles_, measure_tile)
                                  : on_tiles({one_point}, measure_tile);
  for (const TileWorker& worker : workers_) {
    for (int axis = 0; axis < grid_.dimension(); ++axis) {
      speed[axis] = max(speed[axis], worker.found_speeds[axis]);
    }
  }
  ranks_.all_max(speed, failure);
  return speed;
}

double GridDiscretisation::rate_of(const PerAxis<double>& speed, double diffusivity) const {
  double rate = 0;
  for (int axis = 0; axis < grid_.dimension(); ++axis) {
    // At cfl 1, the second term is the limit of the forward Euler method.
    rate += speed[axis] / step_length_[axis] +
            CentralDifferences::stiffness / 2 * diffusivity / sqr(grid_.spacing()[axis]);
  }
  return rate;
}

double GridDiscretisation::advective_rate(const PerAxis<double>& speed) const {
  double rate = 0;
  for (int axis = 0; axis < grid_.dimension(); ++axis) {
    rate += speed[axis] / step_length_[axis];
  }
  return rate;
}

double GridDiscretisation::diffusivity(const double* state, double t) {
  const auto measure = [&](const GradientRange& gradients) {
    return measure_speeds(state, t, gradients, include_diffusivity);
  };
  const Setup& setup = method_.setup;
  return setup.diffusivity_varies ? known_diffusivity_.on(range, measure)[0] : setup.diffusivity;
}

double GridDiscretisation::step_rate(const double* state, double t) {
  const PerAxis<double> speed = global_speed(state, t);
  return rate_of(speed, diffusivity(state, t));
}

void GridDiscretisation::read(Quantity quantity, const double* state, double t, std::size_t first,
                              std::span<double> out) {
  const Box& stored = block_.stored();
  std::fill(out.begin(), out.end(), 0);
  const bool is_published = quantity.source == Quantity::Source::published;
  const auto field = is_published ? published_fields(method_).at(quantity.index) : PublishedField();
  const auto speed = is_published && method_.hamiltonian.needs().global_speed
                         ? global_speed(state, t)
                         : PerAxis<double>{};
  const auto derive = [&](TileWorker& worker, const Box& tile) {
    return is_published ? worker.publish(field, state, t, range, speed, tile)
                        : worker.derive(quantity, state, t, tile);
  };
  std::string failure;
  for_each_box_of(grid_.box(), first, out.size(), [&](const Box& box, std::size_t before) {
    const auto read_tile = [&](TileWorker& worker, const Box& tile) {
      const View view =
          quantity.source == Quantity::Source::state
              ? View{state + quantity.index * block_.component_stride() + stored.offset(tile.lower),
                     stored.strides()}
              : View{derive(worker, tile), tile.strides()};
      copy_box(tile, view.values, view.strides, &out[before + box.offset(tile.lower)],
               box.strides());
    };
    if (failure.empty()) {
      failure = on_tiles(cut_into_tiles(box.intersection(block_.owned()), 1), read_tile);
    }
  });
  ranks_.all_max({}, failure);
  ranks_.merge_at_root(out);
}

void GridDiscretisation::write(int component, double* state, std::size_t first,
                               std::span<const double> values) {
  const Box& stored = block_.stored();
  for_each_box_of(grid_.box(), first, values.size(), [&](const Box& box, std::size_t before) {
    const Box mine = box.intersection(block_.owned());
    if (mine.size() > 0) {
      copy_box(mine, &values[before + box.offset(mine.lower)], box.strides(),
               state + component * block_.component_stride() + stored.offset(mine.lower),
               stored.strides());
    }
  });
}

}  // namespace hjlab

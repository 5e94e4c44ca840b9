#include "grid/tile_worker.hpp"

#include "hjlab/driver.hpp"

namespace hjlab {
namespace {

/// One pass widens the extremes, and gives what Ĥ asks for of the mean and the box between the two
/// sides.
template <bool WithMean, bool WithBox>
void summarise(const Batch& batch, int axis, Interval& extremes, Fields& mean, FieldBox& box) {
  const double* minus = batch.gradient.minus[axis].data();
  const double* plus = batch.gradient.plus[axis].data();
  double* middle = WithMean ? batch.scratch.take() : nullptr;
  double* lower = WithBox ? batch.scratch.take() : nullptr;
  double* upper = WithBox ? batch.scratch.take() : nullptr;
  Real least = extremes.lower;
  Real most = extremes.upper;
#pragma GCC unroll 4
  for (std::size_t i = 0, count = batch.points.count; i < count; i += vector_width) {
    const Real a = Real::load(minus + i), b = Real::load(plus + i);
    const Interval between = Interval::between(a, b);
    least = min(between.lower, least);
    most = max(between.upper, most);
    if constexpr (WithMean) {
      ((a + b) / 2).store(middle + i);
    }
    if constexpr (WithBox) {
      between.lower.store(lower + i);
      between.upper.store(upper + i);
    }
  }
  extremes = {least, most};
  mean[axis] = middle;
  box.lower[axis] = lower;
  box.upper[axis] = upper;
}

}  // namespace

TileWorker::TileWorker(const Grid& grid, const Block& block, const Method& method,
                       std::span<const Index> pinned_nodes, const StoredTermArrays* stored_terms)
    : points(grid),
      grid_(grid),
      block_(block),
      method_(method),
      stored_terms_(stored_terms),
      needs_(method.hamiltonian.needs()),
      rate_modifiers_(modifiers_with(&ModifierTraits::changes_rate, method)),
      ghosts_(grid, block, method),
      windows_{{{grid, block, ghosts_}, {grid, block, ghosts_}, {grid, block, ghosts_}}},
      other_points_(grid),
      derivatives_(grid, block, method, pinned_nodes, windows_[0]),
      lookahead_(block, method.reconstructor.traits().halo) {
  const auto& reconstructor = static_cast<const GridReconstructor&>(method.reconstructor);
  evolution_ = reconstructor.blame([&] { return reconstructor.evolution(*this); });
  if (evolution_) {
    ghosts_.serve(*evolution_);
    rates_.resize(evolution_->derivative_axes().size());
  }
}

View TileWorker::view(int slot, int component, const Box& box) {
  return windows_.at(slot).view({state_, component, stage_}, box);
}

const double* TileWorker::copy(int slot, int component, const Box& box) {
  return windows_.at(slot).copy({state_, component, stage_}, box);
}

void TileWorker::for_each_batch(const Box& box,
                                const std::function<void(const ProblemBatch&, std::size_t)>& use) {
  other_points_.for_each_batch(box, box, stage_.t, true, [&](const Points& at, auto in_box, auto) {
    const Scratch::Scope scope(scratch);
    use({method_.problem, method_.setup, scratch, at}, in_box);
  });
}

void TileWorker::reconstruct(const double* state, const StageTime& stage, const Box& tile,
                             const PerAxis<Lookahead>& lookahead) {
  look_at(state, stage);
  derivatives_.reconstruct({state_, 0, stage_}, tile, evolution_.get(), lookahead);
}

void TileWorker::measure(const double* state, double t, const Box& tile) {
  reconstruct(state, t, tile);
  for (int axis = 0; axis < tile.dimension; ++axis) {
    found_range.include(axis, derivatives_.gradient.minus[axis].data(),
                        derivatives_.gradient.plus[axis].data(), tile.size());
  }
}

Batch TileWorker::batch_for(const GradientRange& range, const PerAxis<double>& speed) {
  Batch batch{{method_.problem, method_.setup, scratch, {}}};
  batch.global_box = range.as_box(scratch, grid_.dimension());
  batch.global_speed = speed;
  batch.spacing = grid_.spacing();
  batch.withhold_all_but(needs_);
  return batch;
}

void TileWorker::advance(const GridStage& stage, const Box& tile) {
  const int dimension = tile.dimension;
  const bool diffuses = method_.setup.diffusivity > 0;
  reconstruct(stage.input, stage.time, tile,
              lookahead_.for_tile(tile, stage.input, stage.update, 1 + rates_.size()));
  if (diffuses) {
    central_.differentiate(*this, 0, tile);
  }

  const auto& numerical = static_cast<const GridHamiltonian&>(method_.hamiltonian);
  const Scratch::Scope tile_scope(scratch);
  Batch batch = batch_for(stage.range, stage.global_speed);
  if (evolution_) {
    method_.reconstructor.blame([&] {
      evolution_->prepare_rates(tile, {batch.global_box, stage.global_speed});
    });
  }
  Fields mean;
  FieldBox box;
  batch.known_for = &batch.gradient;
  const bool wants_mean = needs_.mean || needs_.local_box || evolution_;
  batch.known_mean = wants_mean ? &mean : nullptr;
  batch.known_box = needs_.local_box ? &box : nullptr;
  const auto summarise_axis = needs_.local_box ? summarise<true, true>
                              : wants_mean     ? summarise<true, false>
                                               : summarise<false, false>;
  PerAxis<Interval> extremes;
  extremes.fill({infinity, -infinity});

  const bool with_x = method_.traits.uses_x || needs_.coordinates || !rate_modifiers_.empty();
  const Field withheld = scratch.uniform(std::numeric_limits<double>::quiet_NaN());

  const auto advance_batch = [&](const Points& at, std::size_t in_tile, std::size_t in_state) {
    const Scratch::Scope batch_scope(scratch);
    batch.points = at;
    batch.points.phi = stage.input + in_state;
    for (int axis = 0; axis < dimension; ++axis) {
      batch.points.x[axis] = with_x ? at.x[axis] : withheld;
      batch.gradient.minus[axis] = derivatives_.gradient.minus[axis].data() + in_tile;
      batch.gradient.plus[axis] = derivatives_.gradient.plus[axis].data() + in_tile;
      summarise_axis(batch, axis, extremes[axis], mean, box);
    }
    if (needs_.first_order) {
      batch.first_order = derivatives_.first_order.from(in_tile, dimension);
    }
    Field hamiltonian = numerical.blame([&] { return numerical.evaluate(batch); });
    if (diffuses) {
      hamiltonian = with_second_order(batch, hamiltonian, in_tile);
    }
    if (evolution_) {
      method_.reconstructor.blame([&] { evolution_->rates(batch, in_tile, rates_); });
    }
    modify_rates(rate_modifiers_, batch, hamiltonian, rates_);
    for (std::size_t k = 0; k < rates_.size(); ++k) {
      stage.update.apply(in_state + (k + 1) * block_.component_stride(), at.count, rates_[k]);
    }
    stage.update.apply(in_state, at.count, hamiltonian);
  };
  points.for_each_batch(tile, block_, stored_terms_, stage.time.t, with_x, advance_batch);
  for (int axis = 0; axis < dimension; ++axis) {
    found_range.include(axis, extremes[axis]);
  }
}

Field TileWorker::with_second_order(const Batch& batch, Field hamiltonian,
                                    std::size_t in_tile) const {
  double* g = batch.scratch.take();
  batch.problem.blame([&] {
    batch.problem.evaluate_second_order(batch.points, central_.gradient(in_tile),
                                        central_.hessian(in_tile), g);
  });
  return batch.map([](Real h, Real second) { return h - second; }, hamiltonian, g);
}

OneSided TileWorker::one_sided(const double* state, const StageTime& stage, const Box& tile) {
  reconstruct(state, stage, tile);
  return derivatives_.gradient.from(0, tile.dimension);
}

void TileWorker::write_second_order(const double* state, const StageTime& stage, const Box& tile,
                                    double* out) {
  look_at(state, stage);
  central_.differentiate(*this, 0, tile);
  const auto write = [&](Points at, std::size_t in_tile, std::size_t in_state) {
    const Scratch::Scope scope(scratch);
    at.phi = state + in_state;
    const Field minus_g =
        with_second_order({{method_.problem, method_.setup, scratch, at}}, {}, in_tile);
    std::transform(minus_g.data(), minus_g.data() + at.count, out + in_state, std::negate());
  };
  points.for_each_batch(tile, block_, stored_terms_, stage.t, true, write);
}

void TileWorker::measure_speeds(const double* state, double t, const GradientRange& range,
                                const Box& tile, IncludeLimits include_limits) {
  const Scratch::Scope scope(scratch);
  const FieldBox box = range.as_box(scratch, tile.dimension);
  const auto include = [&](Points at, std::size_t /*in_tile*/, std::size_t in_state) {
    at.phi = state + in_state;
    include_limits({method_.problem, method_.setup, scratch, at}, box, found_speeds);
  };
  points.for_each_batch(tile, block_, stored_terms_, t, method_.traits.uses_x, include);
}

const double* TileWorker::derive(Quantity quantity, const double* state, double t,
                                 const Box& tile) {
  const int dimension = tile.dimension;
  const Problem& problem = method_.problem;
  double* out = derived_.reserve(tile.size());
  reconstruct(state, t, tile);
  if (method_.driver->needs_whole_field()) {
    derivatives_.avoid_walls({state_, 0, stage_}, tile);
  }
  if (quantity.source == Quantity::Source::problem) {
    central_.differentiate(*this, 0, tile);
  }
  const auto derive_batch = [&](Points at, std::size_t in_tile, std::size_t in_state) {
    const Scratch::Scope scope(scratch);
    at.phi = state + in_state;
    const Batch batch{{problem, method_.setup, scratch, at}};
    const Fields p = batch.mean(derivatives_.gradient.from(in_tile, dimension));
    if (quantity.source == Quantity::Source::gradient) {
      map_into(
          out + in_tile, at.count, [](Real slope) { return slope; }, p[quantity.index]);
      return;
    }
    const HessianFields hessian = central_.hessian(in_tile);
    problem.blame([&] { problem.evaluate_field(quantity.index, at, p, hessian, out + in_tile); });
  };
  points.for_each_batch(tile, block_.stored(), t, true, derive_batch);
  return out;
}

const double* TileWorker::publish(const PublishedField& field, const double* state, double t,
                                  const GradientRange& range, const PerAxis<double>& speed,
                                  const Box& tile) {
  double* out = derived_.reserve(tile.size());
  reconstruct(state, t, tile);
  if (field.is_reconstructors) {
    const auto along = [&](int axis) {
      return derivatives_.publish({state_, 0, stage_}, tile, evolution_.get(), axis, field.which);
    };
    std::copy_n(along(field.axis), tile.size(), out);
    for (int axis = 1; field.is_count && axis < tile.dimension; ++axis) {
      map_into(
          out, tile.size(), [](Real a, Real b) { return max(a, b); }, out, along(axis));
    }
    return out;
  }
  const auto& numerical = static_cast<const GridHamiltonian&>(method_.hamiltonian);
  const auto publish_batch = [&](const Points& at, std::size_t in_tile, std::size_t in_state) {
    const Scratch::Scope scope(scratch);
    Batch batch = batch_for(range, speed);
    batch.points = at;
    batch.points.phi = state + in_state;
    batch.gradient = derivatives_.gradient.from(in_tile, tile.dimension);
    if (needs_.first_order) {
      batch.first_order = derivatives_.first_order.from(in_tile, tile.dimension);
    }
    map_into(out + in_tile, at.count, std::identity(),
             numerical.blame([&] { return numerical.publish(batch, field.which); }));
  };
  points.for_each_batch(tile, block_, stored_terms_, t, true, publish_batch);
  return out;
}

}  // namespace hjlab

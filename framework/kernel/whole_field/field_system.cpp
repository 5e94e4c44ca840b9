#include "whole_field/field_system.hpp"

#include <cstring>

#include "hjlab/pointwise.hpp"
#include "hjlab/workers.hpp"

namespace hjlab::whole_field {
namespace {

bool is_same_box(const Box& a, const Box& b) {
  return a.dimension == b.dimension && a.contains(b) && b.contains(a);
}

/// For contiguous arrays.
bool are_equal(const Array& a, const Array& b) {
  return a.size() == b.size() &&
         (a.data() == b.data() || std::memcmp(a.data(), b.data(), a.size() * sizeof(double)) == 0);
}

/// Applies an update to `count` values from `first` on, with Ĥ = −rate if there is a rate.
void apply_rate(const StageUpdate& update, std::size_t first, std::size_t count,
                const double* rate) {
  constexpr std::size_t piece = 2048;
  parallel_for((count + piece - 1) / piece, [&](std::size_t item, int /*worker*/) {
    const std::size_t done = item * piece, length = std::min(piece, count - done);
    if (rate == nullptr) {
      return update.apply(first + done, length, {});
    }
    std::array<double, piece + padding> h;
    map_into(h.data(), length, std::negate(), rate + done);
    update.apply(first + done, length, h.data());
  });
}

/// Copies a contiguous array. Throws NotFinite if it is not.
void store_finite(const Array& array, double* out) {
  const StageUpdate copy({.terms = {{{1, array.data()}}}, .term_count = 1}, out);
  apply_rate(copy, 0, array.size(), nullptr);
  if (!copy.is_finite()) {
    throw NotFinite();
  }
}

}  // namespace

FieldSystem::FieldSystem(const FieldScheme& scheme, const Method& method, const Domain& domain,
                         const Demands& demands)
    : GridArrays(method, domain),
      scheme_(scheme),
      demands_(demands),
      traits_(scheme.field_traits(grid_.dimension())),
      rate_modifiers_(modifiers_with(&ModifierTraits::changes_rate, method)),
      recycling_{Array::recycle_memory(), scheme.recycle_memory()} {
  shape = tiles.shape;
  const double t = method.setup.start_time;
  tiles.range = range_of_slopes(initial(On(*this, t, {})).data(), t);
  start_ = scheme.blame([&] { return scheme.start(On(*this, t, {})).copy(); });
  unknowns_ = start_.box();
  if (!is_same_box(unknowns_, grid_.box()) || values_of(start_, t).data() != start_.data()) {
    const std::size_t points = grid_.box().size();
    shape.components += static_cast<int>((start_.size() + points - 1) / points);
    demands_.require_met(method, grid_, {.modifiers = true});
  }
}

Array FieldSystem::checked(const Array& result, const Box& box, const char* name) const {
  try {
    return result.cropped(box).contiguous();
  } catch (const std::logic_error& error) {
    throw PluginError(scheme_.plugin_name() + ": the result of " + name + "(): " + error.what());
  }
}

Array FieldSystem::unknowns_in(const double* state) const {
  return Array::borrowed(unknowns_, const_cast<double*>(state) + first_unknown());
}

Array FieldSystem::phi_in(const double* state) const {
  return Array::borrowed(grid_.box(), const_cast<double*>(state));
}

Array FieldSystem::values_of(const Array& u, const StageTime& stage) {
  return checked(scheme_.blame([&] { return scheme_.values(u, On(*this, stage, {})); }),
                 grid_.box(), "values");
}

void FieldSystem::initialise(double* state) {
  start_.copy_to(state + first_unknown());
  if (has_own_unknowns()) {
    values_of(start_, method_.setup.start_time).copy_to(state);
  }
  start_ = {};
  const auto is_finite = [](double value) { return std::isfinite(value); };
  if (!std::all_of(state, state + shape.size(), is_finite)) {
    throw PluginError(scheme_.plugin_name() + ": its first unknowns or values are not finite");
  }
}

void FieldSystem::measure(double* state, double t) { range = range_of_slopes(state, t); }

void FieldSystem::modify(const Array& rate, const On& on, const StageUpdate& update) {
  for_each_batch(on, [&](const ProblemBatch& batch, std::size_t offset) {
    Field h = batch.map(std::negate(), rate.data() + offset);
    modify_rates(rate_modifiers_, batch, h, {});
    update.apply(offset, batch.points.count, h);
  });
}

void FieldSystem::evaluate(double* input, const StageTime& stage, const StageUpdate& update) {
  if (input == nullptr) {
    return apply_rate(update, first_unknown(), unknowns_.size(), nullptr);
  }
  if (step_ == nullptr) {
    throw std::logic_error("the rate of a whole-field scheme is known only within a step");
  }
  const Array u = unknowns_in(input);
  if (!has_own_unknowns()) {
    tiles.pin_stage(input, stage);
  }
  const bool needs_phi = method_.traits.uses_phi || method_.hamiltonian.needs().first_order;
  const On on(*this, stage, !has_own_unknowns() ? u : (needs_phi ? values_of(u, stage) : Array()));

  const int before = second_order_calls;
  Array rate = checked(scheme_.blame([&] { return scheme_.rate(u, on); }), unknowns_, "rate");
  if (step_->adds_second_order && second_order_calls == before) {
    rate = rate + second_order(u, stage);
    step_->has_added_second_order = true;
  }
  step_->second_order_calls_in_stages += second_order_calls - before;

  if (step_->modifies_stages) {
    return modify(rate, on, update);
  }
  apply_rate(update, first_unknown(), unknowns_.size(), rate.data());
}

Array FieldSystem::integrate(const Array& u, double t, double dt) {
  if (step_ == nullptr || step_->is_integrating) {
    throw std::logic_error("it calls the integrator outside step()");
  }
  if (!(abs(dt) > 0 && abs(dt) < infinity)) {
    throw std::logic_error("it asks the integrator for a step that is 0 or not finite");
  }
  Step& step = *step_;
  used.integrator = true;
  const Array from = u.cropped(unknowns_).contiguous();
  const bool is_whole = t == step.t && dt == step.dt && are_equal(from, unknowns_in(step.start));
  const State start(step.L);
  from.copy_to(start.values() + first_unknown());
  step.L.begin_substep(start, t, dt);
  step.is_integrating = true;
  try {
    const State end = Semidiscretisation::step(method_.integrator, step.L, start, t, dt);
    step.is_integrating = false;
    Array result = unknowns_in(end.values()).copy();
    // The scheme may write to what it is given.
    step.whole = is_whole && step.modifies_stages ? result.copy() : Array();
    return result;
  } catch (const NotFinite&) {
    step.is_finite = false;
    throw;
  }
}

Array FieldSystem::schemes_step(Step& step) {
  const On on(*this, step.t, phi_in(step.start));
  second_order_calls = 0;
  step_ = &step;
  try {
    const Array next =
        scheme_.blame([&] { return scheme_.step(unknowns_in(step.start), step.dt, on); });
    step_ = nullptr;
    return checked(next, unknowns_, "step");
  } catch (...) {
    step_ = nullptr;
    // On its way through the scheme, the exception may have become another.
    if (!step.is_finite) {
      throw NotFinite();
    }
    throw;
  }
}

/// G and the modifiers must each act once. They act in the integrator's stages, unless the step
/// turns out to take G itself, or to be more than the integrator's; it is then taken again.
Array FieldSystem::modified_step(States& L, const double* start, double t, double dt) {
  const bool has_modifiers = !rate_modifiers_.empty();
  const bool adds = method_.setup.diffusivity > 0 && !has_own_unknowns() && !traits_.is_implicit;
  Step step{L, start, t, dt, has_modifiers, adds};
  const int stages = L.stages();
  Array next = schemes_step(step);

  const bool is_modified = has_modifiers && !step.whole.is_empty() && are_equal(next, step.whole);
  const bool takes_second_order = second_order_calls > step.second_order_calls_in_stages;
  if ((has_modifiers && !is_modified && L.stages() > stages) ||
      (takes_second_order && step.has_added_second_order)) {
    Step again{L, start, t, dt, is_modified, adds && !takes_second_order};
    next = schemes_step(again);
  }
  if (!has_modifiers || is_modified) {
    return next;
  }
  Array modified(unknowns_);
  const Combination euler{.terms = {{{1, start}}}, .term_count = 1, .rate_weight = dt};
  modify((next - phi_in(start)) / dt, On(*this, t, phi_in(start)),
         StageUpdate(euler, modified.data()));
  return modified;
}

void FieldSystem::examine_step(States& L) {
  demands_.require_met(method_, grid_,
                       {.reconstructor = !used.reconstructor,
                        .hamiltonian = !used.hamiltonian,
                        .integrator = !used.integrator,
                        .second_order = second_order_calls == 0 && !traits_.is_implicit});
  const auto is_periodic = [](const BoundaryCondition* face) { return face->traits().is_periodic; };
  if (!has_read_boundaries && !std::ranges::all_of(method_.boundaries(), is_periodic)) {
    // It may impose them in a way of its own, so this is no error.
    L.doubts.push_back({"boundary", scheme_.plugin_name() +
                                        " never asks for ghost values, so it may ignore the "
                                        "boundary conditions; read φ through padded()"});
  }
  has_examined_step_ = true;
}

State FieldSystem::step(const Integrator& /*integrator*/, System& L, const State& u, double t,
                        double dt) {
  auto& states = static_cast<States&>(L);
  tiles.range = range;
  const Array next = modified_step(states, u.values(), t, dt);
  if (states.stages() == 0) {
    states.count_stage();
  }
  if (!has_examined_step_) {
    examine_step(states);
  }

  State result(L);
  store_finite(next, result.values() + first_unknown());
  if (has_own_unknowns()) {
    store_finite(values_of(next, t + dt), result.values());
  }
  tiles.pin(result.values(), t + dt);
  measure(result.values(), t + dt);
  return result;
}

double FieldSystem::step_rate(const double* state, double t) {
  tiles.range = range;
  const PerAxis<double> speeds = scheme_.blame(
      [&] { return scheme_.max_speed(unknowns_in(state), On(*this, t, phi_in(state))); });
  if (!std::ranges::all_of(speeds, [](double speed) { return speed >= 0; })) {
    throw PluginError(scheme_.plugin_name() + ": its largest speed is negative or not a number");
  }
  return tiles.advective_rate(speeds) + (traits_.is_implicit ? 0 : tiles.diffusive_rate(state, t));
}

FieldSystem::Stretch FieldSystem::stretch_of(int component, std::size_t first,
                                             std::size_t count) const {
  if (component == 0) {
    return {first, count};
  }
  const std::size_t before = (component - 1) * grid_.box().size() + first;
  return {first_unknown() + before,
          std::min(count, unknowns_.size() - std::min(before, unknowns_.size()))};
}

void FieldSystem::read(Quantity quantity, const double* state, double t, std::size_t first,
                       std::span<double> out) {
  if (quantity.source != Quantity::Source::state) {
    return tiles.read(quantity, state, t, first, out);
  }
  const auto [offset, count] = stretch_of(quantity.index, first, out.size());
  std::fill(std::copy_n(state + offset, count, out.begin()), out.end(), 0);
}

void FieldSystem::write(int component, double* state, std::size_t first,
                        std::span<const double> values) {
  const auto [offset, count] = stretch_of(component, first, values.size());
  std::copy_n(values.begin(), count, state + offset);
}

}  // namespace hjlab::whole_field

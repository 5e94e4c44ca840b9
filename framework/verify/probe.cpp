#include "verify/probe.hpp"

#include <fmt/format.h>

namespace hjlab::check {

Probe::Probe(const PluginChoice& choice, std::optional<std::array<double, 2>> times)
    : problem(choice.make<Problem>()),
      setup(problem->blame([&] { return problem->setup(); })),
      traits(problem->blame([&] { return problem->traits(); })) {
  if (times) {
    setup.start_time = times->front();
    setup.end_time = times->back();
  }
  if (dimension() < 1 || dimension() > max_dimension) {
    throw InputError(fmt::format("it has {} axes; 1 to 6 are possible", dimension()));
  }
  for (int axis = 0; axis < dimension(); ++axis) {
    if (!(length(axis) > 0 && length(axis) < infinity) || setup.axes[axis].resolution < 1) {
      throw InputError(fmt::format("axis {} is empty, or has no intervals", axis + 1));
    }
  }
  if (!(setup.end_time >= setup.start_time && setup.end_time < infinity)) {
    throw InputError("its end time is before its start, or not finite");
  }
}

Probe::Probe(const Registry& registry, const char* hamiltonian, int dimension)
    : Probe({&registry.get(Kind::problem, "formula"),
             {{"domain", Ranges(dimension, {-1, 1})},
              {"hamiltonian", std::string(hamiltonian)},
              {"initial", std::string("0")}}}) {}

Position Probe::inside(Random& random) const {
  Position x{};
  for (int axis = 0; axis < dimension(); ++axis) {
    x[axis] = setup.axes[axis].lower + random.between(0.01, 0.99) * length(axis);
  }
  return x;
}

std::string Probe::place_text(const Sample& at) const {
  return fmt::format("x = {}, t = {:.5g}", text(at.x), at.t);
}

Fields Probe::fields(const Vector& vector) const {
  Fields result;
  for (int axis = 0; axis < dimension(); ++axis) {
    result[axis] = scratch.uniform(vector[axis]);
  }
  return result;
}

ProblemBatch Probe::batch(const Sample& at) const {
  Points points{dimension(), 1, at.t, 0, fields(at.x), scratch.uniform(at.phi)};
  for (int axis = 0; axis < dimension(); ++axis) {
    points.spacing = max(points.spacing, length(axis) / setup.axes[axis].resolution);
  }
  return {*problem, setup, scratch, points};
}

double Probe::value(const Sample& at,
                    const std::function<void(const Points&, double*)>& evaluate) const {
  const Scratch::Scope scope(scratch);
  double* out = scratch.take();
  problem->blame([&] { evaluate(batch(at).points, out); });
  return *out;
}

double Probe::initial(const Sample& at) const {
  return value({at.x}, [&](const Points& x, double* out) { problem->evaluate_initial(x, out); });
}

double Probe::initial_slope(const Sample& at, int axis) const {
  return value(
      {at.x}, [&](const Points& x, double* out) { problem->evaluate_initial_slope(x, axis, out); });
}

double Probe::boundary(const Sample& at) const {
  return value(at, [&](const Points& x, double* out) { problem->evaluate_boundary(x, out); });
}

double Probe::exact(const Sample& at) const {
  return value(at, [&](const Points& x, double* out) { problem->evaluate_exact(x, out); });
}

double Probe::H(const Sample& at) const {
  const Scratch::Scope scope(scratch);
  return batch(at).H(fields(at.p))[0];
}

double Probe::speed(const Sample& at, int axis) const {
  const Scratch::Scope scope(scratch);
  return batch(at).speed(fields(at.p), axis)[0];
}

std::array<double, 2> Probe::speed_bounds(const Sample& at, const Vector& upper, int axis) const {
  const Scratch::Scope scope(scratch);
  const SpeedBounds bounds = batch(at).speed_bounds({fields(at.p), fields(upper)}, axis);
  return {bounds.lower[0], bounds.upper[0]};
}

double Probe::largest_speed(Sample at, double reach, int axis) const {
  Vector highest{};
  highest.fill(reach);
  at.p.fill(-reach);
  const auto [lower, upper] = speed_bounds(at, highest, axis);
  return max(upper, -lower);
}

double Probe::change(const Sample& at, const Sample& direction) const {
  return value(at, [&](const Points& x, double* out) {
    problem->evaluate_hamiltonian_change(
        x, fields(at.p), {fields(direction.x), scratch.uniform(direction.phi), fields(direction.p)},
        out);
  });
}

double Probe::G(const Sample& at, const Hessian& hessian) const {
  return value(at, [&](const Points& x, double* out) {
    HessianFields second;
    for (int k = 0; k < hessian_size; ++k) {
      second[k] = scratch.uniform(hessian[k]);
    }
    problem->evaluate_second_order(x, fields(at.p), second, out);
  });
}

}  // namespace hjlab::check

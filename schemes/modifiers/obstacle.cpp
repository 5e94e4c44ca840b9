// Bounds on φ after each step, as in the reach-avoid problem of Fisac, Chen, Tomlin and Sastry
// (2015).
#include <optional>

#include "hjlab/field_formula.hpp"
#include "hjlab/finite.hpp"
#include "hjlab/modifier.hpp"

using namespace hjlab;

/// With the side −1, φ = max(φ, −formula). With 1, φ = min(φ, formula).
struct Bound : Modifier {
  double side;
  std::string text;
  bool in_stages;
  std::optional<FieldFormula> formula;

  explicit Bound(int which) : side(which), in_stages(which < 0) {}

  void declare(Parameters& parameters) override {
    parameters.add("formula", text, "In x and t; negative inside").required();
    parameters.add("in_stages", in_stages,
                   "Also stop φ at the bound within a step, so that a thin one cannot leak");
  }
  void bind(const Setup& setup, Geometry /*geometry*/) override { formula.emplace(text, setup); }
  ModifierTraits traits() const override {
    return {.changes_rate = in_stages,
            .constrains = true,
            .moves = formula && formula->uses_t(),
            .is_obstacle = side < 0};
  }

  Field modify_rate(const ProblemBatch& batch, Field h) const override {
    return modify_derivative_rate(batch, h, h);
  }
  Field modify_derivative_rate(const ProblemBatch& batch, Field rate, Field h) const override {
    double* value = batch.scratch.take();
    formula->evaluate(batch.points, value);
    const auto stopped = [this](Real own, Real of_phi, Real phi, Real limit) {
      return select(side * phi >= limit && side * of_phi < 0, 0, own);
    };
    return batch.map(stopped, rate, h, batch.points.phi, value);
  }

  void constrain(const StepEnd& batch) const override {
    const Points& points = batch.points;
    double* value = batch.scratch.take();
    formula->evaluate(points, value);
    require_finite(("the " + plugin_name()).c_str(), points, value);
    const auto bounded = [this](Real phi, Real limit, Real own, Real theirs) {
      return select(side * phi > limit, side * theirs, own);
    };
    double* slope = batch.scratch.take();
    for (int axis = 0; axis < points.dimension; ++axis) {
      if (double* own = batch.gradient[axis]) {
        formula->evaluate_slope(points, axis, slope);
        map_into(own, points.count, bounded, batch.phi, value, own, slope);
      }
    }
    map_into(batch.phi, points.count, bounded, batch.phi, value, batch.phi, value);
  }

  void data_range(const ProblemBatch& batch, double until, double* lower,
                  double* upper) const override {
    formula->evaluate_range(batch.points, until, side > 0 ? lower : upper,
                            side > 0 ? upper : lower);
    for (double* bound : {lower, upper}) {
      map_into(
          bound, batch.points.count, [this](Real value) { return side * value; }, bound);
    }
  }
};

HJLAB_PLUGIN(catalog) {
  catalog.add<Bound, -1>("obstacle", "After each step φ = max(φ, −formula)");
  catalog.add<Bound, 1>("target", "After each step φ = min(φ, formula)");
}

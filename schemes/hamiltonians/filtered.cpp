// A filtered scheme, after Froese and Oberman (2013): the high-order Ĥ where it is within a
// tolerance of the first-order one, and that one elsewhere. The tolerance falls as √h, so a run
// differs from the first-order scheme by a term that vanishes with h, while smooth data, on which
// the two differ by O(h), pass unchanged once the grid resolves them.
#include "hjlab/numerical_hamiltonian.hpp"

using namespace hjlab;

struct Filtered : GridHamiltonian {
  double relative_threshold = 0.5;
  double threshold = 0;
  std::string dissipation = "local";

  void declare(Parameters& parameters) override {
    parameters
        .add("threshold", threshold,
             "Above 0, the tolerance is threshold·√h, in the units of H, and not the relative one")
        .at_least(0);
    parameters
        .add("dissipation", dissipation,
             "α as in local-lax-friedrichs (local) or as in lax-friedrichs (global)")
        .one_of({"local", "global"});
    parameters
        .add("relative_threshold", relative_threshold,
             "c in the tolerance c Σ α·(the grid's range of p)/√N, which is free of units. Raise "
             "it for fine smooth features on a coarse grid")
        .positive();
  }

  bool is_global() const { return dissipation == "global"; }
  Needs needs() const override {
    return {.global_speed = is_global(), .first_order = true, .mean = false};
  }

  Field evaluate(const Batch& batch) const override {
    return compare(batch, [](Mask is_filtered, Real high, Real low) {
      return select(is_filtered, low, high);
    });
  }

  std::vector<Published> published() const override { return {{"filtered", true}}; }
  Field publish(const Batch& batch, int /*which*/) const override {
    return compare(batch, [](Mask is_filtered, Real /*high*/, Real /*low*/) {
      return select(is_filtered, 1, 0);
    });
  }

  /// The field `choose(whether the two differ by more than the tolerance, high, low)`.
  template <class Choose>
  Field compare(const Batch& batch, Choose choose) const {
    const Batch::Alpha alpha = is_global() ? Batch::Alpha::global : Batch::Alpha::local;
    const auto [high, high_alpha] = batch.lax_friedrichs(batch.gradient, alpha);
    const auto [low, low_alpha] = batch.lax_friedrichs(batch.first_order, alpha);
    const Field tolerance = threshold > 0
                                ? batch.scratch.uniform(threshold * sqrt(batch.points.spacing))
                                : relative_tolerance(batch, high_alpha, low_alpha);
    return batch.map([=](Real a, Real b, Real most) { return choose(abs(a - b) > most, a, b); },
                     high, low, tolerance);
  }

  Field relative_tolerance(const Batch& batch, const Fields& high, const Fields& low) const {
    Field sum;
    bool is_plane = true;
    for (int axis = 0; axis < batch.dimension(); ++axis) {
      const double least = batch.global_box.lower[axis][0], most = batch.global_box.upper[axis][0];
      const double length = batch.setup.axes[axis].upper - batch.setup.axes[axis].lower;
      const double slope = relative_threshold * (most - least) * sqrt(batch.spacing[axis] / length);
      sum = batch.map([slope](Real rest, Real a, Real b) { return rest + slope * max(a, b); }, sum,
                      high[axis], low[axis]);
      is_plane = is_plane && most - least <= 1e-9 * abs(most);
    }
    // The range is one stage old, so a run that starts from a plane has no scale yet.
    return is_plane ? batch.scratch.uniform(infinity) : sum;
  }
};

HJLAB_PLUGIN(catalog) {
  catalog.add<Filtered>("filtered", "Lax–Friedrichs, kept within O(√h) of the first-order scheme");
}

// Trial: a small run with the examined plugin in its place.
#pragma once

#include "hjlab/run.hpp"
#include "verify/examination.hpp"

namespace hjlab::check {

struct Outcome {
  Numbers phi;
  /// Against the exact solution, if the trial asks for them.
  double l1 = 0;
  double linf = 0;
  double spacing = 0;
  kernel::Clock clock = {};
  double seconds = 0;
  /// The plugins' own.
  std::vector<RunWarning> warnings = {};
};

/// In the L1 norm, or 0 where an error is 0.
double order_between(const Outcome& coarse, const Outcome& fine);

struct Trial {
  /// What it does not name takes its default.
  kernel::Recipe recipe;
  bool measures_errors = true;
  /// The last axis has this share of the intervals.
  double aspect = 1;

  /// On a problem's own box and up to its own end.
  static Trial of(const Registry& registry, const PluginChoice& problem);
  static Trial of(const Registry& registry, const Named& problem);
  /// On the cells of [0, 1] or [0, 1]². `solution`, in x, y and t, gives the initial data and the
  /// boundary value.
  static Trial of_formula(const Registry& registry, const std::string& hamiltonian,
                          const std::string& solution, double end, int dimension = 1);

  /// With this plugin in the place for its kind. A boundary takes all faces.
  Trial with(const PluginChoice& plugin) const;
  Trial with(Kind kind, const Named& plugin) const;
  /// With steps so short that the third-order default integrator keeps up with this order.
  Trial for_order(int order) const;
  /// On triangles with edges of this length.
  Trial on_mesh(double size, const PluginChoice& source = {}) const;

  /// With this many intervals along each axis, or refinements of the mesh. Throws NotApplicable if
  /// the run is refused, and std::runtime_error if it fails.
  Outcome run(int resolution) const;
  double error(int intervals) const { return run(intervals).linf; }
  /// In the maximum norm, from this many intervals to twice as many.
  double order(int intervals) const { return std::log2(error(intervals) / error(2 * intervals)); }
};

/// Calls `work`, which makes runs. If a discretisation refuses one, even while it is running, it
/// throws NotApplicable.
template <class Work>
auto unless_refused(Work work) {
  try {
    return work();
  } catch (const std::runtime_error& failure) {
    if (const auto reason = kernel::refusal_in(failure)) {
      throw NotApplicable(*reason);
    }
    throw;
  }
}

/// max |a − b|, or infinity if that is not a number.
double largest_difference(const Numbers& a, const Numbers& b);

}  // namespace hjlab::check

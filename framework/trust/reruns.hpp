// Reruns: a run's problem, solved again up to its present time on other grids and boxes.
#pragma once

#include <map>

#include "faces.hpp"

namespace hjlab::trust {

using Intervals = std::vector<std::int64_t>;

/// The run's recipe up to its present time, for a spacing that is `factor` times its own.
kernel::Recipe recipe_again(const kernel::Run& run, double factor);

/// Solves on the ranks of `run`, or on rank 0 alone if they cannot share it, and hands the finished
/// run to `use` there. Returns why it failed, or nothing.
std::optional<std::string> solve_again(const kernel::Run& run, const kernel::Recipe& recipe,
                                       const std::function<void(kernel::Run&)>& use);

/// Whether a run with `factor` times the spacing is brief enough to be made without being asked
/// for. `weight` is the cost of a point and stage, against that of the default scheme on a grid.
bool is_affordable(const kernel::Run& run, const Options& options, double factor,
                   double weight = 1);

/// Each member gives φ within the run's box, on every rank, or nothing if the rerun fails.
class Reruns {
 public:
  explicit Reruns(const Evidence& evidence) : evidence_(evidence) {}

  /// With the run's own scheme. It is solved only once, and not at all on the run's own grid.
  const Samples* plain(const Intervals& intervals);
  /// With a scheme that converges to the viscosity solution, whatever H is.
  std::optional<Samples> filtered(const Intervals& intervals);
  /// With a quarter of the box added beyond each of these faces.
  std::optional<Samples> enlarged(const Intervals& intervals, const std::vector<Face>& faces);

  /// Why the last one that failed did.
  const std::string& failure() const { return failure_; }

 private:
  kernel::Recipe recipe(const Intervals& intervals) const;
  /// Adds what the grid would miss of φ₀ to `phi`. Returns whether there was any.
  bool keep_seeds(Samples& phi) const;
  /// The recipe, with a φ₀ that is fit for the grid.
  kernel::Recipe with_start(kernel::Recipe recipe, const Grid& grid) const;
  std::optional<Samples> solve(kernel::Recipe recipe, const Grid& grid, const Grid& within);

  const Evidence& evidence_;
  std::map<Intervals, std::optional<Samples>> plain_;
  std::string failure_;
};

}  // namespace hjlab::trust

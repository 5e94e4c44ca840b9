#include "study/safeguards/doubtful_settings.hpp"

#include <algorithm>
#include <numeric>

#include "hjlab/numerical_hamiltonian.hpp"
#include "hjlab/text.hpp"

namespace hjlab {
namespace {

bool has_reference_no_finer(const Case& run) {
  const Manifest& manifest = run.part.manifest();
  if (!manifest.reference || manifest.mesh) {
    return false;
  }
  const auto& fine = manifest.reference->resolution;
  const auto& own = run.record.resolution;
  return fine == own || !std::ranges::equal(fine, own, std::greater_equal());
}

/// A formula with no `boundary_value` takes it from `exact`.
bool imposes_lapsed_solution(const Case& run) {
  const Manifest& manifest = run.part.manifest();
  const Method& method = run.scheme.method;
  return manifest.problem.entry->name == "formula" && method.traits.has_exact &&
         method.setup.exact_until < manifest.end && !run.part.gives_boundary_value() &&
         run.part.reads_boundary_value();
}

/// On a mesh, `outflow` mirrors φ where characteristics would enter. For a front, which can move
/// both ways across a wall, that is right only if its speed is the same in every direction.
bool mirrors_an_oblique_front(const Case& run) {
  const Method& method = run.scheme.method;
  const auto is_outflow = [](const auto* face) { return face->plugin_name() == "outflow"; };
  if (!run.part.manifest().mesh || method.setup.shape == Shape::radial ||
      std::ranges::none_of(method.boundaries(), is_outflow)) {
    return false;
  }
  Scratch scratch;
  ProblemBatch middle{method.problem,
                      method.setup,
                      scratch,
                      {.dimension = 2, .count = 1, .t = method.setup.start_time, .spacing = 1}};
  for (const int axis : {0, 1}) {
    const Axis& range = method.setup.axes[axis];
    middle.points.x[axis] = scratch.uniform(std::midpoint(range.lower, range.upper));
  }
  const auto direction = [&](int axis, double slope) {
    Fields p;
    p[axis] = scratch.uniform(slope);
    return sign(middle.speed(p, axis)[0]);
  };
  constexpr double tiny = 1e-100;
  return direction(0, tiny) * direction(0, -tiny) < 0 ||
         direction(1, tiny) * direction(1, -tiny) < 0;
}

}  // namespace

std::vector<RunWarning> doubts_before_running(const Case& run) {
  std::vector<RunWarning> warnings;
  if (has_reference_no_finer(run)) {
    warnings.push_back({"coarse-reference",
                        "the reference run is no finer than this one, so the errors are not this "
                        "run's; raise errors.reference"});
  }
  if (imposes_lapsed_solution(run)) {
    warnings.push_back({"boundary-value",
                        "the boundary takes its values from `exact`, which holds only until t = " +
                            rounded_text(run.scheme.method.setup.exact_until) +
                            "; give boundary_value"});
  }
  if (mirrors_an_oblique_front(run)) {
    warnings.push_back({"oblique-front",
                        "H depends on the direction of ∇φ, and on a mesh a front can then run too "
                        "fast along an outflow wall; keep fronts away from it, or use a grid"});
  }
  return warnings;
}

}  // namespace hjlab

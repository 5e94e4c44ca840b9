#include "study/safeguards/doubtful_settings.hpp"

#include <algorithm>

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
  const auto is_given = [](const auto& parameter) {
    return parameter.first == "boundary_value" && parameter.second != Value(std::string());
  };
  return manifest.problem.entry->name == "formula" && method.traits.has_exact &&
         method.setup.exact_until < manifest.end &&
         std::ranges::none_of(manifest.problem.parameters, is_given) &&
         std::ranges::any_of(method.boundaries(),
                             [](const auto* face) { return face->traits().takes_value; });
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
  return warnings;
}

}  // namespace hjlab

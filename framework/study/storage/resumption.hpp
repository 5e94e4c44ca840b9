// Whether a stored study may be resumed, and which of its runs no longer count.
#pragma once

#include <vector>

#include "study/run/listener.hpp"
#include "study/run/plan.hpp"

namespace hjlab {

struct ManifestReader;

struct ResumeFacts {
  const Plan& plan;
  const ManifestReader* reader = nullptr;
  /// The last attempt crashed, so the user may have mended any plugin.
  bool has_crashed = false;
  bool has_work_left = true;
};

/// For each run, whether a plugin that computed it has been mended since. Throws InputError if
/// anything else has changed that could change the results.
std::vector<bool> stale_runs(const StudyRecord& stored, const StudyRecord& study,
                             const ResumeFacts& facts, Listener& listener);

}  // namespace hjlab

// What a report needs of a stored study's manifest.
#pragma once

#include "hjlab/records.hpp"

namespace hjlab::reports {

struct ManifestFacts {
  std::string description;
  bool on_triangles = false;
  double end = 0;
  double kink_margin = 0;
  /// Equal for two studies whose errors may be compared.
  std::string equation;
  /// Each scheme's label, and its parts with their parameters.
  TextPairs schemes;
  /// The label of the first scheme with the customary reconstructor, weno5-jp, if there is one.
  std::string baseline;
};

ManifestFacts manifest_facts(const StudyRecord& study);

}  // namespace hjlab::reports

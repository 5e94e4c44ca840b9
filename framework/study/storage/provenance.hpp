#pragma once

#include "hjlab/records.hpp"
#include "study/run/plan.hpp"

namespace hjlab {

/// The version, commit, compiler and vector width of this build.
Provenance build_provenance();

/// The same, with the threads, the ranks, and the hashes of a study's plugins and input files.
Provenance study_provenance(const Plan& plan, int ranks);

/// The plugins of a study that one of its runs uses.
std::vector<PluginRecord> plugins_of(const Provenance& study, const Case& run);

}  // namespace hjlab

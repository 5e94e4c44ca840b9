// What differs between a stored study and the one that is about to run.
#pragma once

#include "hjlab/records.hpp"
#include "study/manifest/manifest.hpp"

namespace hjlab {

/// The first key whose value differs, with both values, or nothing. `reader`, if given, first fills
/// in the keys that an older version did not have. How often checkpoints are saved does not count.
std::string manifest_change(const std::string& stored, const std::string& now,
                            const ManifestReader* reader = nullptr);

/// The plugins and input files of `now` whose contents are not those that `stored` had.
std::vector<PluginRecord> changed_files(const Provenance& stored, const Provenance& now);

}  // namespace hjlab

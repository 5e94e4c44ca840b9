#pragma once

#include "hjlab/output.hpp"
#include "study/storage/ledger.hpp"

namespace hjlab {

/// Calls output.summarise(), and enters its files in the ledger. If it might write over a file of
/// the user's, it works in a new folder, from which its files are then moved. Throws InputError if
/// one of them has no room.
Words guarded_summary(Output& output, std::span<const StudyRecord> studies,
                      const std::string& folder, Ledger& ledger);

}  // namespace hjlab

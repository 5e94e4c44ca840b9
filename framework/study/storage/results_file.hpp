// results.json
#pragma once

#include <string>

#include "hjlab/records.hpp"

namespace hjlab {

inline constexpr int results_format = 1;

std::string results_text(const StudyRecord& study);
/// Throws InputError, with the path and the cause. The record's folder is the file's.
StudyRecord read_results(const std::string& path);

/// One study for each case, with its own name, problem and manifest; the study itself if it has
/// none.
std::vector<StudyRecord> split_cases(const StudyRecord& study);

/// One run alone, for checkpoints and for messages between ranks.
std::string run_text(const RunRecord& run);
RunRecord parse_run(const std::string& text);

}  // namespace hjlab

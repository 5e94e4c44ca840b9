// A study may start from a result of the study before it, in the same folder. That file is about to
// be moved or replaced, so the study reads a copy, FOLDER/inputs.d/CHECKSUM/PATH, which stays.
#pragma once

#include <set>
#include <string>

namespace hjlab {

/// The filled-in manifest with such inputs replaced by copies. To resume, it names the copies that
/// the study began with.
std::string with_input_copies(const std::string& manifest, const std::string& folder, bool resume);

/// The files in `folder` that a filled-in manifest names, relative to it.
std::set<std::string> inputs_in(const std::string& manifest, const std::string& folder);

/// The file that an input is a copy of, or nothing. Both names are relative to the folder.
std::string original_of(const std::string& input);

}  // namespace hjlab

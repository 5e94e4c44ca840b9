#pragma once

#include <string>

namespace hjlab {

/// Waits until a file, and its name in its folder, would outlast a power cut. Call it before
/// removing what the file replaces. It throws the system's reason.
void flush_to_disk(const std::string& path);

}  // namespace hjlab

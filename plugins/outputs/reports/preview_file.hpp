// A preview on disk.
#pragma once

#include "preview.hpp"

namespace hjlab::reports {

void save_preview(const Preview& preview, const std::string& path);
/// Throws, with the cause, unless `file` is a sound preview inside `folder`.
Preview load_preview(const std::string& folder, const std::string& file);

}  // namespace hjlab::reports

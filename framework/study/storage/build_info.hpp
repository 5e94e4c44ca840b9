// Defined in a file that the build writes.
#pragma once

namespace hjlab::build_info {

extern const char* const version;
extern const char* const commit;
extern const char* const compiler;

}  // namespace hjlab::build_info

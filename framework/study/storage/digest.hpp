// SHA-256, as 64 hexadecimal digits.
#pragma once

#include <cstddef>
#include <limits>
#include <string>
#include <string_view>

namespace hjlab {

std::string text_digest(std::string_view text);

/// Of at most `count` bytes from `first` on. Throws InputError, with the path and the cause,
/// or Interruption.
std::string file_digest(const std::string& path, std::size_t first = 0,
                        std::size_t count = std::numeric_limits<std::size_t>::max());

}  // namespace hjlab

#pragma once

#include <algorithm>
#include <string>
#include <string_view>

namespace hjlab {

/// RFC 4648, with padding. Pieces whose lengths are multiples of 3 can be encoded one by one.
inline std::string base64(std::string_view bytes) {
  constexpr std::string_view digits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  const auto byte = [&](std::size_t n) -> unsigned {
    return n < bytes.size() ? static_cast<unsigned char>(bytes[n]) : 0U;
  };
  std::string text((bytes.size() + 2) / 3 * 4, '=');
  char* next = text.data();
  for (std::size_t first = 0; first < bytes.size(); first += 3) {
    const unsigned group = byte(first) << 16U | byte(first + 1) << 8U | byte(first + 2);
    for (const unsigned shift : {18U, 12U, 6U, 0U}) {
      *next++ = digits[group >> shift & 63U];
    }
  }
  std::fill_n(text.rbegin(), (3 - bytes.size() % 3) % 3, '=');
  return text;
}

}  // namespace hjlab

// Text that is ready for each format. A plain string is escaped on the way in.
#pragma once

#include <algorithm>
#include <functional>
#include <string>
#include <string_view>

namespace hjlab::reports {

std::string escape_xml(std::string_view text);
/// Safe for pdflatex in any font encoding. A character that it cannot set becomes [U+XXXX].
std::string escape_tex(std::string_view text);

std::size_t character_count(std::string_view text);
/// At most `most` characters, with an ellipsis in place of the middle.
std::string shortened(const std::string& text, std::size_t most);

/// The same, but from where it differs, if another of the `items` would look alike.
template <class Items, class Name>
std::string shortened_among(const std::string& text, std::size_t most, const Items& items,
                            Name name) {
  std::size_t shared = 0;
  for (const auto& item : items) {
    const std::string& other = std::invoke(name, item);
    if (other != text && shortened(other, most) == shortened(text, most)) {
      shared = std::max<std::size_t>(shared, std::ranges::mismatch(text, other).in1 - text.begin());
    }
  }
  if (shared == 0) {
    return shortened(text, most);
  }
  std::size_t from = shared - std::min(shared, most / 4);
  while (from > 0 && (static_cast<unsigned char>(text[from]) & 0xC0U) == 0x80U) {
    --from;
  }
  return "…" + shortened(text.substr(from), most - 1);
}

struct Text {
  std::string html;
  std::string svg;
  std::string tex;

  Text() = default;
  Text(const std::string& plain);
  Text(const char* plain) : Text(std::string(plain)) {}
};

Text operator+(Text left, const Text& right);

/// An italic letter, with an optional subscript.
Text symbol(const std::string& letter, const std::string& subscript = "");
/// The symbol for a field or an axis: φ for "phi", φₓ for "phi_x", x₄ for "x4".
Text symbol_of(const std::string& name);
Text power_of_ten(int exponent);
/// To `digits` significant digits, with a true minus sign.
std::string rounded(double value, int digits = 4);

}  // namespace hjlab::reports

#include "authoring/integer_fractions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <charconv>

#include "authoring/diagnostics.hpp"
#include "hjlab/parameters.hpp"
#include "hjlab/text.hpp"
#include "study/manifest/json.hpp"

namespace hjlab {
namespace {

constexpr std::size_t max_source_bytes = std::size_t{64} << 20;

/// The length of the comment, string, name or number that `code` starts with; else 1.
std::size_t token_length(std::string_view code) {
  const auto through = [&](std::string_view close, std::size_t from) {
    return std::min(code.find(close, from), code.size() - close.size()) + close.size();
  };
  if (code.starts_with("//") || code.starts_with("/*")) {
    return through(code[1] == '/' ? "\n" : "*/", 2);
  }
  if (code.starts_with('"')) {
    return through("\"", 1);
  }
  const bool is_number = std::isdigit(static_cast<unsigned char>(code[0])) != 0 || code[0] == '.';
  std::size_t length = 0;
  for (char last = ' '; length < code.size(); last = code[length++]) {
    const char c = code[length];
    const bool is_exponent_sign = (c == '-' || c == '+') && (last == 'e' || last == 'E');
    if (std::isalnum(static_cast<unsigned char>(c)) == 0 && c != '_' &&
        !(is_number && (c == '.' || is_exponent_sign))) {
      break;
    }
  }
  return std::max<std::size_t>(length, 1);
}

std::vector<std::string_view> tokens_of(std::string_view code) {
  std::vector<std::string_view> tokens;
  while (!code.empty()) {
    const std::string_view token = code.substr(0, token_length(code));
    const bool is_comment = token.size() > 1 && token[0] == '/';
    if (!is_comment && std::isspace(static_cast<unsigned char>(token[0])) == 0) {
      tokens.push_back(token);
    }
    code.remove_prefix(token.size());
  }
  return tokens;
}

/// 0 if the token is not a whole number.
long whole_number(std::string_view token) {
  long value = 0;
  const char* end = token.data() + token.size();
  return std::from_chars(token.data(), end, value).ptr == end ? value : 0;
}

}  // namespace

std::string integer_fraction_warnings(const std::string& source) {
  // After anything else, as in v * 13 / 12, it is not the whole number that is divided.
  const Words before_term{"return", "=", "(", "{", ",", "+", "-", "?", ":", "<", ">"};
  const std::string code = read_file(source, max_source_bytes);
  const std::vector<std::string_view> tokens = tokens_of(code);
  std::string text;
  for (std::size_t i = 1; i + 2 < tokens.size(); ++i) {
    const long above = whole_number(tokens[i]);
    const long below = whole_number(tokens[i + 2]);
    if (tokens[i + 1] == "/" && below > 0 && above % below != 0 &&
        contains(before_term, tokens[i - 1])) {
      const std::string_view before(code.data(), tokens[i].data());
      text += warning_text(
          source, static_cast<int>(1 + std::count(before.begin(), before.end(), '\n')),
          static_cast<int>(before.size() - before.rfind('\n')),
          fmt::format("{0} / {1} is {2} in C++; write {0}.0 / {1}", above, below, above / below));
    }
  }
  return text;
}

}  // namespace hjlab

#include "authoring/diagnostics.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdio>
#include <fstream>
#include <optional>
#include <set>
#include <sstream>

#include "hjlab/parameters.hpp"

namespace hjlab {
namespace {

constexpr std::size_t nowhere = std::string::npos;

/// "FILE:LINE:COLUMN: TEXT"
struct Message {
  std::string file;
  int line = 0;
  int column = 0;
  std::string text;

  bool is_error() const { return text.starts_with("error:") || text.starts_with("fatal error:"); }
  bool is_warning() const { return text.starts_with("warning:"); }
  /// A step of the way from the author's code into a template.
  bool is_context() const {
    return text.starts_with("required from") || text.starts_with("note: in instantiation");
  }
};

std::optional<Message> parse(const std::string& line) {
  // Lines of source, which the compiler quotes, are indented.
  if (line.starts_with(' ') || line.starts_with("In file included")) {
    return std::nullopt;
  }
  for (std::size_t colon = 0; (colon = line.find(':', colon + 1)) != nowhere;) {
    Message message{.file = line.substr(0, colon), .text = ""};
    int length = 0;
    if (std::sscanf(&line[colon], ":%9d:%9d: %n", &message.line, &message.column, &length) == 2 &&
        length > 0) {
      message.text = line.substr(colon + length);
      return message;
    }
  }
  return std::nullopt;
}

Words lines_of(std::istream&& stream) {
  Words lines;
  for (std::string line; std::getline(stream, line);) {
    lines.push_back(line);
  }
  return lines;
}

/// Without the SDK's namespaces, and with dots for long quotes and template arguments.
std::string shortened(std::string text) {
  for (const std::string_view noise :
       {"hjlab::", "width2::", "width4::", "width8::", "__cxx11::"}) {
    for (std::size_t at = 0; (at = text.find(noise, at)) != nowhere;) {
      text.erase(at, noise.size());
    }
  }
  constexpr std::size_t longest_list = 30;
  std::vector<std::size_t> opened;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '<') {
      opened.push_back(at + 1);
    } else if (text[at] == '>' && !opened.empty()) {
      if (at - opened.back() > longest_list) {
        text.replace(opened.back(), at - opened.back(), "...");
        at = opened.back() + 3;
      }
      opened.pop_back();
    }
  }
  // GCC quotes a whole expression, with every operator and conversion spelled out.
  constexpr std::size_t longest_quote = 100;
  for (std::size_t open = 0, close = 0;
       (open = text.find('\'', open)) != nowhere && (close = text.find('\'', ++open)) != nowhere;) {
    if (close - open > longest_quote) {
      text.replace(open, close - open, "...");
    }
    open = text.find('\'', open) + 1;
  }
  return text;
}

/// The usual ways in which a formula for doubles fails on vectors, dual numbers and intervals.
std::string hint(const std::string& error, const std::string& code) {
  const auto says = [&](const char* word) { return error.find(word) != nowhere; };
  const auto wrote = [&](const char* word) { return code.find(word) != nowhere; };
  const bool is_about_numbers = says("Real") || says("Dual") || says("Interval");
  if (says("Mask") || says("Maybe")) {
    return wrote("std::") ? "write min, max and abs without std::"
                          : "a comparison is of several points at once; write "
                            "select(a < b, x, y) in place of `if` and `?:`";
  }
  if (says("lambda") && (wrote(".t") || wrote(".phi"))) {
    return "time and the solution are calls: at.t() and at.phi()";
  }
  if (is_about_numbers && wrote("^") && says("operand")) {
    return "write sqr(a) or pow(a, b) for a power";
  }
  if (says("no matching function") && wrote("std::")) {
    return "write sin, sqrt, abs, max and the like without std::";
  }
  if (is_about_numbers && (says("convert") || says("conversion"))) {
    return "a formula's numbers are not doubles; declare them Real in a scheme, and auto in a "
           "problem";
  }
  return "";
}

std::string excerpt(const Message& message, const std::string& code) {
  std::string text =
      fmt::format("{}:{}:{}: {}\n", message.file, message.line, message.column, message.text);
  if (!code.empty()) {
    const int indent = std::clamp(message.column - 1, 0, static_cast<int>(code.size()));
    text += fmt::format("{:5} | {}\n      | {:{}}^\n", message.line, code, "", indent);
  }
  return text;
}

std::string code_at(const Message& message) {
  const Words lines = lines_of(std::ifstream(message.file));
  const auto index = static_cast<std::size_t>(message.line - 1);
  std::string code = index < lines.size() ? lines[index] : "";
  std::erase(code, '\r');
  // Compilers count columns with a tab stop at every eighth.
  for (std::size_t tab = 0; (tab = code.find('\t')) != nowhere;) {
    code.replace(tab, 1, 8 - tab % 8, ' ');
  }
  return code;
}

/// The source, or a header that it includes by a path from its own folder.
bool is_authors(const Message& message, const std::string& source) {
  const std::string folder = source.substr(0, source.rfind('/') + 1);
  if (message.file.find("include/hjlab/") != nowhere) {
    return false;
  }
  return folder.empty() ? !message.file.starts_with('/') : message.file.starts_with(folder);
}

std::string error_text(Message error, const std::vector<Message>& all, const std::string& source) {
  error.text = "error:" + shortened(error.text.substr(error.text.find(':') + 1));
  std::string origin;
  if (!is_authors(error, source)) {
    origin = fmt::format("  found in {}:{}\n", error.file, error.line);
    const auto cause = std::find_if(all.begin(), all.end(), [&](const Message& message) {
      return message.is_context() && is_authors(message, source);
    });
    if (cause == all.end()) {
      return fmt::format("{}: {}\n{}", source, error.text, origin);
    }
    error = {cause->file, cause->line, cause->column, error.text};
  }
  const std::string code = code_at(error);
  const std::string advice = hint(error.text, code);
  return excerpt(error, code) + origin + (advice.empty() ? "" : "  hint: " + advice + "\n");
}

}  // namespace

std::string short_diagnostics(const std::string& messages, const std::string& source) {
  std::vector<Message> all;
  for (const std::string& line : lines_of(std::istringstream(messages))) {
    if (const std::optional<Message> message = parse(line)) {
      all.push_back(*message);
    }
  }
  std::string text;
  // A template warns once for each number type.
  std::set<std::pair<int, int>> warned;
  for (Message message : all) {
    if (message.is_error()) {
      return error_text(message, all, source);
    }
    if (message.is_warning() && is_authors(message, source) &&
        warned.emplace(message.line, message.column).second) {
      message.text = shortened(message.text);
      text += excerpt(message, code_at(message));
    }
  }
  return all.empty() || messages.find("error: ") != nowhere ? messages : text;
}

std::string warning_text(const std::string& source, int line, int column, const std::string& text) {
  const Message warning{source, line, column, "warning: " + text};
  return excerpt(warning, code_at(warning));
}

}  // namespace hjlab

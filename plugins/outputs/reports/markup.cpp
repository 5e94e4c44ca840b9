#include "markup.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <map>
#include <vector>

namespace hjlab::reports {
namespace {

struct Character {
  char32_t code;
  std::string_view bytes;
};

/// Broken UTF-8, and what XML forbids, become U+FFFD.
std::vector<Character> characters(std::string_view text) {
  std::vector<Character> found;
  while (!text.empty()) {
    const auto lead = static_cast<unsigned char>(text[0]);
    const auto ones = static_cast<std::size_t>(std::countl_one(lead));
    const std::size_t length = std::max<std::size_t>(ones, 1);
    bool is_whole = ones != 1 && ones <= 4 && length <= text.size();
    char32_t code = lead & (0x7FU >> ones);
    for (std::size_t i = 1; is_whole && i < length; ++i) {
      const auto byte = static_cast<unsigned char>(text[i]);
      is_whole = (byte & 0xC0U) == 0x80U;
      code = code << 6U | (byte & 0x3FU);
    }
    const bool is_allowed = code == '\n' || code == '\t' || (code >= ' ' && code < 0xD800) ||
                            (code >= 0xE000 && code < 0xFFFE) || (code > 0xFFFF && code < 0x110000);
    found.push_back(is_whole && is_allowed ? Character{code, text.substr(0, length)}
                                           : Character{0xFFFD, "\uFFFD"});
    text.remove_prefix(is_whole ? length : 1);
  }
  return found;
}

// clang-format off
const std::map<char32_t, std::string_view> tex_in_text{
    {'#', "\\#"}, {'%', "\\%"}, {'&', "\\&"}, {'_', "\\_"}, {'{', "\\{"}, {'}', "\\}"},
    {'[', "{[}"}, {']', "{]}"}, {'*', "{*}"}, {'`', "{`}"}, {'\n', " "}, {'\t', " "},
    {'"', "\\texttt{\\char34}"}, {'~', "\\textasciitilde{}"}, {'^', "\\textasciicircum{}"},
    {U'–', "--"}, {U'—', "---"}, {U'…', "\\dots{}"}, {U'‘', "`"}, {U'’', "'"}, {U'“', "``"},
    {U'”', "''"}};

const std::map<char32_t, std::string_view> tex_in_maths{
    {'$', "\\$"}, {'\\', "\\backslash"}, {'<', "<"}, {'>', ">"}, {'|', "|"}, {U'−', "-"},
    {U'×', "\\times"}, {U'±', "\\pm"}, {U'·', "\\cdot"}, {U'≤', "\\leq"}, {U'≥', "\\geq"},
    {U'≈', "\\approx"}, {U'≠', "\\neq"}, {U'→', "\\to"}, {U'∞', "\\infty"}, {U'∇', "\\nabla"},
    {U'∂', "\\partial"}, {U'†', "^\\dagger"}, {U'₀', "_0"}, {U'₁', "_1"}, {U'₂', "_2"},
    {U'√', "\\surd"}, {U'Ĥ', "\\hat{H}"}, {U'‖', "\\|"}, {U'°', "^\\circ"}, {U'∝', "\\propto"},
    {U'²', "^2"}, {U'³', "^3"}, {U'α', "\\alpha"}, {U'β', "\\beta"},
    {U'γ', "\\gamma"}, {U'δ', "\\delta"}, {U'ε', "\\varepsilon"}, {U'ζ', "\\zeta"},
    {U'η', "\\eta"}, {U'θ', "\\theta"}, {U'κ', "\\kappa"}, {U'λ', "\\lambda"}, {U'μ', "\\mu"},
    {U'ν', "\\nu"}, {U'ξ', "\\xi"}, {U'π', "\\pi"}, {U'ρ', "\\rho"}, {U'σ', "\\sigma"},
    {U'τ', "\\tau"}, {U'φ', "\\varphi"}, {U'χ', "\\chi"}, {U'ψ', "\\psi"}, {U'ω', "\\omega"},
    {U'Γ', "\\Gamma"}, {U'Δ', "\\Delta"}, {U'Σ', "\\Sigma"}, {U'Φ', "\\Phi"}, {U'Ω', "\\Omega"}};
// clang-format on

/// The accented letters that LaTeX's default font encoding has.
constexpr std::u32string_view accented =
    U"ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿĆćČčěğıŁłńŐőŒœřŚśşŠšůűźżŽž";

}  // namespace

std::string escape_xml(std::string_view text) {
  std::string escaped;
  for (const auto& [code, bytes] : characters(text)) {
    escaped += code == '&'   ? "&amp;"
               : code == '<' ? "&lt;"
               : code == '>' ? "&gt;"
               : code == '"' ? "&quot;"
                             : bytes;
  }
  return escaped;
}

std::string escape_tex(std::string_view text) {
  std::string escaped;
  for (const auto& [code, bytes] : characters(text)) {
    if (tex_in_text.contains(code)) {
      escaped += tex_in_text.at(code);
    } else if (tex_in_maths.contains(code)) {
      escaped += fmt::format("\\ensuremath{{{}}}", tex_in_maths.at(code));
    } else if (code < 0x7F || accented.find(code) != std::u32string_view::npos) {
      escaped.append(code == '-' && escaped.ends_with('-') ? "{}" : "").append(bytes);
    } else {
      escaped += fmt::format("{{[U+{:04X}]}}", static_cast<unsigned>(code));
    }
  }
  return escaped;
}

std::size_t character_count(std::string_view text) { return characters(text).size(); }

std::string shortened(const std::string& text, std::size_t most) {
  const std::vector<Character> all = characters(text);
  if (all.size() <= most) {
    return text;
  }
  std::string start;
  std::string end;
  for (std::size_t i = 0; i < (most - 1) / 2; ++i) {
    start += all[i].bytes;
    end.insert(0, all[all.size() - 1 - i].bytes);
  }
  return start + "…" + end;
}

Text::Text(const std::string& plain) : html(escape_xml(plain)), svg(html), tex(escape_tex(plain)) {}

Text operator+(Text left, const Text& right) {
  left.html += right.html;
  left.svg += right.svg;
  left.tex += right.tex;
  return left;
}

Text symbol(const std::string& letter, const std::string& subscript) {
  Text text;
  text.html = "<i>" + letter + "</i>";
  text.svg = "<tspan font-style=\"italic\">" + letter + "</tspan>";
  text.tex = "$" + escape_tex(letter);
  if (!subscript.empty()) {
    text.html += "<sub>" + subscript + "</sub>";
    // A zero-width space carries the step back up; baseline-shift is not widely supported.
    text.svg += "<tspan dy=\"4\" font-size=\"75%\">" + subscript +
                "</tspan><tspan dy=\"-4\">\u200B</tspan>";
    text.tex += "_{" + escape_tex(subscript) + "}";
  }
  text.tex += "$";
  return text;
}

Text symbol_of(const std::string& name) {
  if (name == "phi" || name == "phi_x") {
    return symbol("φ", name == "phi" ? "" : "x");
  }
  if (name == "x" || name == "y" || name == "z") {
    return symbol(name);
  }
  const bool is_axis = name.size() == 2 && name[0] == 'x' && name[1] >= '1' && name[1] <= '6';
  return is_axis ? symbol("x", name.substr(1)) : Text(name);
}

Text power_of_ten(int exponent) {
  Text text;
  text.html = "10<sup>" + rounded(exponent) + "</sup>";
  text.svg = "10<tspan dy=\"-5\" font-size=\"75%\">" + rounded(exponent) + "</tspan>";
  text.tex = fmt::format("$10^{{{}}}$", exponent);
  return text;
}

std::string rounded(double value, int digits) {
  const std::string text = fmt::format("{:.{}g}", value == 0 ? 0 : value, digits);
  return text[0] == '-' ? "−" + text.substr(1) : text;
}

}  // namespace hjlab::reports

#include "verify/report.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "hjlab/records.hpp"
#include "hjlab/text.hpp"
#include "study/manifest/manifest.hpp"

namespace hjlab::check {
namespace {

std::string json_string(const std::string& text) { return value_text(text); }

std::string json_list(const Words& items) {
  return std::string("[").append(join(items, ", ")).append("]");
}

/// On one line, so that the report has a line for each check.
std::string json_object(const TextPairs& members) {
  Words texts;
  for (const auto& [key, value] : members) {
    texts.push_back(json_string(key) + ": " + value);
  }
  return std::string("{").append(join(texts, ", ")).append("}");
}

constexpr int report_format = 1;

std::string word(Status status) {
  constexpr std::array words{"skip", "pass", "warn", "fail"};
  return words.at(static_cast<std::size_t>(status));
}

std::string verdict(const Examination& examination) {
  const auto names_with = [&](Status status) {
    Words names;
    for (const auto& [name, finding] : examination.findings) {
      if (finding.status == status) {
        names.push_back(name);
      }
    }
    return join(names, ", ");
  };
  switch (examination.status()) {
    case Status::fail:
      return "fails: " + names_with(Status::fail);
    case Status::warn:
      return "passes, with warnings: " + names_with(Status::warn);
    case Status::pass:
      return "passes";
    default:
      return "was not checked";
  }
}

}  // namespace

std::string report_text(const Examination& examination) {
  const Entry& entry = *examination.plugin.entry;
  std::string text = fmt::format("{} ({})\n", entry.name, kind_name(entry.kind));
  for (const auto& [name, finding] : examination.findings) {
    text += fmt::format("  {}  {:<20}  {}\n",
                        finding.status == Status::fail ? "FAIL" : word(finding.status), name,
                        finding.message);
  }
  return text + entry.name + " " + verdict(examination) + "\n";
}

std::string report_json(const std::vector<Examination>& examinations) {
  Status gravest = Status::skip;
  Words plugins;
  for (const Examination& examination : examinations) {
    Words checks;
    for (const auto& [name, finding] : examination.findings) {
      checks.push_back("\n    " + json_object({{"name", json_string(name)},
                                               {"status", json_string(word(finding.status))},
                                               {"message", json_string(finding.message)},
                                               {"figures", value_text(finding.figures)}}));
    }
    const Entry& entry = *examination.plugin.entry;
    plugins.push_back("\n  " + json_object({{"name", json_string(entry.name)},
                                            {"kind", json_string(kind_name(entry.kind))},
                                            {"library", json_string(entry.library)},
                                            {"status", json_string(word(examination.status()))},
                                            {"checks", json_list(checks)}}));
    gravest = std::max(gravest, examination.status());
  }
  return json_object({{"format", std::to_string(report_format)},
                      {"status", json_string(word(gravest))},
                      {"plugins", json_list(plugins)}}) +
         "\n";
}

}  // namespace hjlab::check

#include "table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "command.hpp"
#include "hjlab/text.hpp"
#include "study/storage/results_file.hpp"

namespace hjlab {
namespace {

std::size_t characters_in(const std::string& text) {
  return static_cast<std::size_t>(std::count_if(
      text.begin(), text.end(), [](unsigned char byte) { return (byte & 0xC0U) != 0x80U; }));
}

std::string error_text(std::optional<double> error) {
  return error ? fmt::format("{:.2e}", *error) : "-";
}

std::string ratio_text(std::optional<double> ratio) {
  return ratio ? fmt::format("{:.2f}", *ratio) : "-";
}

/// The error and its order; then, if asked, the paper's error and ours over it.
void add_norm(Words& row, const RunRecord& run, std::optional<double> Norms::*norm,
              bool published) {
  const std::optional<double> ours = run.errors.*norm;
  row.insert(row.end(), {error_text(ours), ratio_text(run.orders.*norm)});
  if (published) {
    const std::optional<double> theirs = run.published ? run.published->errors.*norm : std::nullopt;
    row.push_back(error_text(theirs));
    row.push_back(ratio_text(ours && theirs ? std::optional(*ours / *theirs) : std::nullopt));
  }
}

std::string verdict(const RunRecord& run) {
  Words words;
  if (run.published && run.published->agrees) {
    words.emplace_back(*run.published->agrees ? "agrees" : "DIFFERS");
  } else if (!run.ok) {
    words.emplace_back("failed");
  }
  if (!run.warnings.empty()) {
    words.emplace_back("WARNING");
  }
  return join(words, ", ");
}

/// The names of the figures that any of the runs has.
Words figure_names(std::span<const RunRecord> runs) {
  Words names;
  for (const RunRecord& run : runs) {
    for (const auto& figure : run.figures) {
      if (figure.first != "cross_check_ratio" && !contains(names, figure.first)) {
        names.push_back(figure.first);
      }
    }
  }
  return names;
}

std::string figure_text(const RunRecord& run, const std::string& name) {
  const auto found = std::ranges::find(run.figures, name, &std::pair<std::string, double>::first);
  // An estimate of an error has no more digits than two.
  const int digits = name.ends_with("_error") ? 2 : 6;
  return found == run.figures.end() ? "-" : fmt::format("{:.{}g}", found->second, digits);
}

std::string scheme_table(std::span<const RunRecord> runs) {
  const auto with_paper =
      std::find_if(runs.begin(), runs.end(), [](const auto& run) { return run.published; });
  const bool published = with_paper != runs.end();
  Words header{"resolution", "L1 error", "order", "Linf error", "order", "steps", "seconds", ""};
  if (published) {
    header.insert(header.begin() + 5, {"paper", "ratio"});
    header.insert(header.begin() + 3, {"paper", "ratio"});
  }
  const Words figures = figure_names(runs);
  header.insert(header.end() - 1, figures.begin(), figures.end());
  std::vector<Words> rows{header};
  std::string remarks;
  for (const RunRecord& run : runs) {
    Words& row = rows.emplace_back(Words{resolution_text(run)});
    add_norm(row, run, &Norms::l1, published);
    add_norm(row, run, &Norms::linf, published);
    row.insert(row.end(), {std::to_string(run.steps), fmt::format("{:.4f}", run.seconds)});
    for (const std::string& name : figures) {
      row.push_back(figure_text(run, name));
    }
    row.push_back(verdict(run));
    if (!run.ok) {
      remarks += fmt::format("  {} failed: {}\n", row.front(), run.message);
    }
    for (const RunWarning& warning : run.warnings) {
      remarks += fmt::format("  {}: warning: {}\n", row.front(), warning.message);
    }
    for (const std::string& note : notes_beyond_warnings(run)) {
      remarks += fmt::format("  {}: {}\n", row.front(), note);
    }
  }
  const std::string title =
      runs.front().scheme + (published ? ", beside " + with_paper->published->source : "");
  return "\n" + title + "\n" + aligned(rows, std::string(header.size() - 1, 'r') + "l") + remarks;
}

std::string truth_text(const StudyRecord& study) {
  for (const RunRecord& run : study.runs) {
    if (run.ok) {
      return run.errors_against == "exact" ? ", errors against the exact solution"
             : run.errors_against == "reference"
                 ? ", errors against a fine reference run (not an exact solution)"
                 : ", no exact solution for this study (errors.reference measures against a fine "
                   "run)";
    }
  }
  return "";
}

}  // namespace

std::string aligned(const std::vector<Words>& rows, const std::string& alignment,
                    const std::string& indent) {
  std::vector<std::size_t> widths(alignment.size());
  for (const Words& row : rows) {
    for (std::size_t c = 0; c < row.size(); ++c) {
      widths[c] = std::max(widths[c], characters_in(row[c]));
    }
  }
  std::string text;
  for (const Words& row : rows) {
    std::string line = indent;
    for (std::size_t c = 0; c < row.size(); ++c) {
      const std::string gap(widths[c] - characters_in(row[c]), ' ');
      line.append(alignment[c] == 'l' ? row[c] + gap : gap + row[c]).append("  ");
    }
    text += line.substr(0, line.find_last_not_of(' ') + 1) + "\n";
  }
  return text;
}

std::string run_label(const RunRecord& run) {
  return run.case_name.empty() ? run.scheme : run.case_name + ": " + run.scheme;
}

std::string convergence_table(const StudyRecord& study) {
  Words tables;
  for (const StudyRecord& part : split_cases(study)) {
    std::string text = part.name + ": " + part.problem + truth_text(part) + "\n";
    for (auto first = part.runs.begin(); first != part.runs.end();) {
      const auto last = std::find_if(first, part.runs.end(), [&](const RunRecord& run) {
        return run.scheme != first->scheme;
      });
      text += scheme_table({first, last});
      first = last;
    }
    tables.push_back(text);
  }
  return printable(join(tables, "\n"));
}

}  // namespace hjlab

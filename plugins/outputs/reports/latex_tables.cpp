#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "hjlab/text.hpp"
#include "latex.hpp"

namespace hjlab::reports {
namespace {

/// More do not fit on a page.
constexpr std::size_t most_rows = 40;
constexpr std::size_t most_remarks = 8;

std::string row_tex(std::span<const Text> cells) {
  Words parts;
  for (const Text& cell : cells) {
    parts.push_back(cell.tex);
  }
  return join(parts, " & ") + " \\\\\n";
}

std::string table_tex(const std::string& caption, int number, const std::string& columns,
                      const std::string& rows, const std::string& remarks = "") {
  return fmt::format(
      "\n\\begin{{table}}[!htbp]\n\\centering\\small\n\\caption{{{}}}\n\\label{{tab:hjlab-{}}}\n"
      "\\smallskip\n\\begin{{tabular}}{{{}}}\n\\toprule\n{}\\bottomrule\n\\end{{tabular}}\n{}"
      "\\end{{table}}\n",
      caption, number, columns, rows, remarks);
}

/// Schemes side by side, under one column of resolutions, as the papers print them.
std::string side_by_side(const std::vector<const Table*>& tables) {
  std::string names;
  std::string rules;
  std::vector<std::vector<Text>> lines(1 + tables[0]->rows.size());
  for (const Table* table : tables) {
    const std::size_t first = std::max<std::size_t>(lines[0].size(), 1) + 1;
    for (std::size_t r = 0; r < lines.size(); ++r) {
      const std::vector<Text>& cells = r == 0 ? table->header : table->rows[r - 1];
      lines[r].insert(lines[r].end(), cells.begin() + (lines[r].empty() ? 0 : 1),
                      cells.begin() + static_cast<std::ptrdiff_t>(table->printed_columns));
    }
    names +=
        fmt::format(" & \\multicolumn{{{}}}{{c}}{{{}}}", table->printed_columns - 1,
                    escape_tex(shortened_among(table->scheme, tables.size() == 1 ? 70 : 41, tables,
                                               [](const auto* other) { return other->scheme; })));
    rules += fmt::format("\\cmidrule(lr){{{}-{}}}", first, lines[0].size());
  }
  std::string tex = names + " \\\\\n" + rules + "\n" + row_tex(lines[0]) + "\\midrule\n";
  for (const std::vector<Text>& line : std::span(lines).subspan(1)) {
    tex += row_tex(line);
  }
  return tex;
}

std::string remarks_tex(const Section& section, const std::vector<const Table*>& tables) {
  Words remarks;
  for (const Remark& remark : section.warnings) {
    if (std::ranges::count(tables, remark.scheme, &Table::scheme) > 0) {
      remarks.push_back(escape_tex(remark.text) + (remark.text.ends_with('.') ? "" : "."));
    }
  }
  if (remarks.size() > most_remarks) {
    const std::size_t left_out = remarks.size() - most_remarks;
    remarks.erase(remarks.begin(), remarks.begin() + static_cast<std::ptrdiff_t>(left_out));
    remarks.push_back(fmt::format("{} more are in results.json.", left_out));
  }
  return remarks.empty() ? ""
                         : "\\par\\smallskip\\raggedright\\footnotesize\n" +
                               join(remarks, "\\par\n") + "\\par\n";
}

}  // namespace

Words tables_tex(const Section& section, const std::string& title, int& count) {
  Words floats;
  for (const Summary& summary : section.summaries) {
    // Each part of a long table starts with the baseline.
    const std::string top = row_tex(summary.header) + "\\midrule\n" + row_tex(summary.rows[0]);
    for (std::size_t first = 1; first == 1 || first < summary.rows.size(); first += most_rows) {
      std::string rows = top;
      for (std::size_t r = first; r < std::min(first + most_rows, summary.rows.size()); ++r) {
        rows += row_tex(summary.rows[r]);
      }
      floats.push_back(table_tex(title + summary.caption.tex, ++count,
                                 "l" + std::string(summary.header.size() - 1, 'r'), rows));
    }
  }

  // Beside a paper's figures there is no room for the baseline's.
  const auto is_paired = [&](const Table& table) {
    const Table& baseline = section.tables[section.baseline];
    return &table != &baseline && table.source.empty() && baseline.source.empty() &&
           table.rows.size() == baseline.rows.size();
  };
  bool is_baseline_told = false;
  for (const Table& table : section.tables) {
    const Table* baseline = &section.tables[section.baseline];
    if (&table == baseline && std::ranges::any_of(section.tables, is_paired)) {
      continue;
    }
    const auto shown = is_paired(table) ? std::vector{baseline, &table} : std::vector{&table};
    const bool tells_of_both = is_paired(table) && !std::exchange(is_baseline_told, true);
    const std::string source =
        table.source.empty() ? "" : " Beside " + table.source + "; the ratio is ours over theirs.";
    const std::size_t columns =
        table.printed_columns + (is_paired(table) ? baseline->printed_columns - 1 : 0);
    floats.push_back(table_tex(title + section.setting.tex + escape_tex(source) + table.legend.tex,
                               ++count, std::string(columns, 'r'), side_by_side(shown),
                               remarks_tex(section, tells_of_both ? shown : std::vector{&table})));
  }
  return floats;
}

}  // namespace hjlab::reports

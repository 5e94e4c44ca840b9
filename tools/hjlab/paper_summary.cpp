#include "paper_summary.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "command.hpp"
#include "table.hpp"

namespace hjlab {
namespace {

/// How far a row that is known to differ may move from our own pinned errors.
constexpr double pinned_tolerance = 0.02;

const KnownDifference* known_difference(const RunRecord& run, const PublishedColumn& column) {
  const auto found =
      std::ranges::find_if(column.known_differences, [&](const KnownDifference& row) {
        // A mesh has only about as many cells as the paper's.
        return abs(static_cast<double>(run.resolution.front()) / row.resolution - 1) <= 0.1;
      });
  return found == column.known_differences.end() ? nullptr : &*found;
}

/// The range of our errors over the paper's in the rows that are judged, and the time of all rows.
Words column_row(const std::string& experiment, const PublishedColumn& column,
                 std::span<const RunRecord> runs) {
  Numbers ratios;
  double seconds = 0;
  for (const RunRecord& run : runs) {
    seconds += run.seconds;
    if (run.ok && run.published && run.published->agrees) {
      if (column.norm != "linf") {
        ratios.push_back(run.errors.l1.value_or(infinity) / *run.published->errors.l1);
      }
      if (column.norm != "l1") {
        ratios.push_back(run.errors.linf.value_or(infinity) / *run.published->errors.linf);
      }
    }
  }
  const std::string range =
      ratios.empty()
          ? "not judged"
          : fmt::format("{:.2f} to {:.2f}", std::ranges::min(ratios), std::ranges::max(ratios));
  const std::string tolerance = column.within_factor > 0
                                    ? fmt::format("factor {:.3g}", column.within_factor)
                                : column.at_most > 0 ? fmt::format("at most {:.3g}", column.at_most)
                                                     : "-";
  return {experiment, runs.front().scheme, range, tolerance, fmt::format("{:.3f}", seconds)};
}

}  // namespace

void PaperSummary::judge(Counts& counts, const std::string& row, const RunRecord& run,
                         const SchemeChoice& scheme) {
  counts.warned += run.warnings.empty() ? 0 : 1;
  if (!run.ok) {
    counts.failed += 1;
    faults_ += "Failed: " + row + "\n";
    return;
  }
  if (!run.published || !run.published->agrees) {
    return;
  }
  const KnownDifference* known = known_difference(run, *scheme.published);
  if (known == nullptr && *run.published->agrees) {
    counts.agree += 1;
    return;
  }
  counts.differ += 1;
  const auto is_near = [](std::optional<double> ours, double pinned) {
    return abs(ours.value_or(infinity) / pinned - 1) <= pinned_tolerance;
  };
  if (known == nullptr) {
    faults_ += "Out of tolerance: " + row + "\n";
  } else if (is_near(run.errors.l1, known->l1) && is_near(run.errors.linf, known->linf)) {
    known_ += "Known to differ: " + row + ": " + known->reason + "\n";
  } else {
    faults_ += "Moved from its pinned errors: " + row + "\n";
  }
}

void PaperSummary::add(const std::string& paper, const std::string& experiment, const Plan& plan,
                       const StudyOutcome& outcome) {
  Counts& counts = papers_[paper];
  const std::string place = paper + "/" + experiment;
  const int failed_before = counts.failed;
  const std::span<const RunRecord> runs = outcome.record.runs;
  counts.experiments += 1;
  for (std::size_t n = 0; n < runs.size(); ++n) {
    const Case& run = plan.cases()[n];
    const SchemeChoice& scheme = run.scheme;
    judge(counts, fmt::format("{}, {} at {}", place, runs[n].scheme, resolution_text(runs[n])),
          runs[n], scheme);
    if (run.level == 0 && scheme.published) {
      counts.columns.push_back(
          column_row(experiment, *scheme.published, runs.subspan(n, run.part.manifest().levels())));
    }
  }
  if (!outcome.ok && counts.failed == failed_before) {
    faults_ += "An output failed: " + place + "\n";
  }
}

std::string PaperSummary::text() const {
  std::string text;
  std::vector<Words> totals{
      {"paper", "experiments", "rows agree", "rows differ", "runs failed", "runs in doubt"}};
  for (const auto& [paper, counts] : papers_) {
    std::vector<Words> rows{{"table", "column", "ours / paper's", "tolerance", "seconds"}};
    rows.insert(rows.end(), counts.columns.begin(), counts.columns.end());
    text += counts.columns.empty() ? "" : paper + "\n" + aligned(rows, "llrrr") + "\n";
    Words& row = totals.emplace_back(Words{paper});
    for (const int count :
         {counts.experiments, counts.agree, counts.differ, counts.failed, counts.warned}) {
      row.push_back(std::to_string(count));
    }
  }
  return printable(text + "Summary\n" + aligned(totals, "lrrrrr") + known_ + faults_);
}

}  // namespace hjlab

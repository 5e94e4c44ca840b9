// Tables with a row for each scheme.
#include <algorithm>

#include "cells.hpp"
#include "hjlab/text.hpp"

namespace hjlab::reports {
namespace {

/// More do not fit across a page.
constexpr std::size_t most_resolutions = 6;
constexpr std::size_t most_cases = 4;

const RunRecord& finest_run(const SchemeRuns& scheme) {
  return *std::ranges::max_element(scheme.runs, {}, &RunRecord::points);
}

std::vector<const SchemeRuns*> baseline_first(std::span<const SchemeRuns> schemes,
                                              std::size_t baseline) {
  std::vector<const SchemeRuns*> ordered{&schemes[baseline]};
  for (const SchemeRuns& scheme : schemes) {
    if (&scheme != ordered[0]) {
      ordered.push_back(&scheme);
    }
  }
  return ordered;
}

constexpr std::size_t label_width = 31;

Text time_over(const RunRecord& run, const RunRecord& baseline) {
  return run.ok && baseline.ok ? relative_cell(run.seconds, baseline.seconds) : "";
}

Summary finest_runs(const std::vector<const SchemeRuns*>& schemes) {
  const RunRecord& baseline = finest_run(*schemes[0]);
  const bool has_errors = std::ranges::any_of(
      schemes, [](const auto* scheme) { return finest_run(*scheme).errors.l1.has_value(); });
  Summary summary{"At " + size_text(baseline, schemes[0]->on_triangles) + ". Rel. is relative to " +
                      schemes[0]->label + ", the baseline.",
                  {"scheme"}};
  if (has_errors) {
    summary.header.insert(summary.header.end(), {symbol("L", "1") + " error", "order", "rel.",
                                                 symbol("L", "∞") + " error", "order", "rel."});
  }
  summary.header.insert(summary.header.end(), {"time (s)", "rel."});
  for (const SchemeRuns* scheme : schemes) {
    const RunRecord& run = finest_run(*scheme);
    std::vector<Text>& row = summary.rows.emplace_back(
        1, shortened_among(scheme->label, label_width, schemes, &SchemeRuns::label));
    for (const auto norm : {&Norms::l1, &Norms::linf}) {
      if (has_errors) {
        row.insert(row.end(),
                   {result_cell(run, error_cell(run.errors.*norm)), ratio_cell(run.orders.*norm),
                    relative_cell(run.errors.*norm, baseline.errors.*norm)});
      }
    }
    row.insert(row.end(), {result_cell(run, seconds_cell(run.seconds)), time_over(run, baseline)});
  }
  return summary;
}

Text meaning_of(const std::string& figure) {
  if (figure == "volume" || figure == "volume_change") {
    return (figure == "volume" ? "The volume where " : "The relative change in the volume where ") +
           symbol("φ") + " < 0";
  }
  return figure == "filtered_share" ? "The share of points that the filter changed" : figure;
}

Summary figure_by_resolution(const std::string& name,
                             const std::vector<const SchemeRuns*>& schemes) {
  const auto shown = [](const SchemeRuns* scheme) {
    return scheme->runs.last(std::min(scheme->runs.size(), most_resolutions));
  };
  Summary summary{meaning_of(name) + ".", {"scheme"}};
  for (const RunRecord& run : shown(schemes[0])) {
    summary.header.emplace_back(size_text(run, schemes[0]->on_triangles));
  }
  for (const SchemeRuns* scheme : schemes) {
    std::vector<Text>& row = summary.rows.emplace_back(
        1, shortened_among(scheme->label, label_width, schemes, &SchemeRuns::label));
    for (const RunRecord& run : shown(scheme)) {
      const auto found =
          std::ranges::find(run.figures, name, &std::pair<std::string, double>::first);
      row.push_back(found == run.figures.end() ? "" : result_cell(run, rounded(found->second, 5)));
    }
    row.resize(summary.header.size());
  }
  return summary;
}

Summary across(std::span<const CaseRuns> cases, const Words& labels, bool shows_errors) {
  Summary summary{
      (shows_errors ? symbol("L", "1") + " error" : "Seconds") +
          " at each case's finest resolution, and in brackets relative to the baseline.",
      {"scheme"}};
  for (const std::string& label : labels) {
    summary.rows.emplace_back(1, shortened_among(label, label_width, labels, std::identity()));
  }
  for (const CaseRuns& one : cases) {
    summary.header.emplace_back(shortened_among(one.name, 21, cases, &CaseRuns::name));
    const RunRecord& baseline = finest_run(one.schemes[one.baseline]);
    for (std::size_t n = 0; n < labels.size(); ++n) {
      const auto scheme = std::ranges::find(one.schemes, labels[n], &SchemeRuns::label);
      Text& cell = summary.rows[n].emplace_back();
      if (scheme != one.schemes.end()) {
        const RunRecord& run = finest_run(*scheme);
        const Text relative = shows_errors ? relative_cell(run.errors.l1, baseline.errors.l1)
                                           : time_over(run, baseline);
        cell =
            result_cell(run, shows_errors ? error_cell(run.errors.l1) : seconds_cell(run.seconds)) +
            (relative.html.empty() ? "" : " (" + relative + ")");
      }
    }
  }
  return summary;
}

}  // namespace

std::vector<Summary> summaries_of(std::span<const SchemeRuns> schemes, std::size_t baseline) {
  std::vector<Summary> summaries;
  if (schemes.empty()) {
    return summaries;
  }
  const std::vector<const SchemeRuns*> ordered = baseline_first(schemes, baseline);
  if (schemes.size() > 1) {
    summaries.push_back(finest_runs(ordered));
  }
  Words names;
  for (const SchemeRuns& scheme : schemes) {
    for (const RunRecord& run : scheme.runs) {
      for (const auto& [name, value] : run.figures) {
        if (!contains(names, name)) {
          summaries.push_back(figure_by_resolution(names.emplace_back(name), ordered));
        }
      }
    }
  }
  return summaries;
}

std::vector<Summary> summaries_across(std::span<const CaseRuns> cases) {
  Words labels;
  for (const CaseRuns& one : cases) {
    for (const SchemeRuns* scheme : baseline_first(one.schemes, one.baseline)) {
      if (!contains(labels, scheme->label)) {
        labels.push_back(scheme->label);
      }
    }
  }
  std::vector<Summary> summaries;
  for (const bool shows_errors : {true, false}) {
    std::vector<CaseRuns> shown(cases.begin(), cases.end());
    std::erase_if(shown, [&](const CaseRuns& one) {
      const auto is_measured = [](const auto& s) { return s.runs[0].errors.l1.has_value(); };
      return shows_errors && std::ranges::none_of(one.schemes, is_measured);
    });
    for (std::span rest(shown); !rest.empty();) {
      // Tables of nearly equal width.
      const std::size_t tables = (rest.size() + most_cases - 1) / most_cases;
      const std::size_t count = (rest.size() + tables - 1) / tables;
      summaries.push_back(across(rest.first(count), labels, shows_errors));
      rest = rest.subspan(count);
    }
  }
  return summaries;
}

}  // namespace hjlab::reports

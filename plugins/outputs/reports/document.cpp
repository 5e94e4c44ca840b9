#include "document.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <set>

#include "hjlab/text.hpp"

namespace hjlab::reports {
namespace {

std::vector<SchemeRuns> schemes_of(const StudyRecord& study) {
  const bool on_triangles = manifest_facts(study).on_triangles;
  std::vector<SchemeRuns> schemes;
  for (auto first = study.runs.begin(); first != study.runs.end();) {
    const auto last = std::find_if(first, study.runs.end(),
                                   [&](const auto& run) { return run.scheme != first->scheme; });
    schemes.push_back({first->scheme, {first, last}, on_triangles});
    first = last;
  }
  return schemes;
}

int cores_of(const StudyRecord& study) {
  return std::min(study.provenance.threads, 1024) * std::min(study.provenance.ranks, 1 << 20);
}

Text setting_of(const StudyRecord& study, const ManifestFacts& facts) {
  const bool is_steady =
      std::ranges::any_of(study.runs, [](const auto& run) { return !run.residuals.empty(); });
  const Text text = "Problem " + study.problem + (facts.on_triangles ? " on triangles" : "") +
                    (is_steady ? ", run towards a steady state"
                               : ", at " + symbol("t") + " = " + rounded(facts.end)) +
                    ". ";
  const auto good = std::ranges::find_if(study.runs, &RunRecord::ok);
  if (good == study.runs.end()) {
    return text + "No run succeeded.";
  }
  if (good->errors_against.empty()) {
    return text + "There is no exact solution and no reference run, so no error is measured.";
  }
  return text + "Errors are against " +
         (good->errors_against == "exact" ? "the exact solution"
                                          : "a fine reference run, not an exact solution") +
         (facts.kink_margin > 0 ? ", at least " + rounded(facts.kink_margin) + " from any kink"
                                : "") +
         "; " + symbol("L", "1") + " is the " + (facts.on_triangles ? "area-weighted " : "") +
         "mean of |error|.";
}

std::vector<Remark> warnings_of(const StudyRecord& study, bool on_triangles) {
  std::vector<Remark> remarks;
  for (const RunRecord& run : study.runs) {
    const auto remark = [&](const std::string& text) {
      remarks.push_back({run.scheme, run.scheme + " at " + size_text(run, on_triangles) + text});
    };
    if (!run.ok) {
      remark(" failed: " + run.message);
    }
    for (const RunWarning& warning : run.warnings) {
      remark(" is in doubt (†): " + warning.message);
    }
    for (const std::string& note : notes_beyond_warnings(run)) {
      remark(": " + note);
    }
    if (run.published && !run.published->agrees.value_or(true)) {
      remark(" differs from " + run.published->source);
    }
  }
  return remarks;
}

std::size_t baseline_of(std::span<const SchemeRuns> schemes, const ManifestFacts& facts) {
  const auto found = std::ranges::find(schemes, facts.baseline, &SchemeRuns::label);
  return found == schemes.end() ? 0 : static_cast<std::size_t>(found - schemes.begin());
}

std::string case_of(const StudyRecord& study) {
  return study.runs.empty() ? "" : study.runs[0].case_name;
}

Section study_section(const StudyRecord& study, const ManifestFacts& facts) {
  const std::vector<SchemeRuns> schemes = schemes_of(study);
  const std::size_t baseline = baseline_of(schemes, facts);
  Section section{.title = study.name,
                  .description = facts.description,
                  .setting = setting_of(study, facts),
                  .warnings = warnings_of(study, facts.on_triangles),
                  .summaries = summaries_of(schemes, baseline),
                  .baseline = baseline,
                  .error_figures = error_figures(schemes, cores_of(study)),
                  .dispersion_figures = dispersion_figures(schemes),
                  .schemes = facts.schemes,
                  .study = &study};
  const bool has_errors =
      std::ranges::any_of(study.runs, [](const auto& run) { return run.errors.l1.has_value(); });
  for (const SchemeRuns& scheme : schemes) {
    section.tables.push_back(convergence_table(scheme, schemes[baseline], has_errors));
  }
  add_field_figures(section, schemes, facts.on_triangles);
  return section;
}

/// What the cases of one manifest have in common. It takes over the figures that they all share.
Section overview(std::span<Section> sections) {
  Section all{.title = "All cases", .description = sections[0].study->whole_description};
  std::vector<CaseRuns> cases;
  const TextPairs first_schemes = sections[0].schemes;
  for (Section& section : sections) {
    const StudyRecord& study = *section.study;
    if (section.description == all.description) {
      section.description.clear();
    }
    cases.push_back({section.title, schemes_of(study), section.baseline});
    if (std::ranges::equal(section.schemes, first_schemes)) {
      if (all.dispersion_figures.empty()) {
        all.dispersion_figures = section.dispersion_figures;
      }
      section.dispersion_figures.clear();
    }
  }
  all.summaries = summaries_across(cases);
  return all;
}

/// The studies of one equation, on the same axes.
Section comparison(const std::vector<const Section*>& members) {
  std::vector<SchemeRuns> schemes;
  Words titles;
  int most_cores = 1;
  for (const Section* member : members) {
    titles.push_back(member->title);
    most_cores = std::max(most_cores, cores_of(*member->study));
    for (const SchemeRuns& scheme : schemes_of(*member->study)) {
      schemes.push_back({member->title + ": " + scheme.label, scheme.runs, scheme.on_triangles});
    }
  }
  return {.title = "Comparison on " + members.front()->study->problem,
          .setting =
              "These studies solve the same problem to the same time: " + join(titles, ", ") + ".",
          .error_figures = error_figures(schemes, most_cores)};
}

/// ASCII letters, digits and hyphens alone, and unique even where letter case is ignored.
std::string unique_name(const std::string& wanted, std::set<std::string>& taken) {
  std::string stem;
  for (const unsigned char c : wanted.substr(0, 100)) {
    if (c < 0x80 && std::isalnum(c) != 0) {
      stem += static_cast<char>(std::tolower(c));
    } else if (!stem.empty() && !stem.ends_with('-')) {
      stem += '-';
    }
  }
  stem.erase(stem.find_last_not_of('-') + 1);
  std::string name = stem;
  for (int copy = 2; !taken.insert(name).second; ++copy) {
    name = stem + "-" + std::to_string(copy);
  }
  return name;
}

}  // namespace

void Chart::add(Series added) {
  std::erase_if(added.points, [&](const Point& point) {
    constexpr double huge = 1e300;
    return !(std::abs(point[0]) < huge && std::abs(point[1]) < huge) ||
           (x.is_logarithmic && point[0] <= 0) || (y.is_logarithmic && point[1] <= 0);
  });
  if (!added.points.empty()) {
    series.push_back(std::move(added));
  }
}

std::string size_text(const RunRecord& run, bool on_triangles) {
  Words parts;
  for (const std::int64_t count : run.resolution) {
    parts.push_back(std::to_string(count));
  }
  return on_triangles        ? parts.front() + " cells"
         : parts.size() == 1 ? "N = " + parts.front()
                             : join(parts, "×");
}

Document compose(std::span<const StudyRecord> studies) {
  const bool is_joined = studies.size() > 1;
  const bool are_cases = is_joined && std::ranges::all_of(studies, [&](const auto& study) {
                           return !case_of(study).empty() && study.folder == studies[0].folder;
                         });
  Document document{is_joined ? std::to_string(studies.size()) + " studies" : studies[0].name};
  std::vector<Section>& sections = document.sections;
  sections.reserve(2 * studies.size());
  std::map<std::string, std::vector<const Section*>> by_equation;
  for (const StudyRecord& study : studies) {
    const ManifestFacts facts = manifest_facts(study);
    Section& section = sections.emplace_back(study_section(study, facts));
    if (std::ranges::count(studies, study.name, &StudyRecord::name) > 1) {
      section.title += " (" + study.folder + ")";
    }
    by_equation[facts.equation].push_back(&section);
  }
  if (are_cases) {
    document.title = studies[0].whole_name;
    sections.push_back(overview(sections));
  }
  for (const auto& [equation, members] : by_equation) {
    if (members.size() > 1) {
      sections.push_back(comparison(members));
    }
  }
  std::erase_if(sections, [](const Section& s) {
    return !s.study && s.error_figures.empty() && s.summaries.empty();
  });
  std::stable_partition(sections.begin(), sections.end(),
                        [](const auto& section) { return !section.study; });

  std::set<std::string> taken;
  for (std::size_t n = 0; n < sections.size(); ++n) {
    const std::string prefix = are_cases ? sections[n].title.substr(0, 40) : std::to_string(n + 1);
    for (const auto list : Section::figure_lists) {
      for (Figure& figure : sections[n].*list) {
        figure.name = unique_name((is_joined ? prefix + "-" : "") + figure.name, taken);
      }
    }
  }
  return document;
}

}  // namespace hjlab::reports

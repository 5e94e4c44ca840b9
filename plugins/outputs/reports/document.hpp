// Document: what a report says, whatever the format.
#pragma once

#include <array>
#include <span>
#include <variant>

#include "manifest_facts.hpp"
#include "markup.hpp"
#include "preview_file.hpp"

namespace hjlab::reports {

using Point = std::array<double, 2>;
using Curve = std::vector<Point>;

/// The palette of Okabe and Ito (2008), which readers with any colour vision can tell apart. Its
/// yellow, too faint on paper, gives way to a grey. Each colour has its own marker and dashes too.
inline constexpr std::array<const char*, 8> colours{"0072B2", "D55E00", "009E73", "CC79A7",
                                                    "E69F00", "56B4E9", "000000", "777777"};

struct Series {
  enum class Look { line, marked_line, open_markers, exact, guide };

  /// Empty for a series that the legend leaves out.
  std::string label;
  Look look;
  /// An index into `colours`.
  std::size_t style;
  Curve points;
};

struct Axis {
  Text label;
  bool is_logarithmic = false;
};

struct Chart {
  Axis x;
  Axis y;
  std::vector<Series> series = {};

  /// Leaves out the points that the axes cannot show, and the series if none is left.
  void add(Series added);
};

/// One field of a plane, in colour. Values that are not finite are left blank.
struct Map {
  /// `magnitude` shows |value| on a logarithmic scale.
  enum class Look { contoured, plain, magnitude };

  Samples x;
  Samples y;
  std::vector<double> values;
  Point range;
  Look look;
};

struct Figure {
  /// For its file and its LaTeX label. compose() makes it safe and unique.
  std::string name;
  Text caption;
  std::variant<Chart, Map> content;
};

/// One scheme's results. The first column is the resolution.
struct Table {
  std::string scheme;
  /// The paper whose figures stand beside ours, if any.
  std::string source = {};
  std::vector<Text> header = {};
  std::vector<std::vector<Text>> rows = {};
  /// How many columns, from the left, a paper would print.
  std::size_t printed_columns = 0;
  /// If the last of those is relative to the baseline, a sentence that says so.
  Text legend = {};
};

/// A row for each scheme, the baseline first.
struct Summary {
  Text caption;
  std::vector<Text> header;
  std::vector<std::vector<Text>> rows = {};
};

/// About a run that failed, is in doubt, does not converge, or differs from the paper.
struct Remark {
  std::string scheme;
  std::string text;
};

struct Section {
  std::string title;
  std::string description = {};
  /// The problem, the time, and what errors are measured against.
  Text setting = {};
  std::vector<Remark> warnings = {};
  std::vector<Summary> summaries = {};
  std::vector<Table> tables = {};
  /// The table of the scheme that the others are set beside.
  std::size_t baseline = 0;
  std::vector<Figure> error_figures = {};
  std::vector<Figure> dispersion_figures = {};
  std::vector<Figure> field_figures = {};
  /// Why pictures of the solution are missing.
  Words omissions = {};
  TextPairs schemes = {};
  /// Null where several studies are compared.
  const StudyRecord* study = nullptr;

  /// Each of its lists of figures, in the order in which they are shown.
  static constexpr std::array figure_lists{&Section::error_figures, &Section::dispersion_figures,
                                           &Section::field_figures};
};

struct Document {
  std::string title;
  std::vector<Section> sections = {};
};

Document compose(std::span<const StudyRecord> studies);

/// The runs of one scheme, from coarse to fine.
struct SchemeRuns {
  std::string label;
  std::span<const RunRecord> runs;
  bool on_triangles;
};

/// "40×40", or "992 cells".
std::string size_text(const RunRecord& run, bool on_triangles);

/// `baseline` ran at the same resolutions.
Table convergence_table(const SchemeRuns& scheme, const SchemeRuns& baseline, bool has_errors);
/// The finest runs side by side, and each of the runs' own figures, such as the volume.
std::vector<Summary> summaries_of(std::span<const SchemeRuns> schemes, std::size_t baseline);

struct CaseRuns {
  std::string name;
  std::vector<SchemeRuns> schemes;
  std::size_t baseline;
};
/// Each scheme's error and time in each case.
std::vector<Summary> summaries_across(std::span<const CaseRuns> cases);

/// Errors against h, cost and t, and residuals. `most_cores` is threads times ranks.
std::vector<Figure> error_figures(std::span<const SchemeRuns> schemes, int most_cores);
/// Adds a dashed line of each slope to a chart of errors against h. `orders` has each style's.
void add_slope_guides(Chart& chart, std::span<const int> orders);
std::vector<Figure> dispersion_figures(std::span<const SchemeRuns> schemes);
void add_field_figures(Section& section, std::span<const SchemeRuns> schemes, bool on_triangles);

/// Calls `use` with as many schemes at a time as there are colours.
template <class Use>
void in_groups(std::span<const SchemeRuns> schemes, Use use) {
  for (std::size_t first = 0; first < schemes.size(); first += colours.size()) {
    use(schemes.subspan(first, std::min(colours.size(), schemes.size() - first)));
  }
}

}  // namespace hjlab::reports

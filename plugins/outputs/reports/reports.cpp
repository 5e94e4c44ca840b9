// The outputs `report` and `latex`. Both work from stored results, so either can be made again.
#include <algorithm>

#include "../file_names.hpp"
#include "latex.hpp"
#include "writers.hpp"

using namespace hjlab;
using namespace hjlab::reports;

namespace {

template <Words (*write)(const Document&, const std::string&)>
struct Report : Output {
  /// The snapshots that will be drawn: evenly spread, from the first on.
  std::vector<double> drawn;

  void accept(const StudyOutline& study) override {
    const std::size_t count = std::min(study.snapshots.size(), most_snapshots);
    for (std::size_t n = 0; n < count; ++n) {
      drawn.push_back(study.snapshots[n * study.snapshots.size() / count]);
    }
  }

  bool wants_dispersion() const override { return true; }
  bool wants_error_history() const override { return true; }

  void observe(const Run& run, const Solution& solution, Moment moment) override {
    moment.snapshot = moment.snapshot && std::ranges::binary_search(drawn, solution.time());
    for (const std::string& suffix : moment_suffixes(solution, moment)) {
      const std::string key = "preview" + suffix;
      // The other of the two outputs may have saved it.
      if (std::ranges::count(run.record.files, key, &TextPairs::value_type::first) == 0) {
        save_preview(preview_of(solution), run.file(key, key + ".cbor"));
      }
    }
  }

  Words summary_names() const override {
    return write == write_html ? Words{"report.html", "report.figures"}
                               : Words{"report.tex", "tables.tex", "figures.tex", bitmap_folder};
  }

  Words summarise(std::span<const StudyRecord> studies, const std::string& folder) override {
    return write(compose(studies), folder);
  }
};

}  // namespace

HJLAB_PLUGIN(catalog) {
  catalog.add<Report<write_html>>("report", "Tables and figures in one HTML file, and as SVG");
  catalog.add<Report<write_latex>>("latex", "booktabs tables and pgfplots figures");
}

// Output: watches runs and studies. One object serves a whole study, on one thread of rank 0.
//
// An exception from accept() refuses the study before anything runs. A later one is reported and
// makes the exit status 1, but the runs go on and their results are saved.
#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "hjlab/plugin.hpp"
#include "hjlab/records.hpp"
#include "hjlab/solution.hpp"

namespace hjlab {

struct StudyOutline {
  Geometry geometry = Geometry::grid;
  int dimension = 0;
  int ranks = 1;
  /// The fields of a run's final solution.
  Words fields = {};
  /// Under MPI: whether every run is cut into one block for each rank.
  bool every_run_is_split = false;
  /// The times in `time.snapshots`, in order.
  std::vector<double> snapshots = {};
};

/// Field names from a user's list, in which "gradient" and "all" stand for several. Throws
/// InputError for a name that the study does not have.
Words expand_fields(const Words& wanted, const StudyOutline& study);
/// Those of `fields` that this solution has: an exact solution need not be known at every time.
Words fields_present(Words fields, const Solution& solution);

/// Why a solution is shown. Several reasons may hold at once.
struct Moment {
  bool initial = false;
  /// The manifest lists this time under `time.snapshots`.
  bool snapshot = false;
  /// step_interval() asked for it.
  bool requested = false;
  /// The run has ended well. Its errors are in its record.
  bool final = false;
};

/// The run being watched.
struct Run {
  const std::string& study_folder;
  RunRecord& record;

  /// The run's own folder, made if need be.
  std::string folder() const;
  /// The path for a new file in the run's folder, listed under `key` in results.json.
  std::string file(const std::string& key, const std::string& name) const;
};

class Output : public Plugin {
 public:
  static constexpr Kind kind = Kind::output;

  /// Throws InputError if it cannot serve this study. It must write nothing.
  virtual void accept(const StudyOutline& /*study*/) {}
  /// Every `step_interval()` steps the solution is shown as `requested`; at 0, never.
  virtual std::int64_t step_interval() const { return 0; }
  /// Whether the records should hold `dispersion`, which takes a few small runs for each scheme.
  virtual bool wants_dispersion() const { return false; }
  /// Whether the records should hold `error_history` where that is cheap, even if not asked for.
  virtual bool wants_error_history() const { return false; }
  virtual void observe(const Run& /*run*/, const Solution& /*solution*/, Moment /*moment*/) {}
  /// Writes into `folder` what it makes of finished studies, and returns the names of the files
  /// and folders that it made there. After a run there is one study; stored results may bring
  /// several.
  virtual Words summarise(std::span<const StudyRecord> /*studies*/, const std::string& /*folder*/) {
    return {};
  }
  /// The names that summarise() may return, so that a study can be refused before it runs if the
  /// user has files of those names.
  virtual Words summary_names() const { return {}; }

  /// Where one rank's block lies in the whole grid. Neighbouring blocks share a layer of points.
  struct BlockPlace {
    const Layout& whole;
    /// The index of the block's first point along each axis.
    std::vector<std::size_t> first;
    int rank = 0;
  };
  /// If true, under MPI every rank has this output, and all call observe_block() together in place
  /// of observe(), and finish_blocks() after the last run. Only rank 0's record is kept.
  virtual bool takes_blocks() const { return false; }
  /// Which of the solution's fields the blocks must hold. Each costs a pass through rank 0.
  virtual Words block_fields(const Solution& whole) const { return whole.fields(); }
  virtual void observe_block(const Run& /*run*/, const Solution& /*block*/,
                             const BlockPlace& /*place*/, Moment /*moment*/) {}
  virtual void finish_blocks() {}
};

}  // namespace hjlab

// ActiveRun: one run of a plan, with its record. It knows no folder, output or signal.
#pragma once

#include "hjlab/run.hpp"
#include "study/errors/reference_solution.hpp"

namespace hjlab {

/// Members that are not const are collective, and throw RunFailure.
class ActiveRun {
 public:
  /// Sets the initial data. `record` begins as the planned one, and is kept up to date. It is whole
  /// on rank 0 only.
  ActiveRun(const Case& planned, ReferenceCache& references, const Communicator& ranks,
            RunRecord& record);

  /// One step, which passes no snapshot.
  void step();
  bool is_finished() const { return run_.is_finished(); }
  double fraction_done() const;
  /// Measures the errors, and takes what the safeguards find.
  void conclude();
  /// Times a short run again, where its time will be compared with other schemes'.
  void repeat_timing();

  /// As the run's, with the exact or reference solution and the error among the fields.
  void show(const std::function<void(const Solution&)>& look);
  kernel::Run& run() { return run_; }

 private:
  std::string reference_kind() const { return reference_.kind(run_.time(), is_finished()); }
  void take(const kernel::Findings& findings);
  void follow_errors(double time_before);
  void sample_counts();
  void measure_volume(const std::string& name);

  const Case& case_;
  ReferenceSolution& reference_;
  const Manifest& manifest_;
  RunRecord& record_;
  kernel::Run run_;
  int history_samples_;
};

}  // namespace hjlab

// Studies that touch no folder and set no signal handler, for callers that want the arrays.
#pragma once

#include <map>

#include "study/run/active_run.hpp"
#include "study/run/listener.hpp"

namespace hjlab {

/// Copies of a solution's fields, each in the layout's order.
struct FieldArrays {
  Layout layout = {};
  std::map<std::string, std::vector<double>> fields = {};
};

/// Those of the fields that the solution has.
FieldArrays copy_fields(const Solution& solution, const Words& fields);

struct StudyInMemory {
  /// It has no provenance, since hashing the plugins costs more than a small run.
  StudyRecord record;
  /// The end of each run; empty where the run failed.
  std::vector<FieldArrays> solutions;
};

/// Runs every case; the manifest's outputs and checkpoints are left out. A run's failure is in its
/// record. Throws InputError if memory is short, and Interrupted once the listener is cancelled.
StudyInMemory run_in_memory(const Plan& plan, Listener& listener, const Words& fields = {"phi"});

}  // namespace hjlab

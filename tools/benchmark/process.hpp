// Measurements that need a process of their own: MPI and peak memory.
#pragma once

#include <sys/types.h>

#include <optional>
#include <string>
#include <vector>

#include "hjlab/parameters.hpp"

namespace hjlab::benchmark {

/// A folder that is removed with this object.
struct ScratchFolder {
  ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder();

  std::string path;
};

/// Processes that use all the CPU time they can get while this object lives.
class BusyProcesses {
 public:
  explicit BusyProcesses(int count);
  BusyProcesses(const BusyProcesses&) = delete;
  BusyProcesses& operator=(const BusyProcesses&) = delete;
  ~BusyProcesses();

 private:
  std::vector<pid_t> children_;
};

struct Finished {
  std::string output;
  double peak_bytes;
};

/// Nothing if the program is missing or fails.
std::optional<Finished> run_process(const Words& command, const ScratchFolder& folder);

struct ProgramRun {
  /// Per point and stage.
  double nanoseconds;
  double points;
  double peak_bytes;
};

/// `launcher hjlab run` on a manifest of one run.
std::optional<ProgramRun> run_program(Words launcher, const std::string& manifest, int threads,
                                      const ScratchFolder& folder);

}  // namespace hjlab::benchmark

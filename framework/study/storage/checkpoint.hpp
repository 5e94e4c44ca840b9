// A run's state in an HDF5 file. It holds whole fields in the layout's order, so any number of
// ranks and threads can take it up. The file's user block holds a checksum of all that follows.
#pragma once

#include "hjlab/records.hpp"
#include "hjlab/run.hpp"

namespace hjlab {

inline constexpr int checkpoint_format = 2;

/// The parts of a run that a checkpoint saves and restores. Both members are collective.
struct Checkpoint {
  std::string path;
  kernel::Run& run;
  RunRecord& record;

  /// The earlier file stays until the new one is whole and on the disk.
  void save() const;
  /// False if there is no file. Throws, naming it, if it is damaged or cannot be read.
  bool load() const;
};

/// The record of the run, as it was when the checkpoint was saved.
RunRecord checkpoint_record(const std::string& path);

}  // namespace hjlab

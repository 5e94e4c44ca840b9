// Finds out whether an MPI launcher started this process, and loads MPI only if so.
#pragma once

#include <memory>
#include <string>

#include "hjlab/communicator.hpp"

namespace hjlab {

/// How many ranks an MPI launcher started; 1 without a launcher, or with HJLAB_MPI=off. It is 2
/// if the launcher does not say and HJLAB_MPI=on.
int launched_ranks();

/// What the user should know if a launcher's tasks do not join up, or nothing.
std::string launcher_notice();

/// All ranks of this job. MPI ends with this object. Throws InputError if it cannot start.
std::unique_ptr<Communicator> start_world();

}  // namespace hjlab

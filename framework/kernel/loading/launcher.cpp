#include "hjlab/launcher.hpp"

#include <dlfcn.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <string_view>

#include "hjlab/error.hpp"
#include "hjlab/search_path.hpp"

namespace hjlab {
namespace {

bool is_set(const char* variable) { return std::getenv(variable) != nullptr; }

int count_in(const char* variable) {
  const char* text = std::getenv(variable);
  return text == nullptr
             ? 1
             : static_cast<int>(std::clamp(std::strtol(text, nullptr, 10), 1L, 1L << 30));
}

bool is_mpi_off() {
  const char* choice = std::getenv("HJLAB_MPI");
  return choice != nullptr && std::string_view(choice) == "off";
}

}  // namespace

int launched_ranks() {
  if (is_mpi_off()) {
    return 1;
  }
  if (is_set("OMPI_COMM_WORLD_SIZE")) {
    return count_in("OMPI_COMM_WORLD_SIZE");
  }
  // The shell of `srun --pty` has the variables of a task, but no other task runs its commands.
  if (is_set("SLURM_PTY_PORT") && !is_set("MPI_LOCALNRANKS")) {
    return 1;
  }
  // MPICH and its relatives, and srun --mpi=pmi2.
  if (is_set("PMI_SIZE")) {
    return count_in("PMI_SIZE");
  }
  // Slurm's own variables say how many tasks there are, but not that MPI can join them.
  return is_set("PMIX_RANK") ? count_in("SLURM_STEP_NUM_TASKS") : 1;
}

std::string launcher_notice() {
  const int tasks = count_in("SLURM_STEP_NUM_TASKS");
  if (tasks == 1 || launched_ranks() > 1 || is_mpi_off() || is_set("SLURM_PTY_PORT")) {
    return "";
  }
  return "this Slurm step has " + std::to_string(tasks) +
         " tasks but no MPI, so each runs alone; to share one study, use srun --mpi=pmix or mpirun";
}

std::unique_ptr<Communicator> start_world() {
  const int ranks = launched_ranks();
  if (ranks == 1) {
    return std::make_unique<Communicator>();
  }
  const std::string refusal = "the launcher started " + std::to_string(ranks) + " ranks, but ";
  const std::string path = installation_prefix() + "/lib/hjlab/backends/mpi.so";
  if (!std::filesystem::exists(path)) {
    throw InputError(refusal +
                     "this hjlab was built without MPI; build it from source with MPI installed "
                     "(libopenmpi-dev), or set HJLAB_MPI=off for each rank to run alone");
  }
  // Global, because the components that an MPI library loads look for its symbols there.
  void* backend = dlopen(path.c_str(), RTLD_NOW | RTLD_GLOBAL);
  void* entry = backend == nullptr ? nullptr : dlsym(backend, "hjlab_mpi_world");
  if (entry == nullptr) {
    throw InputError(
        refusal + "MPI does not load (" + dlerror() +
        "); install the MPI library that hjlab was built with (on Debian, openmpi-bin)");
  }
  return std::unique_ptr<Communicator>(reinterpret_cast<Communicator* (*)(int)>(entry)(ranks));
}

}  // namespace hjlab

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

bool is_mpi(std::string_view setting) {
  const char* choice = std::getenv("HJLAB_MPI");
  return choice != nullptr && choice == setting;
}

/// The variable of a launcher that gives this process's rank, but not how many there are, or null.
const char* lone_rank_variable() {
  if (is_set("OMPI_COMM_WORLD_SIZE") || is_set("PMI_SIZE") || is_set("SLURM_STEP_NUM_TASKS")) {
    return nullptr;
  }
  for (const char* variable : {"PMIX_RANK", "PMI_RANK", "PALS_RANKID"}) {
    if (is_set(variable)) {
      return variable;
    }
  }
  return nullptr;
}

}  // namespace

int launched_ranks() {
  if (is_mpi("off")) {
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
  if (is_mpi("on") && lone_rank_variable() != nullptr) {
    return 2;
  }
  // Slurm's own variables say how many tasks there are, but not that MPI can join them.
  return is_set("PMIX_RANK") ? count_in("SLURM_STEP_NUM_TASKS") : 1;
}

std::string launcher_notice() {
  if (launched_ranks() > 1 || is_mpi("off") || is_set("SLURM_PTY_PORT")) {
    return "";
  }
  // Starting MPI unasked could end the process, if the launcher is not one that it knows.
  if (const char* variable = lone_rank_variable()) {
    return std::string("the launcher sets ") + variable +
           " but not the number of ranks, so each runs alone; set HJLAB_MPI=on for the ranks to "
           "share one study, or HJLAB_MPI=off if they are meant to run alone";
  }
  const int tasks = count_in("SLURM_STEP_NUM_TASKS");
  if (tasks == 1) {
    return "";
  }
  return "this Slurm step has " + std::to_string(tasks) +
         " tasks but no MPI, so each runs alone; to share one study, use srun --mpi=pmix or mpirun";
}

std::unique_ptr<Communicator> start_world() {
  if (launched_ranks() == 1) {
    return std::make_unique<Communicator>();
  }
  const std::string ranks =
      lone_rank_variable() != nullptr ? "several" : std::to_string(launched_ranks());
  const std::string refusal = "the launcher started " + ranks + " ranks, but ";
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
  return std::unique_ptr<Communicator>(
      reinterpret_cast<Communicator* (*)(const char*)>(entry)(ranks.c_str()));
}

}  // namespace hjlab

#include "process.hpp"

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>

#include "hjlab/atomic_file.hpp"
#include "hjlab/search_path.hpp"
#include "product.hpp"
#include "study/manifest/json.hpp"
#include "study/storage/results_file.hpp"

namespace hjlab::benchmark {

ScratchFolder::ScratchFolder()
    : path(std::filesystem::temp_directory_path() / "hjlab-benchmark-XXXXXX") {
  if (mkdtemp(path.data()) == nullptr) {
    throw std::runtime_error("cannot make the folder " + path);
  }
}

ScratchFolder::~ScratchFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path, ignored);
}

BusyProcesses::BusyProcesses(int count) {
  const pid_t parent = getpid();
  for (int n = 0; n < count; ++n) {
    const pid_t child = fork();
    if (child == 0) {
      while (getppid() == parent) {
      }
      _exit(0);
    }
    if (child < 0) {
      throw std::runtime_error("cannot start a busy process");
    }
    children_.push_back(child);
  }
}

BusyProcesses::~BusyProcesses() {
  for (const pid_t child : children_) {
    kill(child, SIGKILL);
    waitpid(child, nullptr, 0);
  }
}

std::optional<Finished> run_process(const Words& command, const ScratchFolder& folder) {
  std::vector<char*> arguments;
  for (const std::string& word : command) {
    arguments.push_back(const_cast<char*>(word.c_str()));
  }
  arguments.push_back(nullptr);
  const std::string output = folder.path + "/output";
  // Not posix_spawn, whose child would inherit this process's peak memory.
  const pid_t child = fork();
  if (child == 0) {
    dup2(open(output.c_str(), O_WRONLY | O_CREAT | O_TRUNC, 0600), STDOUT_FILENO);
    dup2(open("/dev/null", O_WRONLY), STDERR_FILENO);
    execvp(arguments[0], arguments.data());
    _exit(127);
  }
  int status = 0;
  rusage usage{};
  if (child < 0 || wait4(child, &status, 0, &usage) < 0 || status != 0) {
    return std::nullopt;
  }
  return Finished{read_file(output, std::size_t{1} << 20),
                  1024.0 * static_cast<double>(usage.ru_maxrss)};
}

std::optional<ProgramRun> run_program(Words launcher, const std::string& manifest, int threads,
                                      const ScratchFolder& folder) {
  const std::string file = folder.path + "/study.json";
  const std::string out = folder.path + "/out";
  std::filesystem::remove_all(out);
  write_file(file, with_double_quotes(manifest));
  launcher.insert(launcher.end(), {installation_prefix() + "/bin/hjlab", "run", file, "--out", out,
                                   "--threads", std::to_string(threads)});
  const std::optional<Finished> finished = run_process(launcher, folder);
  if (!finished) {
    return std::nullopt;
  }
  const RunRecord run = read_results(out + "/results.json").runs.front();
  const auto points = static_cast<double>(run.points);
  return ProgramRun{1e9 * run.seconds / points / static_cast<double>(run.stages), points,
                    finished->peak_bytes};
}

}  // namespace hjlab::benchmark

#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <filesystem>
#include <future>

#include "hjlab/real.hpp"
#include "hjlab/search_path.hpp"
#include "hjlab/threads.hpp"
#include "process.hpp"
#include "sections.hpp"

namespace hjlab::benchmark {
namespace {

/// A manifest, with ' for ". `more` holds further keys, each with its comma.
std::string burgers_manifest(int dimension, int intervals, const std::string& more) {
  return fmt::format(
      "{{'problem': {{'name': 'burgers-nd', 'dimension': {}}}, 'grid': {{'resolutions': [{}]}}, {} "
      "'schemes': [{{'reconstructor': 'weno5-jp', 'numerical_hamiltonian': 'lax-friedrichs'}}]}}",
      dimension, intervals, more);
}

/// A manifest's key for a Burgers run of about this many steps.
std::string lasting(int steps, int intervals) {
  return fmt::format("'time': {{'end': {}}},", steps * 0.6 * 2 / intervals / (pi + 1));
}

}  // namespace

void parallel() {
  constexpr int intervals = 4096;
  const ScratchFolder folder;
  const std::string manifest = burgers_manifest(2, intervals, lasting(10, intervals));
  Words mpirun{"mpirun", "-n", "2"};
  if (geteuid() == 0) {
    setenv("OMPI_ALLOW_RUN_AS_ROOT", "1", 0);
    setenv("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1", 0);
  }
  const ScratchFolder other_folder;
  const auto cost = [&](const Words& launcher, int threads, const ScratchFolder& in) {
    const auto run = run_program(launcher, manifest, threads, in);
    return run ? run->nanoseconds : infinity;
  };
  // Two runs that share nothing show what the machine allows.
  const auto side_by_side = [&] {
    auto other = std::async(std::launch::async, [&] { return cost({}, 1, other_folder); });
    const double own = cost({}, 1, folder);
    return max(own, other.get()) / 2;
  };
  std::array best{infinity, infinity, infinity, infinity};
  for (int round = 0; round < 5; ++round) {
    const std::array now{cost({}, 1, folder), cost({}, 2, folder), cost(mpirun, 1, folder),
                         side_by_side()};
    std::transform(now.begin(), now.end(), best.begin(), best.begin(),
                   [](double a, double b) { return min(a, b); });
  }
  constexpr std::array labels{"1 thread", "2 threads", "2 ranks", "2 separate runs at once"};
  for (std::size_t way = 0; way < labels.size(); ++way) {
    if (best[way] == infinity) {
      fmt::print("  {}: it could not be run\n", labels[way]);
    } else {
      print_row(labels[way], best[way], fmt::format("{:.2f}x as fast as one", best[0] / best[way]));
    }
  }
}

void busy() {
  constexpr int intervals = 161, rounds = 5;
  const ScratchFolder folder;
  const std::string manifest = burgers_manifest(2, intervals, lasting(2000, intervals));
  set_thread_count(0);
  const int cores = thread_count();
  for (const int others : {0, cores}) {
    const BusyProcesses neighbours(others);
    std::array<double, rounds> ratios{};
    for (double& ratio : ratios) {
      ratio = run_program({}, manifest, cores, folder).value().nanoseconds /
              run_program({}, manifest, 1, folder).value().nanoseconds;
    }
    std::ranges::sort(ratios);
    fmt::print(
        "  beside {} busy processes, {} threads take {:.2f} of the time ({:.2f} to {:.2f})\n",
        others, cores, ratios[rounds / 2], ratios.front(), ratios.back());
    std::fflush(stdout);
  }
}

void memory() {
  const ScratchFolder folder;
  for (const auto& [dimension, intervals] : {std::pair{2, 4096}, {3, 256}, {6, 16}}) {
    const std::string more = lasting(2, intervals) + "'outputs': ['npy'],";
    const ProgramRun run =
        run_program({}, burgers_manifest(dimension, intervals, more), 2, folder).value();
    fmt::print("  {}^{}: {:.0f} MB, {:.1f} bytes a point\n", intervals, dimension,
               run.peak_bytes / 1e6, run.peak_bytes / run.points);
  }
}

void peer() {
  const char* chosen = std::getenv("HJLAB_PEER_PYTHON");
  const std::string python = chosen != nullptr ? chosen : "python3";
  const std::string prefix = installation_prefix();
  // A build with HJLAB_PYTHON has its own package.
  if (std::filesystem::exists(prefix + "/python/hjlab")) {
    setenv("PYTHONPATH", (prefix + "/python").c_str(), 0);
  }
  const ScratchFolder folder;
  const auto finished =
      run_process({python, prefix + "/share/hjlab/benchmark/peers.py", "reachability"}, folder);
  if (finished) {
    fmt::print("{}", finished->output);
  } else {
    fmt::print(
        "  {} cannot run hj_reachability beside hjlab's Python package; pip install both, or set "
        "HJLAB_PEER_PYTHON\n",
        python);
  }
}

}  // namespace hjlab::benchmark

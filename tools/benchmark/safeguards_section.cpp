#include <ctime>

#include "hjlab/run.hpp"
#include "hjlab/safeguards.hpp"
#include "hjlab/threads.hpp"
#include "product.hpp"
#include "sections.hpp"

namespace hjlab::benchmark {
namespace {

struct GuardedRun {
  const char* label;
  std::string hamiltonian;
  std::string initial;
  std::size_t dimension;
  std::int64_t intervals;
  double end;
};

kernel::Recipe guarded_recipe(const GuardedRun& job) {
  const Named problem{"formula",
                      {{"domain", Ranges(job.dimension, {-1, 1})},
                       {"hamiltonian", job.hamiltonian},
                       {"initial", job.initial}}};
  const PluginChoice open = plugins().choose(Kind::boundary, {"outflow"});
  return {.registry = &plugins(),
          .problem = kernel::make_problem(plugins().choose(Kind::problem, problem)),
          .domain = {.intervals = std::vector(job.dimension, job.intervals)},
          .faces = kernel::Faces(job.dimension, {open, open}),
          .end = job.end};
}

template <class Work>
double cpu_seconds_of(Work work) {
  const std::clock_t start = std::clock();
  work();
  return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
}

}  // namespace

void safeguards() {
  const std::string disc = "hypot(x - 0.2, y) - 0.4", ball = "hypot(x - 0.2, y, z) - 0.4";
  set_thread_count(1);
  for (const GuardedRun& job : {
           GuardedRun{"a front, 256^2", "(1 + y/2)*hypot(px, py)", disc, 2, 256, 0.3},
           {"a rotation, with inflow, 256^2", "x*py - y*px", disc, 2, 256, 0.5},
           {"values, 256^2", "(px^2 + py^2)/2", "x^2 + y^2", 2, 256, 0.2},
           {"a game, with inflow, 256^2", "y*px + abs(py) - abs(px)/5", disc, 2, 256, 0.3},
           {"a front, 64^3", "(1 + y/2)*hypot(px, py, pz)", ball, 3, 64, 0.3},
           {"a game, with inflow, 64^3", "y*px + z*py + abs(pz) - abs(px)/5", ball, 3, 64, 0.3},
       }) {
    std::array best{infinity, infinity, infinity};
    for (int round = 0; round < 6; ++round) {
      const bool is_off = round % 2 == 1;
      kernel::Run run(guarded_recipe(job));
      const trust::Options options{is_off ? trust::CrossCheck::off : trust::CrossCheck::automatic};
      const double before = cpu_seconds_of([&] { trust::watch(run, options); });
      best[0] = min(best[0], cpu_seconds_of([&] { run.advance(); }));
      double& own = best[is_off ? 2 : 1];
      own = min(own, before + cpu_seconds_of([&] { run.conclude(); }));
    }
    fmt::print("  {:<36}auto {:5.1f}%   off {:4.1f}%\n", job.label, 100 * best[1] / best[0],
               100 * best[2] / best[0]);
    std::fflush(stdout);
  }
}

}  // namespace hjlab::benchmark

#include <ctime>

#include "contender.hpp"
#include "hjlab/run.hpp"
#include "hjlab/threads.hpp"
#include "product.hpp"
#include "sections.hpp"

namespace hjlab::benchmark {
namespace {

/// On a busy machine, a long step is more often interrupted than a short one.
double cpu_seconds_of(const std::function<void()>& work) {
  const std::clock_t start = std::clock();
  work();
  return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
}

void print_step_costs() {
  const auto on_burgers = [](const char* discretisation, const Named& reconstructor) {
    return product({.problem = {"burgers-2d"},
                    .resolution = 512,
                    .reconstructor = reconstructor,
                    .hamiltonian = {},
                    .discretisation = {discretisation}});
  };
  const auto lines = on_burgers("method-of-lines", {"weno5-jp"});
  const auto lax_wendroff = on_burgers("lw-weno5", {}), compact = on_burgers("crweno5", {});
  const std::vector<double> cost =
      race({lines.get(), lax_wendroff.get(), compact.get()}, 25, cpu_seconds_of);
  print_row("512^2, weno5-jp with ssp-rk3", cost[0]);
  print_row("512^2, lw-weno5", cost[1],
            fmt::format("a step costs {:.2f}x a step of weno5-jp", cost[1] / (3 * cost[0])));
  print_row("512^2, crweno5", cost[2],
            fmt::format("a stage costs {:.2f}x a stage of weno5-jp", cost[2] / cost[0]));
}

/// The mean error, and the CPU seconds of the steps.
std::pair<double, double> error_and_seconds(const kernel::Scheme& scheme, std::int64_t intervals) {
  kernel::Recipe recipe;
  recipe.registry = &plugins();
  recipe.problem = kernel::make_problem(plugins().choose(Kind::problem, {"burgers-2d"}));
  recipe.domain.intervals = {intervals, intervals};
  recipe.scheme = scheme;
  kernel::Run run(recipe);
  const double seconds = cpu_seconds_of([&] { run.advance(); });
  // A tally adds whole numbers, here of this unit.
  constexpr double unit = 1e-14;
  const Tally errors = run.survey(run.time(), [](const ProblemBatch& batch, Tally& tally) {
    double* exact = batch.scratch.take();
    batch.problem.evaluate_exact(batch.points, exact);
    for (std::size_t i = 0; i < batch.points.count; ++i) {
      tally.counts[0] += std::llround(abs(batch.points.phi[i] - exact[i]) / unit);
    }
  });
  return {unit * static_cast<double>(errors.counts[0]) / static_cast<double>(run.layout().points()),
          seconds};
}

void print_errors(const std::string& label, const kernel::Scheme& scheme) {
  fmt::print("  {:<24}", label);
  for (const std::int64_t intervals : {20, 40, 80}) {
    const auto [error, seconds] = error_and_seconds(scheme, intervals);
    fmt::print("  {:.1e} in {:6.1e} s", error, seconds);
  }
  fmt::print("\n");
  std::fflush(stdout);
}

}  // namespace

void discretisations() {
  print_step_costs();
  set_thread_count(1);
  const auto scheme = [](const Named& named) {
    return kernel::Scheme{.discretisation = plugins().choose(Kind::discretisation, named)};
  };
  kernel::Scheme lines{.reconstructor = plugins().choose(Kind::reconstructor, {"weno5-jp"})};
  kernel::Scheme compact = scheme({"crweno5"});
  lines.step_power = compact.step_power = 5.0 / 3;
  fmt::print("  L1 error and CPU time at N = 20, 40 and 80\n");
  print_errors("weno5-jp, step_power 5/3", lines);
  print_errors("lw-weno5", scheme({"lw-weno5"}));
  print_errors("crweno5, step_power 5/3", compact);
  for (const int degree : {1, 2, 3}) {
    print_errors(fmt::format("dg, degree {}", degree), scheme({"dg", {{"degree", degree}}}));
  }
  print_errors("semi-lagrangian", scheme({"semi-lagrangian"}));
}

}  // namespace hjlab::benchmark

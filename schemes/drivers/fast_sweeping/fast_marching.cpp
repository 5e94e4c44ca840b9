// The fast-marching driver: solves |∇φ| = s(x) in one pass, by the SDK's travel_time().
#include "fast_marching.hpp"

#include "hjlab/travel_time.hpp"
#include "point_sources.hpp"
#include "slowness.hpp"
#include "steady_problem.hpp"

namespace hjlab::sweeping {
namespace {

/// The nodes that have their values already, but for those round a source: marching finds them.
std::vector<level_set::Seed> seeds_of(const SteadyProblem& problem, const Numbers& slowness) {
  const Nodes& nodes = problem.nodes;
  std::vector<bool> is_at_source(nodes.size());
  for (const NodeAtSource& near : nodes_at(nodes, problem.setup.sources)) {
    is_at_source[near.node] = true;
  }
  std::vector<level_set::Seed> seeds;
  std::size_t point = 0;
  nodes.for_each([&](Node node, const Place& /*place*/) {
    const bool is_pinned =
        (nodes.role[node] == Role::pinned && !is_at_source[node]) || slowness[node] == stationary;
    // Where s = 0, H is never negative, so φ cannot rise above φ₀.
    if (is_pinned || slowness[node] == 0) {
      seeds.push_back({point, problem.start[node], is_pinned});
    }
    ++point;
  });
  return seeds;
}

class FastMarching : public Driver {
 public:
  void declare(Parameters& parameters) override {
    parameters.add("order", order_, "1, or 2 with the point sources factored out").between(1, 2);
  }

  bool needs_whole_field() const override { return true; }
  bool finds_steady_state() const override { return true; }
  void accept(const Method& method) const override {
    require_steady(method);
    if (method.setup.shape != Shape::radial || method.traits.uses_phi) {
      throw InputError(needs_eikonal);
    }
  }

  void advance(DrivenRun& run, double stop) const override {
    // Once solved, every later time has the same φ.
    if (!run.memory().empty()) {
      return run.conclude(stop, 0, 0);
    }
    const SteadyProblem problem = steady_problem_of(run);
    const std::optional<Numbers> slowness = slowness_on(problem.nodes, problem.problem);
    if (!slowness) {
      throw InputError(needs_eikonal);
    }
    std::ranges::copy(marched(problem, *slowness, order_), run.whole_phi().begin());
    warn_of_unreached(run);
    run.memory() = {0};
    run.conclude(stop, 0, 1);
  }

 private:
  static constexpr const char* needs_eikonal =
      "it needs an H that does not read φ, and rises through 0 as |∇φ| grows, such as c|∇φ| − 1; "
      "use the driver fast-sweeping";

  int order_ = 2;
};

}  // namespace

Numbers marched(const SteadyProblem& problem, const Numbers& slowness, int order) {
  level_set::Start start{problem.setup.sources, {}, seeds_of(problem, slowness)};
  for (Position& source : start.sources) {
    std::ranges::transform(source, problem.nodes.origin, source.begin(), std::minus());
  }
  Numbers speed(problem.layout.points());
  problem.nodes.unpad(slowness, speed);
  for (double& value : speed) {
    value = value == stationary ? 0 : 1 / value;
  }
  return level_set::travel_time(level_set::lattice_of(problem.setup, problem.layout), speed, start,
                                order);
}

void add_fast_marching(Catalog& catalog) {
  catalog.add<FastMarching>("fast-marching",
                            "Solves an eikonal equation in one pass, to second order");
}

}  // namespace hjlab::sweeping

// An integrator is checked through its Butcher tableau, which one step on symbols reveals.
#include "hjlab/integrator.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <deque>
#include <numeric>

#include "verify/stability.hpp"

namespace hjlab::check {
namespace {

constexpr std::size_t max_stages = 100;
constexpr int max_order = 10;
/// Coefficients copied with eight digits still pass.
constexpr double tolerance = 1e-7;

/// A row for each stage, and a last one for the result.
struct Tableau {
  /// The weight of u, which must be 1.
  Numbers start;
  /// The weights of Δt L at each earlier stage.
  std::vector<Numbers> rows;
  /// The time that was passed to L, as a fraction of the step.
  Numbers times;

  std::size_t stages() const { return times.size(); }
  std::string row_name(std::size_t i) const {
    return i == stages() ? "the result" : fmt::format("stage {}", i + 1);
  }
  template <class T>
  T row_times(std::size_t i, const std::vector<T>& values) const {
    return std::inner_product(rows[i].begin(), rows[i].end(), values.begin(), T(0));
  }
};

/// A state is the list of its weights: that of u, then those of Δt L at each stage.
class SymbolicSystem : public System {
 public:
  static Tableau tableau_of(const Integrator& integrator) {
    SymbolicSystem system;
    const State u(system);
    u.values()[0] = 1;
    system.record(integrator.blame([&] { return integrator.step(system, u, t, dt); }).values());
    return system.tableau_;
  }

  double* acquire() override { return states_.emplace_back(1 + max_stages).data(); }
  void release(double* /*values*/) noexcept override {}

  void evaluate(const Combination& combination, double* out) override {
    for (std::size_t j = 0; j < combination.term_count; ++j) {
      for (std::size_t k = 0; k <= max_stages; ++k) {
        out[k] += combination.terms[j].weight * combination.terms[j].state[k];
      }
    }
    if (combination.rate_input != nullptr) {
      if (tableau_.stages() == max_stages) {
        throw std::runtime_error(fmt::format("a step has more than {} stages", max_stages));
      }
      record(combination.rate_input);
      tableau_.times.push_back((combination.rate_time - t) / dt);
      out[tableau_.stages()] += combination.rate_weight / dt;
    }
  }

 private:
  // Neither 0 nor 1, so that a missing t or Δt shows.
  static constexpr double t = 0.75, dt = 0.125;

  void record(const double* state) {
    tableau_.start.push_back(state[0]);
    tableau_.rows.emplace_back(state + 1, state + 1 + tableau_.stages());
  }

  std::deque<Numbers> states_;
  Tableau tableau_;
};

Finding consistency(const Tableau& tableau) {
  for (std::size_t i = 0; i <= tableau.stages(); ++i) {
    // An error here is made at every step, however short, so only rounding may pass.
    if (!(abs(tableau.start[i] - 1) < 1e-12)) {
      return {Status::fail, fmt::format("in {}, the weights of the states sum to {:.15g}, not 1",
                                        tableau.row_name(i), tableau.start[i])};
    }
  }
  return {Status::pass, "every stage keeps a steady state"};
}

Finding stage_times(const Tableau& tableau) {
  for (std::size_t i = 0; i < tableau.stages(); ++i) {
    const double reached = tableau.row_times(i, Numbers(i, 1));
    if (!(abs(tableau.times[i] - reached) < tolerance)) {
      return {
          Status::fail,
          fmt::format("stage {} calls L at t + {:.8g} dt, but its state belongs to t + {:.8g} dt",
                      i + 1, tableau.times[i], reached)};
    }
  }
  return {Status::pass,
          fmt::format("t + {} dt",
                      tuple_text(tableau.times.data(), static_cast<int>(tableau.stages()))),
          {{"stages", tableau.stages()}}};
}

/// A rooted tree, which stands for one order condition (Butcher 1963).
struct Tree {
  int order;
  double density;
  /// Its elementary weight at each stage.
  Numbers weights;
  /// Its last branch. Branches are added in rising order, so that each tree is made once.
  std::size_t last_branch;
};

void grow_trees(const Tableau& tableau, int order, std::vector<Tree>& trees) {
  const std::size_t smaller = trees.size();
  for (std::size_t trunk = 0; trunk < smaller; ++trunk) {
    for (std::size_t branch = trees[trunk].last_branch; branch < smaller; ++branch) {
      if (trees[trunk].order + trees[branch].order == order) {
        Tree tree{order, trees[trunk].density / trees[trunk].order * trees[branch].density * order,
                  trees[trunk].weights, branch};
        for (std::size_t i = 0; i < tableau.stages(); ++i) {
          tree.weights[i] *= tableau.row_times(i, trees[branch].weights);
        }
        trees.push_back(tree);
      }
    }
  }
}

Finding order_conditions(const Tableau& tableau, int declared) {
  std::vector<Tree> trees{{1, 1, Numbers(tableau.stages(), 1), 0}};
  int order = 0;
  double miss = 0;
  for (; order < max_order; ++order) {
    grow_trees(tableau, order + 1, trees);
    for (const Tree& tree : trees) {
      const double error = tree.density * tableau.row_times(tableau.stages(), tree.weights) - 1;
      miss = max(miss, abs(error));
    }
    if (!(miss < tolerance)) {
      break;
    }
  }
  Finding finding{Status::pass,
                  fmt::format("{} by Butcher's conditions, {} declared", order, declared),
                  {{"measured", order}, {"expected", declared}}};
  if (order < std::clamp(declared, 1, max_order)) {
    finding.status = Status::fail;
    finding.message +=
        fmt::format("; a condition of order {} is off by {:.2g}%", order + 1, 100 * miss);
  }
  return finding;
}

/// Whether the method is a convex combination of Euler steps of Δt / r (Kraaijevanger 1991).
bool is_monotone_at(const Tableau& tableau, double r) {
  // Row i of (I + rA)⁻¹ [1, A], by forward substitution.
  std::vector<Numbers> solved;
  for (const Numbers& weights : tableau.rows) {
    Numbers row{1};
    row.insert(row.end(), weights.begin(), weights.end());
    for (std::size_t j = 0; j < weights.size(); ++j) {
      for (std::size_t k = 0; k < solved[j].size(); ++k) {
        row[k] -= r * weights[j] * solved[j][k];
      }
    }
    if (std::ranges::min(row) < -1e-12) {
      return false;
    }
    solved.push_back(row);
  }
  return true;
}

Finding strong_stability(const Tableau& tableau) {
  double lower = 0, upper = static_cast<double>(tableau.stages()) + 1;
  while (upper - lower > 1e-6) {
    const double middle = (lower + upper) / 2;
    (is_monotone_at(tableau, middle) ? lower : upper) = middle;
  }
  if (lower < 1e-3) {
    return {Status::warn, "not SSP, so it may add oscillations at kinks", {{"coefficient", 0}}};
  }
  return {Status::pass, fmt::format("SSP coefficient {:.3f}", lower), {{"coefficient", lower}}};
}

Complex amplification(const Tableau& tableau, Complex z) {
  std::vector<Complex> stages;
  for (std::size_t i = 0; i <= tableau.stages(); ++i) {
    stages.push_back(1.0 + z * tableau.row_times(i, stages));
  }
  return stages.back();
}

}  // namespace

void examine_integrator(Examination& examination) {
  const auto integrator = examination.plugin.make<Integrator>();
  const Tableau tableau = SymbolicSystem::tableau_of(*integrator);
  examination.run("consistency", [&] { return consistency(tableau); });
  examination.run("order", [&] { return order_conditions(tableau, integrator->order()); });
  examination.run("stage times", [&] { return stage_times(tableau); });
  examination.run("strong stability", [&] { return strong_stability(tableau); });
  examination.run("linear stability", [&] {
    return linear_stability([&](Complex z) { return amplification(tableau, z); });
  });
}

}  // namespace hjlab::check

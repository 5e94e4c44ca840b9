// |∇φ| = s(x), to the order of any reconstructor, by defect correction.
//
// Each iterate solves the first-order equation |∇₁φ| = s̃ exactly. The working slowness s̃ then
// moves against the residual |∇φ| − s of the high-order Godunov scheme, until that is zero. Every
// iterate is thus causal and free of false minima, and the reconstructor runs vectorised.
// From point sources, s̃ starts as that of second-order fast marching, and troubled nodes keep it.
#include <algorithm>

#include "fast_marching.hpp"
#include "godunov_sweeps.hpp"
#include "iteration.hpp"
#include "line_derivatives.hpp"
#include "point_sources.hpp"
#include "slowness.hpp"
#include "troubled_nodes.hpp"

namespace hjlab::sweeping {
namespace {

/// The share of the residual that one iteration removes from s̃. For fifth-order upwind
/// differences, the slowest wave then shrinks by about 0.7.
constexpr double eikonal_relaxation = 0.7;

/// The first-order scheme, with its sources and walls.
class FirstOrderEikonal : public Iteration {
 public:
  FirstOrderEikonal(SteadyProblem& problem, Numbers slowness)
      : problem_(problem),
        nodes_(problem.nodes),
        working_(std::move(slowness)),
        solver_(nodes_, problem.is_high_order()) {
    find_seeds();
    pin_sources();
  }

  Residual improve(std::int64_t most_sweeps) override {
    phi_.assign(nodes_.size(), infinity);
    for (const auto& [node, value] : seeds_) {
      phi_[node] = value;
    }
    for (const NodeAtSource& near : near_sources_) {
      phi_[near.node] = near.distance == 0 ? 0 : near.distance * working_[near.node];
    }
    sweeps += solver_.solve(working_, phi_, most_sweeps);
    return solver_.is_settled() ? Residual{0, 0} : Residual{};
  }

  const Numbers& phi() const override { return phi_; }
  double first_order_share() const override { return 0; }

 protected:
  const SteadyProblem& problem_;
  Nodes& nodes_;
  /// s̃
  Numbers working_;
  Numbers phi_;
  /// φ there is the distance times s̃.
  std::vector<NodeAtSource> near_sources_;

 private:
  /// Where s = 0, H is never negative, so φ cannot rise above φ₀.
  void find_seeds() {
    nodes_.for_each([&](Node node, const Place& /*place*/) {
      Role& role = nodes_.role[node];
      if (working_[node] == stationary) {
        role = Role::pinned;
        working_[node] = infinity;
      } else if (role == Role::unknown && working_[node] == infinity) {
        role = Role::wall;
      }
      if (role == Role::pinned || (role == Role::unknown && working_[node] == 0)) {
        seeds_.emplace_back(node, problem_.start[node]);
      }
    });
  }

  /// A node that is near two sources belongs to the nearer.
  void pin_sources() {
    std::vector<NodeAtSource> all = nodes_at(nodes_, problem_.setup.sources);
    std::ranges::sort(all, {},
                      [](const NodeAtSource& at) { return std::pair(at.node, at.distance); });
    const auto same_node = [](const auto& a, const auto& b) { return a.node == b.node; };
    all.erase(std::unique(all.begin(), all.end(), same_node), all.end());
    for (const NodeAtSource& near : all) {
      const bool is_open = near.distance == 0 || working_[near.node] < infinity;
      nodes_.role[near.node] = is_open ? Role::pinned : Role::wall;
      near_sources_.push_back(near);
    }
  }

  GodunovSweeps solver_;
  std::vector<std::pair<Node, double>> seeds_;
};

class HighOrderEikonal : public FirstOrderEikonal {
 public:
  HighOrderEikonal(SteadyProblem& problem, Numbers slowness)
      : FirstOrderEikonal(problem, std::move(slowness)),
        slowness_(working_),
        derivatives_(nodes_, problem.scheme, LineDerivatives::Faces::continued),
        factor_(nodes_, problem.setup.sources, 2 * derivatives_.halo()),
        troubled_(nodes_, derivatives_.halo()),
        smooth_(nodes_.size()),
        gradient_squared_(nodes_.size()),
        residuals_(nodes_.size()) {
    time_nodes_round_sources();
    if (is_factored()) {
      start_from_marching();
    }
    fallback_ = working_;
  }

  Residual improve(std::int64_t most_sweeps) override {
    if (FirstOrderEikonal::improve(most_sweeps).largest > 0) {
      return {};
    }
    if (corrected_.empty()) {
      choose_nodes_to_correct();
      choose_units();
    }
    find_gradient_squared();
    const double largest = correct_slowness();
    troubled_.watch(residuals_, largest);
    return {largest, largest > 0 ? largest / typical_slope_ : 0};
  }

  double first_order_share() const override { return troubled_.share(); }

 private:
  /// No stencil could find their times, as none has a neighbour upwind along every axis.
  void time_nodes_round_sources() {
    Numbers slowness(problem_.layout.points());
    nodes_.unpad(slowness_, slowness);
    const Interpolation grid{problem_.layout, nodes_.is_periodic};
    for (const NodeAtSource& near : near_sources_) {
      if (near.distance > 0 && slowness_[near.node] < infinity) {
        working_[near.node] =
            mean_slowness(grid, slowness, problem_.setup.sources[near.source], near)
                .value_or(slowness_[near.node]);
      }
    }
  }

  /// Sets the s̃ for which the first-order scheme gives the marched φ.
  void start_from_marching() {
    const Numbers phi = nodes_.padded(marched(problem_, slowness_, 2), infinity);
    nodes_.for_each([&](Node node, const Place& /*place*/) {
      if (nodes_.role[node] == Role::unknown && phi[node] < infinity && slowness_[node] > 0) {
        double squared = 0;
        for (int axis = 0; axis < nodes_.dimension; ++axis) {
          const double lower =
              min(phi[nodes_.neighbour(node, axis, -1)], phi[nodes_.neighbour(node, axis, 1)]);
          squared += sqr(max(phi[node] - lower, 0) / nodes_.spacing[axis]);
        }
        working_[node] = sqrt(squared);
      }
    });
  }

  void choose_nodes_to_correct() {
    nodes_.for_each([&](Node node, const Place& /*place*/) {
      if (phi_[node] == infinity) {
        troubled_.add_readers(node);
      } else if (nodes_.role[node] == Role::unknown) {
        corrected_.push_back(node);
      }
      for (int axis = 0; axis < nodes_.dimension; ++axis) {
        if (slowness_jumps_after(node, axis)) {
          troubled_.add_readers(nodes_.neighbour(node, axis, 1), axis);
        }
      }
    });
    for (const NodeAtSource& near : near_sources_) {
      if (!factor_.is_factored[near.source] || slowness_[near.node] == infinity) {
        troubled_.add_readers(near.node);
      }
    }
  }

  /// By the third difference of s², which is smooth where s has a simple zero. Along an interface
  /// a wide stencil would change the speed of head waves, an error that no grid refines away.
  bool slowness_jumps_after(Node node, int axis) const {
    double difference = 0, largest = 0;
    for (const double weight : {1, -3, 3, -1}) {
      if (nodes_.role[node] == Role::rim || slowness_[node] == infinity) {
        return false;
      }
      difference += weight * sqr(slowness_[node]);
      largest = max(largest, sqr(slowness_[node]));
      node = nodes_.neighbour(node, axis, 1);
    }
    return abs(difference) > 0.2 * largest;
  }

  /// So that the reconstructor's ε means the same in any units.
  void choose_units() {
    double least = infinity, greatest = -infinity;
    for (const Node node : corrected_) {
      least = min(least, phi_[node]);
      greatest = max(greatest, phi_[node]);
      typical_slope_ += slowness_[node] / static_cast<double>(corrected_.size());
    }
    const double length = nodes_.extent();
    // Rounding leaves slopes an error in proportion to φ itself.
    typical_slope_ = max(typical_slope_, max(greatest, -least) / length);
    if (typical_slope_ > 0) {
      derivatives_.set_units(length, typical_slope_ * (is_factored() ? 1 : length));
    }
  }

  bool is_factored() const { return !factor_.value.empty(); }

  /// Godunov's |∇φ|².
  void find_gradient_squared() {
    nodes_.for_each([&](Node node, const Place& /*place*/) {
      const double u = is_factored() ? phi_[node] / factor_.value[node] : phi_[node];
      smooth_[node] = u < infinity ? u : 0;
      gradient_squared_[node] = 0;
    });
    for (const NodeAtSource& near : near_sources_) {
      if (near.distance == 0 && factor_.is_factored[near.source]) {
        smooth_[near.node] = slowness_[near.node] < infinity ? slowness_[near.node] : 0;
      }
    }
    for (int axis = 0; axis < nodes_.dimension; ++axis) {
      const Role* role = nodes_.role.data();
      const Node stride = nodes_.is_periodic[axis] ? 0 : nodes_.stride[axis];
      derivatives_.along(axis, smooth_, [&](Node node, double minus, double plus) {
        if (is_factored()) {
          const double cone = smooth_[node] * factor_.slope[axis][node];
          minus = cone + factor_.value[node] * minus;
          plus = cone + factor_.value[node] * plus;
        }
        // Nothing comes in through a face. For this H, a mirror image would bring nothing either.
        minus = role[node - stride] == Role::rim ? 0 : minus;
        plus = role[node + stride] == Role::rim ? 0 : plus;
        gradient_squared_[node] += sqr(max(0, max(minus, -plus)));
      });
    }
  }

  /// Returns the largest residual, and leaves each in `residuals_`.
  double correct_slowness() {
    double largest = 0;
    for (const Node node : corrected_) {
      const double s = slowness_[node];
      double& working = working_[node];
      if (troubled_.contains(node)) {
        largest = max(largest, abs(working - fallback_[node]));
        working = fallback_[node];
        residuals_[node] = 0;
        continue;
      }
      const double residual = sqrt(gradient_squared_[node]) - s;
      if (!std::isfinite(residual)) {
        throw std::runtime_error(problem_.scheme.plugin_name() +
                                 " gave a slope that is not finite");
      }
      residuals_[node] = residual;
      largest = max(largest, abs(residual));
      working = max(working - eikonal_relaxation * residual, s / 4);
      working = working > 2 * s ? min(working, 2 * largest_slowness_beside(node)) : working;
    }
    return largest;
  }

  /// At a smooth maximum of φ, s is 0 but first-order differences are not.
  double largest_slowness_beside(Node node) const {
    double largest = slowness_[node];
    for (int axis = 0; axis < nodes_.dimension; ++axis) {
      for (const int side : {-1, 1}) {
        const double s = slowness_[nodes_.neighbour(node, axis, side)];
        largest = s < infinity ? max(largest, s) : largest;
      }
    }
    return largest;
  }

  const Numbers slowness_;
  /// The s̃ of troubled nodes.
  Numbers fallback_;
  LineDerivatives derivatives_;
  const SourceFactor factor_;
  TroubledNodes troubled_;
  std::vector<Node> corrected_;
  /// φ, or φ / τ.
  Numbers smooth_;
  Numbers gradient_squared_;
  Numbers residuals_;
  double typical_slope_ = 0;
};

}  // namespace

std::unique_ptr<Iteration> eikonal_iteration(SteadyProblem& problem, Numbers slowness) {
  if (problem.is_high_order()) {
    return std::make_unique<HighOrderEikonal>(problem, std::move(slowness));
  }
  return std::make_unique<FirstOrderEikonal>(problem, std::move(slowness));
}

}  // namespace hjlab::sweeping

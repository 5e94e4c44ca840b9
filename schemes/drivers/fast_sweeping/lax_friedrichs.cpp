// Any H, by Lax–Friedrichs sweeping (Kao, Osher and Qian 2004).
//
// A sweep visits the planes i + j + … = const in turn. No node of a plane reads another, so H is
// evaluated on batches. For a high order, the sweeps solve Ĥ₁ + d = 0, where the defect d is the
// difference between the high-order Ĥ and the first-order one, renewed after each round.
#include <algorithm>
#include <numeric>

#include "../../boundaries/standing_slope.hpp"
#include "hjlab/numerical_hamiltonian.hpp"
#include "hjlab/text.hpp"
#include "iteration.hpp"
#include "line_derivatives.hpp"
#include "point_sources.hpp"
#include "troubled_nodes.hpp"

namespace hjlab::sweeping {
namespace {

/// The share of its change that the defect takes in one round.
constexpr double defect_relaxation = 0.5;
/// The first-order iteration comes this near its solution before the defect is added.
constexpr double first_order_start = 1e-3;

/// Up to `batch_capacity` nodes, with their coordinates.
struct Gathered {
  explicit Gathered(Scratch& scratch) {
    std::ranges::generate(x, [&] { return scratch.take(); });
  }
  std::vector<Node> nodes;
  PerAxis<double*> x{};
};

/// Ĥ at a batch of nodes, and what φ there changes it by.
struct Balance {
  Field hamiltonian;
  Field stiffness;
  /// Σ α |p|: the size of the terms of H.
  Field size;
};

std::string place_text(const Points& points, std::size_t point) {
  Words coordinates;
  for (int axis = 0; axis < points.dimension; ++axis) {
    coordinates.push_back(number_text(points.x[axis][point]));
  }
  return "x = (" + join(coordinates, ", ") + ")";
}

class LaxFriedrichs : public Iteration {
 public:
  explicit LaxFriedrichs(SteadyProblem& problem)
      : problem_(problem),
        nodes_(problem.nodes),
        phi_(std::move(problem.start)),
        reads_phi_(problem.problem.traits().uses_phi),
        derivatives_(nodes_, problem.scheme, LineDerivatives::Faces::mirrored),
        troubled_(nodes_, derivatives_.halo()) {}

  Residual improve(std::int64_t most_sweeps) override {
    bound_gradients();
    const bool corrects = !defect_.empty();
    const double defect_change = corrects ? renew_defect() : 0;
    largest_residual_ = largest_size_ = wanted_reach_ = 0;
    for (unsigned turn = 0; turn < 1U << nodes_.dimension && turn < most_sweeps; ++turn, ++sweeps) {
      sweep(turn ^ turn >> 1U);
    }
    reach_ = max(std::clamp(wanted_reach_, reach_ / 4, 4 * reach_), 1e-150);
    first_residual_ = first_residual_ > 0 ? first_residual_ : largest_residual_;
    const double largest = max(largest_residual_, defect_change);
    // Where the solution is flat, the terms of H vanish with the residual.
    const double size = max(largest_size_, 1e-3 * first_residual_);
    const Residual residual{largest, largest > 0 ? largest / size : 0};
    if (problem_.is_high_order() && !corrects) {
      if (residual.relative < first_order_start) {
        start_correcting();
      }
      return {residual.largest, max(residual.relative, first_order_start)};
    }
    return residual;
  }

  const Numbers& phi() const override { return phi_; }
  double first_order_share() const override { return troubled_.share(); }

  /// The dissipation costs the time to cross about one cell in the slowest direction, which is A
  /// cells in the quickest. A shows in the angle between ∇φ and the characteristics, whose cosine
  /// falls to 2A / (1 + A²).
  double harmful_anisotropy() override {
    if (problem_.setup.sources.empty() && problem_.setup.fixed_points.empty()) {
      return 0;
    }
    Numbers cosines;
    const auto use = [&](const ProblemBatch& batch) {
      const OneSided sides = first_order_slopes();
      Fields p;
      for (int axis = 0; axis < nodes_.dimension; ++axis) {
        p[axis] = batch.map([](Real a, Real b) { return select(a == a && b == b, (a + b) / 2, 0); },
                            sides.minus[axis], sides.plus[axis]);
      }
      Field pv, pp, vv;
      for (int axis = 0; axis < nodes_.dimension; ++axis) {
        const Field v = batch.speed(p, axis);
        const double h = nodes_.spacing[axis];
        pv = batch.map([](Real sum, Real a, Real b) { return sum + a * b; }, pv, p[axis], v);
        pp = batch.map([h](Real sum, Real a) { return sum + sqr(a * h); }, pp, p[axis]);
        vv = batch.map([h](Real sum, Real b) { return sum + sqr(b / h); }, vv, v);
      }
      for (std::size_t i = 0; i < batch.points.count; ++i) {
        if (const double cosine = abs(pv[i]) / sqrt(pp[i] * vv[i]); cosine > 0) {
          cosines.push_back(min(cosine, 1));
        }
      }
    };
    nodes_.for_each([&](Node node, const Place& place) { gather(node, place, use); });
    flush(use);
    if (cosines.empty()) {
      return 0;
    }
    const auto low = cosines.begin() + std::ssize(cosines) / 50;
    std::ranges::nth_element(cosines, low);
    const double ratio = (1 + sqrt(1 - sqr(*low))) / *low;
    const auto cells = static_cast<double>(std::ranges::max(nodes_.shape));
    return ratio > max(3, cells / 200) ? ratio : 0;
  }

 private:
  bool is_open(Node node) const { return nodes_.role[node] <= Role::pinned; }

  /// The range of the slopes, widened by as much as a node's update may change them.
  void bound_gradients() {
    least_.fill(infinity);
    greatest_.fill(-infinity);
    nodes_.for_each([&](Node node, const Place& /*place*/) {
      for (int axis = 0; axis < nodes_.dimension && is_open(node); ++axis) {
        const Node next = nodes_.neighbour(node, axis, 1);
        const double p = is_open(next) ? (phi_[next] - phi_[node]) / nodes_.spacing[axis] : 0;
        least_[axis] = min(least_[axis], p - reach_);
        greatest_[axis] = max(greatest_[axis], p + reach_);
      }
    });
    for (int axis = 0; axis < nodes_.dimension; ++axis) {
      if (nodes_.reflects[axis][0] || nodes_.reflects[axis][1]) {
        greatest_[axis] = max(greatest_[axis], -least_[axis]);
        least_[axis] = -greatest_[axis];
      }
    }
  }

  template <class Use>
  void gather(Node node, const Place& place, Use use) {
    if (nodes_.role[node] == Role::unknown) {
      for (int axis = 0; axis < nodes_.dimension; ++axis) {
        gathered_.x[axis][gathered_.nodes.size()] = nodes_.coordinate(axis, place[axis]);
      }
      gathered_.nodes.push_back(node);
      if (gathered_.nodes.size() == batch_capacity) {
        flush(use);
      }
    }
  }

  template <class Use>
  void flush(Use use) {
    if (!gathered_.nodes.empty()) {
      const Scratch::Scope scope(scratch_);
      Points points{.dimension = nodes_.dimension,
                    .count = gathered_.nodes.size(),
                    .spacing = std::ranges::max(nodes_.spacing),
                    .phi = field_of([&](Node node) { return phi_[node]; })};
      std::copy_n(gathered_.x.begin(), nodes_.dimension, points.x.begin());
      use(ProblemBatch{problem_.problem, problem_.setup, scratch_, points});
      gathered_.nodes.clear();
    }
  }

  template <class Value>
  Field field_of(Value value) {
    double* values = scratch_.take();
    std::ranges::transform(gathered_.nodes, values, value);
    return values;
  }

  /// NaN towards an open face or a wall.
  OneSided first_order_slopes() {
    OneSided p;
    for (int axis = 0; axis < nodes_.dimension; ++axis) {
      const auto towards = [&](int side) {
        const double factor = side / nodes_.spacing[axis];
        return field_of([&](Node node) {
          const Node next = nodes_.neighbour_or_image(node, axis, side);
          return is_open(next) ? factor * (phi_[next] - phi_[node]) : missing;
        });
      };
      p.minus[axis] = towards(-1);
      p.plus[axis] = towards(1);
    }
    return p;
  }

  /// A missing slope continues the other where characteristics leave, and mirrors it about
  /// the standing slope where they would enter. The change is gradual, lest the iteration hop
  /// between the two.
  void fill_missing(const ProblemBatch& batch, const Fields& alpha, OneSided& p) {
    const auto either = [](Real a, Real b) { return select(a == a, a, select(b == b, b, 0)); };
    Fields inner;
    for (int axis = 0; axis < nodes_.dimension; ++axis) {
      inner[axis] = batch.map([&](Real a, Real b) { return (either(a, b) + either(b, a)) / 2; },
                              p.minus[axis], p.plus[axis]);
    }
    for (int axis = 0; axis < nodes_.dimension; ++axis) {
      const Field speed = batch.speed(inner, axis);
      const Field enters = batch.map(
          [](Real minus, Real plus, Real v) {
            return select((minus != minus && v > 0) || (plus != plus && v < 0), 1, 0);
          },
          p.minus[axis], p.plus[axis], speed);
      const Field tilt = StandingSlope(batch, inner, axis, enters).on_grid(nodes_.spacing);
      const auto filled = [&](Field slope, double side) {
        const auto fill = [side](Real given, Real other, Real standing, Real v, Real a) {
          const Real entering = select(side * v < 0, min(-5 * side * v / a, 1), 0);
          return select(given == given, given, other + 2 * entering * (standing - other));
        };
        return batch.map(fill, slope, inner[axis], tilt, speed, alpha[axis]);
      };
      p.minus[axis] = filled(p.minus[axis], -1);
      p.plus[axis] = filled(p.plus[axis], 1);
    }
  }

  Balance balance(const ProblemBatch& batch, OneSided p) {
    FieldBox box;
    for (int axis = 0; axis < nodes_.dimension; ++axis) {
      box.lower[axis] = scratch_.uniform(least_[axis]);
      box.upper[axis] = scratch_.uniform(greatest_[axis]);
    }
    Fields alpha, mean;
    for (int axis = 0; axis < nodes_.dimension; ++axis) {
      const SpeedBounds bounds = batch.speed_bounds(box, axis);
      alpha[axis] =
          batch.map([](Real a, Real b) { return max(b, -a); }, bounds.lower, bounds.upper);
    }
    fill_missing(batch, alpha, p);
    Balance sum;
    for (int axis = 0; axis < nodes_.dimension; ++axis) {
      mean[axis] =
          batch.map([](Real a, Real b) { return (a + b) / 2; }, p.minus[axis], p.plus[axis]);
      sum.hamiltonian =
          batch.map([](Real h, Real a, Real l, Real r) { return h - a * (r - l) / 2; },
                    sum.hamiltonian, alpha[axis], p.minus[axis], p.plus[axis]);
      sum.stiffness = batch.map([h = nodes_.spacing[axis]](Real s, Real a) { return s + a / h; },
                                sum.stiffness, alpha[axis]);
      sum.size = batch.map([](Real s, Real a, Real q) { return s + a * abs(q); }, sum.size,
                           alpha[axis], mean[axis]);
    }
    sum.hamiltonian = batch.map(std::plus(), sum.hamiltonian, batch.H(mean));
    if (reads_phi_) {
      double* change = scratch_.take();
      batch.problem.blame([&] {
        batch.problem.evaluate_hamiltonian_change(batch.points, mean, {.phi = Field::one()},
                                                  change);
      });
      sum.stiffness = batch.map([](Real s, Real c) { return s + abs(c); }, sum.stiffness, change);
    }
    return sum;
  }

  void relax(const ProblemBatch& batch) {
    const Balance found = balance(batch, first_order_slopes());
    const double h = nodes_.least_spacing();
    for (std::size_t i = 0; i < batch.points.count; ++i) {
      const Node node = gathered_.nodes[i];
      const double residual = found.hamiltonian[i] + (defect_.empty() ? 0 : defect_[node]);
      if (found.stiffness[i] == 0 && residual != 0) {
        throw std::runtime_error("the speed is 0 at " + place_text(batch.points, i) +
                                 "; for this H, give walls as reachability.obstacle");
      }
      if (!std::isfinite(residual + found.stiffness[i])) {
        throw std::runtime_error("H or ∂H/∂p is not finite at " + place_text(batch.points, i));
      }
      const double change = residual == 0 ? 0 : residual / found.stiffness[i];
      phi_[node] -= std::clamp(change, -reach_ * h, reach_ * h);
      wanted_reach_ = max(wanted_reach_, 2 * abs(change) / h);
      largest_residual_ = max(largest_residual_, abs(residual));
      largest_size_ = max(largest_size_, found.size[i]);
    }
  }

  /// Bit k of `backwards` reverses axis k.
  void sweep(unsigned backwards) {
    const int last = nodes_.dimension - 1;
    const auto turned = [&](int axis, std::ptrdiff_t i) {
      return (backwards >> axis & 1U) != 0 ? nodes_.shape[axis] - 1 - i : i;
    };
    const auto use = [&](const ProblemBatch& batch) { relax(batch); };
    const std::ptrdiff_t planes =
        std::accumulate(nodes_.shape.begin(), nodes_.shape.end(), std::ptrdiff_t{-last});
    for (std::ptrdiff_t plane = 0; plane < planes; ++plane) {
      for (const Line& row : nodes_.rows()) {
        std::ptrdiff_t rest = plane;
        for (int axis = 0; axis < last; ++axis) {
          rest -= turned(axis, row.place[axis]);
        }
        if (rest >= 0 && rest < nodes_.shape[last]) {
          Place place = row.place;
          place[last] = turned(last, rest);
          gather(row.first + place[last], place, use);
        }
      }
      flush(use);
    }
  }

  void start_correcting() {
    defect_.resize(nodes_.size());
    residuals_ = defect_;
    for (int axis = 0; axis < nodes_.dimension; ++axis) {
      minus_[axis] = plus_[axis] = defect_;
    }
    nodes_.for_each([&](Node node, const Place& /*place*/) {
      if (nodes_.role[node] == Role::wall) {
        troubled_.add_readers(node);
      }
    });
    for (const NodeAtSource& near : nodes_at(nodes_, problem_.setup.sources)) {
      troubled_.add_readers(near.node);
    }
  }

  /// Returns the largest gap between the defect that the sweeps used and the present one.
  double renew_defect() {
    for (int axis = 0; axis < nodes_.dimension; ++axis) {
      derivatives_.along(axis, phi_, [&](Node node, double minus, double plus) {
        minus_[axis][node] = is_open(nodes_.neighbour_or_image(node, axis, -1)) ? minus : missing;
        plus_[axis][node] = is_open(nodes_.neighbour_or_image(node, axis, 1)) ? plus : missing;
      });
    }
    double largest = 0;
    const auto use = [&](const ProblemBatch& batch) {
      OneSided p;
      for (int axis = 0; axis < nodes_.dimension; ++axis) {
        p.minus[axis] = field_of([&](Node node) { return minus_[axis][node]; });
        p.plus[axis] = field_of([&](Node node) { return plus_[axis][node]; });
      }
      const Field high = balance(batch, p).hamiltonian;
      const Field low = balance(batch, first_order_slopes()).hamiltonian;
      for (std::size_t i = 0; i < batch.points.count; ++i) {
        const Node node = gathered_.nodes[i];
        const bool is_troubled = troubled_.contains(node);
        const double gap = (is_troubled ? 0 : high[i] - low[i]) - defect_[node];
        defect_[node] += is_troubled ? gap : defect_relaxation * gap;
        residuals_[node] = is_troubled ? 0 : gap;
        largest = max(largest, abs(gap));
      }
    };
    nodes_.for_each([&](Node node, const Place& place) { gather(node, place, use); });
    flush(use);
    troubled_.watch(residuals_, largest);
    return largest;
  }

  static constexpr double missing = std::numeric_limits<double>::quiet_NaN();

  const SteadyProblem& problem_;
  const Nodes& nodes_;
  Numbers phi_;
  bool reads_phi_;
  Scratch scratch_;
  Gathered gathered_{scratch_};
  PerAxis<double> least_{}, greatest_{};
  /// The most that one update may change a slope by. It finds the problem's scale by itself.
  double reach_ = 1;
  double wanted_reach_ = 0, largest_residual_ = 0, largest_size_ = 0, first_residual_ = 0;

  LineDerivatives derivatives_;
  TroubledNodes troubled_;
  Numbers defect_, residuals_;
  PerAxis<Numbers> minus_, plus_;
};

}  // namespace

std::unique_ptr<Iteration> lax_friedrichs_iteration(SteadyProblem& problem) {
  return std::make_unique<LaxFriedrichs>(problem);
}

}  // namespace hjlab::sweeping

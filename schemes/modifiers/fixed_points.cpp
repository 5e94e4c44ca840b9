// Pins φ at the problem's fixed points and sources.
#include <numeric>

#include "hjlab/box.hpp"
#include "hjlab/modifier.hpp"

using namespace hjlab;

struct FixedPoints : Modifier {
  const Setup* setup = nullptr;

  void bind(const Setup& bound, Geometry /*geometry*/) override { setup = &bound; }
  ModifierTraits traits() const override { return {.changes_solution = false}; }

  std::vector<FixedPoint> pinned_points(const Problem& problem,
                                        const Layout& layout) const override {
    std::vector<FixedPoint> pinned;
    for (const Position& source : setup->sources) {
      if (layout.geometry == Geometry::grid) {
        add_nodes_round(source, problem, layout, pinned);
      } else {
        pinned.push_back({source, 0});
      }
    }
    // Of two values for one node the later holds, and that must be the earlier arrival.
    std::ranges::stable_sort(pinned, std::greater(), &FixedPoint::phi);
    pinned.insert(pinned.end(), setup->fixed_points.begin(), setup->fixed_points.end());
    return pinned;
  }

  /// The corners of the cell that holds the source, each with the time that a front takes to it.
  void add_nodes_round(const Position& source, const Problem& problem, const Layout& grid,
                       std::vector<FixedPoint>& pinned) const {
    Box cell{grid.dimension};
    for (int axis = 0; axis < grid.dimension; ++axis) {
      const double place = (source[axis] - grid.origin[axis]) / grid.spacing[axis];
      const auto first = static_cast<std::ptrdiff_t>(std::floor(place + 1e-9));
      cell = cell.with(axis, first, place - static_cast<double>(first) > 1e-9 ? 2 : 1);
    }
    for (std::size_t n = 0; n < cell.size(); ++n) {
      Position node{}, step{};
      bool is_inside = true;
      for (int axis = 0; axis < grid.dimension; ++axis) {
        const auto count = static_cast<std::ptrdiff_t>(grid.shape[axis]);
        const std::ptrdiff_t index = cell.point(n)[axis], wrapped = (index + count) % count;
        const auto x = [&](auto i) { return grid.origin[axis] + double(i) * grid.spacing[axis]; };
        is_inside &= index == wrapped || setup->axes[axis].boundary == Boundary::periodic;
        node[axis] = x(wrapped);
        step[axis] = cell.extent[axis] == 1 ? 0 : x(index) - source[axis];
      }
      if (is_inside) {
        pinned.push_back({node, rise_over(step, source, problem, grid)});
      }
    }
  }

  /// p·step for the least p along `step` at which H rises through 0, or 0 if there is none.
  double rise_over(const Position& step, const Position& source, const Problem& problem,
                   const Layout& grid) const {
    const double square = std::inner_product(step.begin(), step.end(), step.begin(), 0.0);
    if (square == 0) {
      return 0;
    }
    constexpr std::size_t count = 512;
    Scratch scratch;
    double* rises = scratch.take();
    // H at rises from `lower` to `upper`, each the same multiple of the last.
    const auto sampled = [&](double lower, double upper) {
      const double factor = pow(upper / lower, 1.0 / (count - 1));
      for (std::size_t i = 0; i < count; ++i) {
        rises[i] = i == 0 ? lower : (i + 1 == count ? upper : factor * rises[i - 1]);
      }
      ProblemBatch batch{
          problem,
          *setup,
          scratch,
          {grid.dimension, count, setup->start_time, std::ranges::max(grid.spacing)}};
      Fields p;
      for (int axis = 0; axis < grid.dimension; ++axis) {
        batch.points.x[axis] = scratch.uniform(source[axis] + step[axis] / 2);
        p[axis] = batch.map([&](Real rise) { return rise * (step[axis] / square); }, rises);
      }
      return batch.H(p);
    };
    Field H = sampled(1e-100, 1e100);
    const double at_rest = H[0], rounding = -1e-9 * at_rest;
    std::size_t above = 0;
    // A convex H may fall before it rises. One that rises and then falls has no least time.
    bool has_risen = false, is_wavy = false;
    for (; above + 1 < count && H[above] <= rounding; ++above) {
      has_risen = has_risen || H[above + 1] > H[above] + rounding;
      is_wavy = is_wavy || (has_risen && H[above + 1] < H[above] - rounding);
    }
    if (!(at_rest < 0 && H[above] > rounding)) {
      return 0;
    }
    if (is_wavy) {
      throw InputError(
          "H rises and falls again as |∇φ| grows, so no time from a source to the nodes round it "
          "is known; put each source on a node");
    }
    for (int round = 0; round < 7; ++round) {
      above = 1;
      while (above + 1 < count && H[above] < 0) {
        ++above;
      }
      H = sampled(rises[above - 1], rises[above]);
    }
    return rises[count - 1];
  }
};

HJLAB_PLUGIN(catalog) {
  catalog.add<FixedPoints>("fixed-points", "Pins φ at the problem's fixed points and sources");
}

#include "grid/stored_term_arrays.hpp"

#include "grid/tile_points.hpp"
#include "grid/tiles.hpp"
#include "parallel/stage_loop.hpp"

namespace hjlab {
namespace {

unsigned all_axes(int dimension) { return (1U << dimension) - 1; }

void compute(StoredTermArrays::Term& term, const Grid& grid, const Box& points,
             const Problem& problem) {
  double* values = term.values.reserve(term.box.size());
  const std::vector<Box> tiles = cut_into_tiles(points, 1);
  const std::string failure =
      failure_of_parallel_for(tiles.size(), [&](std::size_t n, int /*thread*/) {
        std::array<double, batch_capacity + padding> batch;
        const auto store = [&](const Points& at, std::size_t /*in_tile*/, std::size_t in_array) {
          problem.blame([&] { problem.evaluate_stored_term(term.index, at, batch.data()); });
          std::copy_n(batch.begin(), at.count, values + in_array);
        };
        TilePoints(grid).for_each_batch(tiles[n], term.box, 0, true, store);
      });
  if (!failure.empty()) {
    throw PluginError(failure);
  }
}

}  // namespace

StoredTermArrays::StoredTermArrays(const Grid& grid, const Block& block, const Problem& problem,
                                   const Traits& traits)
    : problem_(problem) {
  for (int index = 0; index < max_stored_terms; ++index) {
    const unsigned axes = traits.stored_term_axes[index] & all_axes(grid.dimension());
    if (axes == 0) {
      continue;
    }
    Box points = block.owned();
    for (int axis = 0; axis < grid.dimension(); ++axis) {
      points.extent[axis] = (axes >> axis & 1U) != 0 ? points.extent[axis] : 1;
    }
    const bool is_full = axes == all_axes(grid.dimension());
    terms_.push_back({index, axes, is_full ? block.stored() : points, is_full});
    compute(terms_.back(), grid, points, problem);
  }
}

double StoredTermArrays::bytes_per_point(const Traits& traits, int dimension) {
  return static_cast<double>(sizeof(double) *
                             std::ranges::count(traits.stored_term_axes, all_axes(dimension)));
}

}  // namespace hjlab

#include "grid/initial_data.hpp"

#include "hjlab/finite.hpp"

namespace hjlab {
namespace {

std::vector<int> evolved_axes(const TileWorker& worker) {
  return worker.evolution() != nullptr ? worker.evolution()->derivative_axes() : std::vector<int>();
}

}  // namespace

void write_given_data(const Block& block, TileWorker& worker, const GridValues& values,
                      const Box& tile, double* state) {
  const std::vector<int> axes = evolved_axes(worker);
  const bool are_means = worker.method().reconstructor.traits().cell_means;
  for (std::size_t n = 0; n < tile.size(); ++n) {
    const Index point = tile.point(n);
    double* at = state + block.stored().offset(point);
    *at = values(point);
    for (std::size_t k = 0; k < axes.size(); ++k) {
      at[(k + 1) * block.component_stride()] =
          worker.evolution()->initial_from_values(worker.grid(), values, point, axes[k], are_means);
    }
  }
}

void write_initial_data(const Block& block, TileWorker& worker, const Box& tile, double* state) {
  const Method& method = worker.method();
  const std::size_t evolved = evolved_axes(worker).size();
  const auto write = [&](const Points& points, std::size_t /*in_tile*/, std::size_t in_state) {
    const Scratch::Scope scope(worker.scratch);
    const ProblemBatch batch{method.problem, method.setup, worker.scratch, points};
    double* values = worker.scratch.take();
    method.problem.blame([&] { method.problem.evaluate_initial(points, values); });
    require_finite("the initial φ", points, values);
    std::copy_n(values, points.count, state + in_state);

    for (std::size_t component = 1; component <= evolved; ++component) {
      const Field field = method.reconstructor.blame(
          [&] { return worker.evolution()->initial(batch, static_cast<int>(component)); });
      map_into(
          values, points.count, [](Real value) { return value; }, field);
      require_finite("the initial ∇φ", points, values);
      std::copy_n(values, points.count, state + component * block.component_stride() + in_state);
    }
  };
  worker.points.for_each_batch(tile, block.stored(), method.setup.start_time, true, write);
}

Numbers gathered(const Box& box, const GridValues& values) {
  Numbers all(box.size());
  for (std::size_t n = 0; n < all.size(); ++n) {
    all[n] = values(box.point(n));
  }
  return all;
}

GridValues initial_on_grid(const Grid& grid, const Method& method, const GridValues& given) {
  const Box box = grid.box();
  const auto phi = std::make_shared<Numbers>(given ? gathered(box, given) : Numbers(box.size()));
  method.problem.blame(
      [&] { method.problem.initial_on_grid(method.setup, grid.layout(), bool(given), *phi); });
  return [phi, box](const Index& point) { return (*phi)[box.offset(point)]; };
}

}  // namespace hjlab

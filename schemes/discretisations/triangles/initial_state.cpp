#include "initial_state.hpp"

#include "hjlab/point_batch.hpp"
#include "hjlab/triangle_stage.hpp"

namespace hjlab::triangles {

std::vector<CellState> initial_states(const Method& method, std::span<const Triangle> shapes,
                                      double spacing) {
  const double t = method.setup.start_time;
  const PointBatch centres(shapes.size(), [&](std::size_t n) { return shapes[n].centre(); });
  const BatchValues phi = centres.initial_values(method.problem, t, spacing);
  std::vector<CellState> states(shapes.size());
  for (std::size_t n = 0; n < shapes.size(); ++n) {
    states[n].phi = phi[n];
  }
  const auto& reconstructor = static_cast<const TriangleReconstructor&>(method.reconstructor);
  reconstructor.blame([&] {
    reconstructor.write_initial_means({method.problem, t, spacing, shapes, states});
  });
  return states;
}

}  // namespace hjlab::triangles

#include "grid/pinned_faces.hpp"

#include "grid/tiles.hpp"

namespace hjlab {

std::vector<FaceTiles> faces_with(bool (*has_trait)(const BoundaryTraits&), const Grid& grid,
                                  const Box& owned, const Method& method) {
  std::vector<FaceTiles> faces;
  for (int axis = 0; axis < grid.dimension(); ++axis) {
    for (const int side : {-1, 1}) {
      if (has_trait(method.face(axis, side).traits())) {
        const Box layer = grid.box().with(axis, side < 0 ? 0 : grid.box().upper(axis) - 1, 1);
        faces.push_back({axis, side, cut_into_tiles(layer.intersection(owned), 1)});
      }
    }
  }
  return faces;
}

void pin_tile(TileWorker& worker, const Block& block, const FaceTiles& face, const Box& tile,
              const StageTime& stage, int component, int derivative_axis, double* state) {
  const BoundaryCondition& boundary = worker.method().face(face.axis, face.side);
  const Box& stored = block.stored();
  double* carried = state + component * block.component_stride();
  const std::ptrdiff_t inwards = -face.side * stored.strides()[face.axis];
  const int reach = boundary.traits().reach;
  // The rows of a face can be one point long, so its points are gathered into whole batches.
  const auto pin_batch = [&](const Points& points, std::size_t first, std::size_t /*in_tile*/) {
    const Scratch::Scope scope(worker.scratch);
    std::array<std::ptrdiff_t, batch_capacity> offsets;
    for (std::size_t i = 0; i < points.count; ++i) {
      offsets[i] = stored.offset(tile.point(first + i));
    }
    const auto gather = [&](const double* values) {
      double* out = worker.scratch.take();
      for (std::size_t i = 0; i < points.count; ++i) {
        out[i] = values[offsets[i]];
      }
      std::fill_n(out + points.count, padding, out[points.count - 1]);
      return out;
    };
    PinnedNodes nodes{face_lines(worker.grid(), worker.method(), worker.scratch, face.axis,
                                 face.side, stage, derivative_axis)};
    nodes.is_mean = component > 0 && worker.method().reconstructor.traits().cell_means;
    nodes.points = points;
    nodes.current = gather(carried);
    for (int j = 0; j < reach; ++j) {
      nodes.phi.append(gather(state + j * inwards));
    }
    const Field values = boundary.blame([&] { return boundary.pin(nodes); });
    for (std::size_t i = 0; i < points.count; ++i) {
      carried[offsets[i]] = values[i];
    }
  };
  worker.points.for_each_batch(tile, tile, stage.t, true, pin_batch);
}

}  // namespace hjlab

#pragma once

#include <functional>

#include "grid/tile_worker.hpp"
#include "hjlab/domain.hpp"

namespace hjlab {

/// Writes the problem's initial data, for every component, on a tile of `state`.
void write_initial_data(const Block& block, TileWorker& worker, const Box& tile, double* state);

/// The same from given values.
void write_given_data(const Block& block, TileWorker& worker, const GridValues& values,
                      const Box& tile, double* state);

/// In C order.
Numbers gathered(const Box& box, const GridValues& values);

/// The initial data of a problem that makes them on the whole grid. `given` may be empty.
GridValues initial_on_grid(const Grid& grid, const Method& method, const GridValues& given);

}  // namespace hjlab

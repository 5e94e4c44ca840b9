#include "grid/tile_derivatives.hpp"

namespace hjlab {
namespace {

/// A row ends with a vector that overlaps the one before, so nothing beside `box` is written.
void write_slopes(const Box& box, View phi, std::ptrdiff_t next, double per_length, double* out,
                  const Index& out_strides) {
  const auto row = [=](std::ptrdiff_t from, std::ptrdiff_t to, std::size_t length) {
    const auto slopes_at = [=](std::size_t i) {
      const double* at = phi.values + from + i;
      return (Real::load(at + next) - Real::load(at)) * per_length;
    };
    if (length < vector_width) {
      for (std::size_t i = 0; i < length; ++i) {
        out[to + i] = slopes_at(0)[i];
      }
      return;
    }
    const std::size_t last = length - vector_width;
#pragma GCC unroll 4
    for (std::size_t i = 0; i < last; i += vector_width) {
      slopes_at(i).store(out + to + i);
    }
    slopes_at(last).store(out + to + last);
  };
  for_each_run(box, phi.strides, out_strides, row);
}

}  // namespace

OneSided OneSidedBuffers::from(std::size_t offset, int dimension) const {
  OneSided sides;
  for (int axis = 0; axis < dimension; ++axis) {
    sides.minus[axis] = minus[axis].data() + offset;
    sides.plus[axis] = plus[axis].data() + offset;
  }
  return sides;
}

TileDerivatives::TileDerivatives(const Grid& grid, const Block& block, const Method& method,
                                 std::span<const Index> pinned_nodes, Window& window)
    : grid_(grid),
      stored_(block.stored()),
      method_(method),
      reconstructor_(static_cast<const GridReconstructor&>(method.reconstructor)),
      halo_(method.reconstructor.traits().halo),
      needs_first_order_(method.hamiltonian.needs().first_order),
      pinned_nodes_(pinned_nodes),
      window_(window) {}

const double* TileDerivatives::slopes_along(int axis, const Component& phi, const Box& tile,
                                            int halo, Buffer& buffer) {
  // An interval has the index of its left end.
  const std::ptrdiff_t first = tile.lower[axis] - halo;
  const std::ptrdiff_t end = tile.upper(axis) + halo - 1;
  const Box intervals = tile.with(axis, first, end - first);
  const Index strides = intervals.strides();
  double* slopes = buffer.reserve(intervals.size());
  const double per_length = 1 / grid_.spacing()[axis];
  const std::ptrdiff_t period = grid_.box().extent[axis];
  if (axis + 1 < tile.dimension && grid_.is_periodic(axis) && stored_.lower[axis] == 0 &&
      stored_.extent[axis] == period) {
    // Whole rows are read where they lie. The interval across the seam ends on the first layer.
    for (std::ptrdiff_t at = first, count = 0; at < end; at += count) {
      const std::ptrdiff_t from = (at % period + period) % period;
      const bool is_seam = from == period - 1;
      count = is_seam ? 1 : std::min(end - at, period - 1 - from);
      const Box piece = tile.with(axis, from, count);
      const View view = window_.view(phi, piece);
      write_slopes(piece, view, (is_seam ? -from : 1) * view.strides[axis], per_length,
                   slopes + (at - first) * strides[axis], strides);
    }
    return slopes;
  }
  const auto write_piece = [&](const Box& piece) {
    const View view =
        window_.view(phi, piece.with(axis, piece.lower[axis], piece.extent[axis] + 1));
    write_slopes(piece, view, view.strides[axis], per_length,
                 slopes + intervals.offset(piece.lower), strides);
  };
  if (axis + 1 == tile.dimension) {
    for_each_piece(intervals, axis, halo, stored_, write_piece);
    return slopes;
  }
  // Only the layers that reach past the stored points are copied.
  const std::array cuts{first, std::max(first, stored_.lower[axis]),
                        std::min(end, stored_.upper(axis) - 1), end};
  for (std::size_t n = 1; n < cuts.size(); ++n) {
    if (cuts[n - 1] < cuts[n]) {
      write_piece(tile.with(axis, cuts[n - 1], cuts[n] - cuts[n - 1]));
    }
  }
  return slopes;
}

void TileDerivatives::keep_first_order(int axis, const Box& tile, const double* slopes) {
  const Index strides = tile.with(axis, 0, tile.extent[axis] + 2L * halo_ - 1).strides();
  const double* right = slopes + halo_ * strides[axis];
  copy_box(tile, right - strides[axis], strides, first_order.minus[axis].reserve(tile.size()),
           tile.strides());
  copy_box(tile, right, strides, first_order.plus[axis].reserve(tile.size()), tile.strides());
}

void TileDerivatives::limit(int axis, const Component& phi, const Box& tile, Tile lines) {
  const Limiter& limiter = *method_.limiter;
  const int halo = std::max(halo_, limiter.halo());
  if (halo > halo_) {
    lines.slopes = slopes_along(axis, phi, tile, halo, wider_slopes_);
  }
  limiter.blame([&] {
    limiter.limit_tile({method_, grid_, pinned_nodes_, tile, axis, halo, lines});
  });
}

Tile TileDerivatives::lines_along(int axis, const Component& phi, const Box& tile,
                                  GridEvolution* evolution) {
  Tile lines{.outer = tile.size(0, axis),
             .along = tile.size(axis, axis + 1),
             .inner = tile.size(axis + 1, tile.dimension),
             .spacing = grid_.spacing()[axis],
             .slopes = slopes_along(axis, phi, tile, halo_, slopes_)};
  lines.minus = gradient.minus[axis].reserve(tile.size() + lines.inner);
  lines.plus = gradient.plus[axis].reserve(tile.size() + lines.inner);
  if (evolution != nullptr) {
    reconstructor_.blame([&] { evolution->supply(tile, axis, lines); });
  }
  return lines;
}

void TileDerivatives::avoid_walls(const Component& phi, const Box& tile) {
  for (int axis = 0; axis < tile.dimension; ++axis) {
    const double* slopes = slopes_along(axis, phi, tile, 1, slopes_);
    const std::size_t line = tile.size(axis, tile.dimension);
    const std::size_t inner = tile.size(axis + 1, tile.dimension);
    double* minus = gradient.minus[axis].data();
    double* plus = gradient.plus[axis].data();
    for (std::size_t n = 0; n < tile.size(); ++n) {
      if (!std::isfinite(minus[n] + plus[n])) {
        const double left = slopes[n + n / line * inner],
                     right = slopes[n + (n / line + 1) * inner];
        minus[n] = std::isfinite(left) ? left : (std::isfinite(right) ? right : 0);
        plus[n] = std::isfinite(right) ? right : minus[n];
      }
    }
  }
}

const double* TileDerivatives::publish(const Component& phi, const Box& tile,
                                       GridEvolution* evolution, int axis, int which) {
  const Tile lines = lines_along(axis, phi, tile, evolution);
  reconstructor_.blame([&] { reconstructor_.publish(lines, which); });
  return lines.minus;
}

void TileDerivatives::reconstruct(const Component& phi, const Box& tile, GridEvolution* evolution,
                                  const PerAxis<Lookahead>& lookahead) {
  const std::size_t size = tile.size();
  for (int axis = 0; axis < tile.dimension; ++axis) {
    Tile lines = lines_along(axis, phi, tile, evolution);
    lines.lookahead = lookahead[axis];
    reconstructor_.blame([&] { reconstructor_.reconstruct(lines); });
    if (method_.limiter != nullptr) {
      limit(axis, phi, tile, lines);
    }
    std::fill_n(lines.minus + size, padding, lines.minus[size - 1]);
    std::fill_n(lines.plus + size, padding, lines.plus[size - 1]);
    if (needs_first_order_) {
      keep_first_order(axis, tile, lines.slopes);
    }
  }
}

}  // namespace hjlab

// Reconstructor: one-sided gradients from the state, as the kernel sees it.
// Authors derive from SlopeScheme (slope_scheme.hpp) or HermiteScheme (hermite_scheme.hpp).
#pragma once

#include <cstddef>
#include <memory>

#include "hjlab/field.hpp"
#include "hjlab/plugin.hpp"

namespace hjlab {

class GridEvolution;
class TileAccess;

struct ReconstructorTraits {
  Geometry geometry = Geometry::grid;
  /// The order of accuracy on smooth data.
  int order = 1;
  /// How many points (or layers of cells) it reads to each side.
  int halo = 1;
  /// Whether ∇φ is evolved beside φ.
  bool hermite = false;
  /// Whether it evolves the means of ∇φ over the cells, in place of its values at the points.
  bool cell_means = false;
};

class Reconstructor : public Plugin {
 public:
  static constexpr Kind kind = Kind::reconstructor;

  virtual ReconstructorTraits traits() const = 0;
};

/// Two boxes of a tile's shape that the kernel will soon read or write. A scheme's loop is bound by
/// arithmetic, so it can bring them into the cache as it goes, at almost no cost.
class Lookahead {
 public:
  /// Nothing to fetch.
  Lookahead() = default;
  /// `offsets` tells how far from a box's corner each `padding`th point lies. That does not depend
  /// on the width of vectors, which a plugin need not share with its host.
  Lookahead(const double* first_corner, const double* second_corner, const std::ptrdiff_t* offsets,
            std::size_t components = 1, std::size_t component_stride = 0)
      : first_(first_corner),
        second_(second_corner),
        offsets_(offsets),
        mask_(~std::size_t{0}),
        components_(components),
        component_stride_(component_stride) {}

  /// Asks for what lies at the place of the tile's point with this index.
  void fetch(std::size_t point) const {
    const std::ptrdiff_t offset = offsets_[point / padding & mask_];
    __builtin_prefetch(first_ + offset, 0, 2);
    __builtin_prefetch(second_ + offset, 0, 2);
  }

  /// The same for φ and for all that is evolved beside it.
  void fetch_components(std::size_t point) const {
    const std::ptrdiff_t offset = offsets_[point / padding & mask_];
    for (std::size_t k = 0; k < components_; ++k) {
      __builtin_prefetch(first_ + offset + k * component_stride_, 0, 2);
      __builtin_prefetch(second_ + offset + k * component_stride_, 0, 2);
    }
  }

 private:
  // Fetching a null address would be slow.
  static constexpr double anything = 0;
  static constexpr std::ptrdiff_t no_offset = 0;

  const double* first_ = &anything;
  const double* second_ = &anything;
  const std::ptrdiff_t* offsets_ = &no_offset;
  std::size_t mask_ = 0;
  std::size_t components_ = 0;
  std::size_t component_stride_ = 0;
};

/// A tile, seen along one axis, as a C-order array [outer][along][inner].
struct Tile {
  std::size_t outer = 1;
  std::size_t along = 0;
  std::size_t inner = 1;
  double spacing = 1;

  /// (φ[i + 1] − φ[i]) / spacing for i from −halo: [outer][along + 2 halo − 1][inner].
  const double* slopes = nullptr;
  /// Hermite schemes: the evolved derivative along the axis, [outer][along + 2 halo][inner].
  const double* derivatives = nullptr;

  /// The derivative from the left and from the right. Each array has `inner + padding` spare
  /// values at its end.
  double* minus = nullptr;
  double* plus = nullptr;
  /// Hermite schemes: the second derivative from the left and from the right.
  double* second_minus = nullptr;
  double* second_plus = nullptr;

  Lookahead lookahead = {};
};

/// A row of points with their neighbours in the plane of two axes, called x and y.
struct PlaneRow {
  std::size_t count = 0;
  /// φ, φ_x and φ_y at the row's first point.
  const double* phi = nullptr;
  const double* u = nullptr;
  const double* v = nullptr;
  std::ptrdiff_t x_stride = 0;
  std::ptrdiff_t y_stride = 0;
  double hx = 1;
  double hy = 1;
};

class GridReconstructor : public Reconstructor {
 public:
  virtual void reconstruct(const Tile& tile) const = 0;

  /// Hermite schemes: writes ∂u/∂y and ∂v/∂x.
  virtual void reconstruct_mixed(const PlaneRow& /*row*/, double* /*u_y*/, double* /*v_x*/) const {
    throw std::logic_error("it is a Hermite scheme with no rule for mixed derivatives");
  }

  /// A field has one value for each axis. A count takes a point once, if any axis counts it.
  virtual std::vector<Published> published() const { return {}; }
  /// Writes one of those to `tile.minus`.
  virtual void publish(const Tile& /*tile*/, int /*which*/) const {}

  /// One thread's worker for what the scheme evolves beside φ, or null if that is nothing. By
  /// default, the equation for ∇φ if `traits().hermite`. See grid_evolution.hpp.
  virtual std::unique_ptr<GridEvolution> evolution(TileAccess& access) const;
};

}  // namespace hjlab

// A point source puts a cone in φ, which limits any scheme to first order. With φ = τ u and a τ
// that has the same cones, u is smooth (Fomel, Luo and Zhao 2009).
#pragma once

#include <optional>

#include "hjlab/interpolation.hpp"
#include "nodes.hpp"

namespace hjlab::sweeping {

struct NodeAtSource {
  Node node;
  /// 0 if the source is on the node.
  double distance;
  /// The index of the source.
  std::size_t source;
  /// From the source to the node.
  Position way;
};

/// The node that each source lies on, or the corners of the edge, face or cell that holds it.
std::vector<NodeAtSource> nodes_at(const Nodes& nodes, const std::vector<Position>& sources);

/// The time from a source to a node of its cell, over their distance, to fourth order in that.
/// `slowness` has no rim. Empty where it is rough or infinite.
std::optional<double> mean_slowness(const Interpolation& grid, std::span<const double> slowness,
                                    const Position& source, const NodeAtSource& near);

/// τ = (Σ 1/r²)^(−1/2) over the sources, which near each is its r times a smooth function.
struct SourceFactor {
  /// Sources within `apart` spacings of another are left out: no stencil could resolve them.
  SourceFactor(const Nodes& nodes, const std::vector<Position>& sources, int apart);

  /// Both are empty if no source is left.
  Numbers value;
  PerAxis<Numbers> slope;
  /// By source.
  std::vector<bool> is_factored;
};

}  // namespace hjlab::sweeping

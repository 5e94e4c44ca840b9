// One-sided derivatives of values on the nodes, from any slope reconstructor.
#pragma once

#include <algorithm>

#include "hjlab/reconstructor.hpp"
#include "nodes.hpp"

namespace hjlab::sweeping {

class LineDerivatives {
 public:
  /// The values past a face that reflects. Past any other they are continued.
  enum class Faces { mirrored, continued };

  LineDerivatives(const Nodes& nodes, const GridReconstructor& scheme, Faces faces)
      : nodes_(nodes), scheme_(scheme), traits_(scheme.traits()), faces_(faces) {}

  int halo() const { return traits_.halo; }
  /// The reconstructor then sees x and the values in these units.
  void set_units(double length, double value) {
    length_unit_ = length;
    slope_unit_ = value / length;
  }

  /// Calls `use(node, minus, plus)` for each node. The values must be finite.
  template <class Use>
  void along(int axis, const Numbers& values, Use use) {
    const std::span<const Line> lines = nodes_.lines(axis);
    const std::ptrdiff_t length = nodes_.shape[axis], stride = nodes_.stride[axis];
    for (std::size_t first = 0; first < lines.size(); first += width) {
      const auto group = lines.subspan(first, std::min(width, lines.size() - first));
      reconstruct(axis, group, values);
      for (std::ptrdiff_t i = 0; i < length; ++i) {
        for (std::size_t lane = 0; lane < group.size(); ++lane) {
          use(group[lane].first + i * stride, slope_unit_ * minus_[i * width + lane],
              slope_unit_ * plus_[i * width + lane]);
        }
      }
    }
  }

 private:
  /// Lines side by side, so that the scheme's loop is vectorised along every axis.
  static constexpr std::size_t width = 8;

  void reconstruct(int axis, std::span<const Line> group, const Numbers& values);

  const Nodes& nodes_;
  const GridReconstructor& scheme_;
  ReconstructorTraits traits_;
  Faces faces_;
  double length_unit_ = 1;
  double slope_unit_ = 1;
  Numbers slopes_, minus_, plus_;
};

}  // namespace hjlab::sweeping

// Gap: how far two solutions lie apart, as fronts and as values.
#pragma once

#include "samples.hpp"

namespace hjlab::trust {

/// The set φ < 0.
struct Inside {
  /// `cell` is the spacing of the run that is judged, in whose cells all is measured.
  Inside(const Samples& phi, const PerAxis<double>& cell);

  /// Of each point's cell.
  std::vector<float> shares;
  double volume = 0;
  /// Of its boundary.
  double area = 0;
  /// The volume of one point's cell.
  double unit = 1;
};

/// Sizes of the run that is judged. They make a gap relative.
struct Scales {
  PerAxis<double> cell = {};
  double range = 0;
  double volume = 0;
  double area = 0;
};

struct Gap {
  /// The mean distance between the zero sets, in cells: their symmetric difference over their area.
  double front = 0;
  /// The difference of the volumes inside, as a share of the larger.
  double volume = 0;
  /// The largest and the mean difference, as shares of φ's range.
  double value = 0;
  double mean_value = 0;
  /// Where they differ most.
  Position front_place = {};
  Position value_place = {};

  Gap scaled(double factor) const;
};

/// Fronts are compared on the points of `fine`, and values on those of `coarse`, where neither
/// needs to be interpolated across a kink. `inside` is that of `fine`.
Gap gap_between(const Samples& fine, const Inside& inside, const Samples& coarse,
                const Scales& scales);

/// The same on two meshes, of which the first is the second refined once. `cell` is the side of a
/// square as large as a triangle of the run that is judged.
Gap gap_between(const Layout& fine, const Numbers& on_fine, const Layout& coarse,
                const Numbers& on_coarse, double cell, double range);

/// Which parts of a gap count, and how large they may be.
struct Limits {
  static constexpr double front_cells = 2;
  static constexpr double volume_share = 0.1;
  static constexpr double value_share = 0.05;

  bool judges_front = false;
  bool judges_values = false;
  /// At a jump every grid is off by a share of its height, so such values are judged by the mean.
  bool has_jump = false;

  /// Above 1, a result that is off by this gap is wrong.
  double excess(const Gap& gap) const { return max(front_excess(gap), value_excess(gap)); }
  double front_excess(const Gap& gap) const;
  double value_excess(const Gap& gap) const;
  /// Where the worse of the two is.
  const Position& place(const Gap& gap) const;
  /// "the front by 3 cells on average, most near (0, 1)"
  std::string text(const Gap& gap, int dimension) const;
};

}  // namespace hjlab::trust

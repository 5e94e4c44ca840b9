// NearestPoints: the point of a zero set that is nearest to each node, which is the node's foot.
//
// A node starts from its nearest crossing, and finds a foot on that crossing's patch. So nothing is
// iterated to a steady state, and no boundary condition can let a false region in. The nearest
// crossing can lie some way from the true foot, or on another piece of the zero set. So a search
// that leaves its patch goes on in the next, and each node also tries its neighbours' pieces.
#pragma once

#include "crossings.hpp"

namespace hjlab::level_set {

class NearestPoints {
 public:
  /// Past `band` largest spacings, the foot is the nearest crossing. There must be a crossing.
  NearestPoints(const Crossings& crossings, double band, bool keeps_feet);

  /// With `keeps_feet`.
  Place foot(std::ptrdiff_t at) const;

  /// In largest spacings, and with no sign.
  std::vector<double> distance;
  /// The crossing that each foot is on or beside, and whether the foot is on that one's patch. Both
  /// are empty for a mask, unless the feet are kept.
  std::vector<Number> crossing;
  std::vector<std::uint8_t> is_on_patch;

 private:
  /// A search that is still to be made.
  struct Lead {
    Number crossing, node;
    bool operator==(const Lead&) const = default;
  };
  struct Found {
    Lead lead;
    double distance;
    Place foot;
  };
  /// A crossing in little memory, for telling pieces apart. A rough one has no normal.
  struct Piece {
    PerAxis<float> place, normal;
  };

  std::vector<Lead> search(const Groups& by_crossing, std::vector<Found>* found);
  void search_patch(Number number, std::span<const Number> group, std::vector<Lead>& strays,
                    std::vector<Found>* found);
  bool take_if_nearer(const Found& found);
  void follow(std::vector<Lead> leads);
  Piece piece_of(const Crossing& cut) const;
  bool is_in_band(std::ptrdiff_t at) const;
  bool is_worth_trying(Number other, std::ptrdiff_t at) const;

  const Crossings& crossings_;
  const Nodes& nodes_;
  double band_;
  std::vector<Piece> pieces_;
  std::vector<double> feet_;
};

/// The size of signed_distance(), in largest spacings. There must be a crossing.
std::vector<double> unsigned_distance(const Crossings& crossings, double band);

}  // namespace hjlab::level_set

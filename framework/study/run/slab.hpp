// Slab: one rank's share of a solution on a grid, for outputs that work on every rank.
#pragma once

#include <map>

#include "hjlab/output.hpp"
#include "study/run/active_run.hpp"

namespace hjlab {

/// The grid is cut along its first axis, whatever the solver's own blocks are. Neighbouring slabs
/// share a layer of points, so that no cell between them is missing from a picture.
class Slab final : public Solution {
 public:
  /// Collective. The fields pass through rank 0 in pieces, so no rank ever holds a whole one.
  Slab(ActiveRun& whole, const Words& fields);

  const Output::BlockPlace& place() const { return place_; }

  const Layout& layout() const override { return layout_; }
  double time() const override { return clock_.time; }
  std::int64_t step() const override { return clock_.steps; }
  Words fields() const override { return names_; }
  void read(const std::string& field, std::size_t first, std::span<double> out) const override;
  const double* data(const std::string& field) const override { return values_.at(field).data(); }

 private:
  kernel::Clock clock_;
  Layout layout_;
  Output::BlockPlace place_;
  Words names_;
  std::map<std::string, Numbers> values_;
};

}  // namespace hjlab

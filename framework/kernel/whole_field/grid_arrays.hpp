// GridArrays: does to whole arrays what the method of lines does to tiles, with the same workers.
#pragma once

#include "grid/grid_discretisation.hpp"
#include "hjlab/field_scheme.hpp"

namespace hjlab::whole_field {

/// The services that do not depend on the scheme.
class GridArrays : public FieldServices {
 public:
  GridArrays(const Method& method, const Domain& domain);

  const Method& method() const override { return method_; }
  const Grid& grid() const override { return grid_; }
  const Arrays& nodes() override;
  const GradientRange& range() const override { return tiles.range; }

  void for_each_batch(const On& on, const Work& work) override;
  Array map_batches(const RowFormula& formula, double t) override;
  Array initial(const On& on) override;
  Array padded(const Array& phi, int width, const StageTime& stage) override;
  OneSidedArrays one_sided(const Array& phi, const StageTime& stage) override;
  Array flux(const On& on, const OneSidedArrays& p) override;
  Array flux(const Array& phi, const StageTime& stage) override;
  Array second_order(const Array& phi, const StageTime& stage) override;
  PerAxis<double> max_speed(const On& on, const GradientRange& range) override;

  /// The range of the slopes between neighbours, with the first ghosts.
  GradientRange range_of_slopes(const double* phi, double t);

 protected:
  const Method& method_;
  Grid grid_;
  /// The method of lines on φ alone.
  GridDiscretisation tiles;
  /// Those that have been called on.
  RunParts used;
  bool has_read_boundaries = false;
  int second_order_calls = 0;

 private:
  /// Contiguous on the grid, with the pinned values.
  Array pinned(const Array& phi, const StageTime& stage);
  Field wrapped(const ProblemBatch& batch, int axis, const double* x) const;
  OneSidedArrays first_order_slopes(const On& on);

  /// They do not depend on the threads.
  std::vector<Box> parts_;
  bool has_pins_;
  bool has_initial_formula_;
  Array initial_;
  Arrays nodes_;
  std::deque<Scratch> scratch_;
};

}  // namespace hjlab::whole_field

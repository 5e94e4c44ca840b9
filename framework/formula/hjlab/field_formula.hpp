// FieldFormula: a user's formula in x and t, such as an obstacle, evaluated on batches of points.
#pragma once

#include <memory>
#include <string_view>

#include "hjlab/problem.hpp"

namespace hjlab {

/// Each evaluate member writes one value per point, and may be called from several threads.
class FieldFormula {
 public:
  /// It may read the coordinates, t, `spacing`, and the parameters, arrays and terms of `setup`.
  /// Throws InputError, with the column and the cause.
  FieldFormula(std::string_view text, const Setup& setup);

  bool uses_t() const;

  void evaluate(const Points& points, double* out) const;
  /// ∂/∂x along `axis`.
  void evaluate_slope(const Points& points, int axis, double* out) const;
  /// ∂/∂t
  void evaluate_rate(const Points& points, double* out) const;
  /// Bounds on its value over the times from `points.t` to `until`.
  void evaluate_range(const Points& points, double until, double* lower, double* upper) const;

 private:
  struct Programs;
  std::shared_ptr<const Programs> programs_;
};

/// Puts a problem's "parameters", "arrays" and "terms" into a setup that has its axes. Throws
/// ParameterError for a name that is taken or malformed, a wrong shape, or a value that is not
/// finite.
void bind_inputs(Setup& setup, const NamedNumbers& parameters, const NodalArrays& arrays,
                 const FormulaTerms& terms = {});

}  // namespace hjlab

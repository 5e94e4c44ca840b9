// What a study's errors are measured against: the exact solution, or a reference run.
#pragma once

#include <span>

#include "hjlab/interpolation.hpp"
#include "study/run/plan.hpp"

namespace hjlab {

class ReferenceSolution {
 public:
  /// For a part of a plan.
  explicit ReferenceSolution(const Plan& part) : part_(part) {}

  const Plan& part() const { return part_; }
  /// "exact", "reference", or empty if nothing is known of this moment.
  std::string kind(double t, bool is_final) const;
  /// Values at the points of `layout` from `first` on. The first call makes the reference run.
  void evaluate(const Layout& layout, double t, std::size_t first, std::span<double> out);

 private:
  void run_reference();

  const Plan& part_;
  Interpolation between_;
  std::vector<double> values_;
};

/// Keeps the reference solution of one part at a time, for the runs of that part.
class ReferenceCache {
 public:
  ReferenceSolution& of(const Plan& part) {
    return kept_ && &kept_->part() == &part ? *kept_ : kept_.emplace(part);
  }

 private:
  std::optional<ReferenceSolution> kept_;
};

/// A solution with two more fields, where `kind` is not empty: that one, and "error".
class ComparedSolution final : public Solution {
 public:
  ComparedSolution(const Solution& own, ReferenceSolution& reference, std::string kind)
      : own_(own), reference_(reference), kind_(std::move(kind)) {}

  const Layout& layout() const override { return own_.layout(); }
  double time() const override { return own_.time(); }
  std::int64_t step() const override { return own_.step(); }
  Words fields() const override;
  void read(const std::string& field, std::size_t first, std::span<double> out) const override;
  const double* data(const std::string& field) const override { return own_.data(field); }

 private:
  const Solution& own_;
  ReferenceSolution& reference_;
  std::string kind_;
};

/// The fields that any run of a part has at its end.
Words field_names(const Plan& part);

/// The problem's exact solution at any places, on all threads. Throws if a value is not finite.
std::vector<double> exact_values(const Problem& problem, std::span<const Position> places,
                                 double t);

}  // namespace hjlab

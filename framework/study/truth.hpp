// Truth: what a study's errors are measured against.
#pragma once

#include <functional>
#include <optional>
#include <span>

#include "hjlab/interpolation.hpp"
#include "study/interrupt.hpp"
#include "study/plan.hpp"

namespace hjlab {

/// Asked between the steps of a run that the user does not see, such as the reference run.
using StopRequest = std::function<bool()>;

inline bool has_interrupt_signal() { return interrupt_signal() != 0; }

class Truth {
 public:
  explicit Truth(const Plan& plan, StopRequest should_stop = has_interrupt_signal)
      : plan_(plan), should_stop_(std::move(should_stop)) {}

  /// That of one of the plan's parts, which alone has the members below. It ends that of any other.
  Truth& of(const Plan& part);

  const StopRequest& should_stop() const { return should_stop_; }

  /// "exact", "reference", or empty if nothing is known of this moment.
  std::string kind(double t, bool is_final) const;
  /// Values at the points of `layout` from `first` on. The first call makes the reference run.
  void evaluate(const Layout& layout, double t, std::size_t first, std::span<double> out);

 private:
  void run_reference();

  const Plan& plan_;
  StopRequest should_stop_;
  std::unique_ptr<Truth> of_part_;
  Interpolation between_;
  std::vector<double> reference_;
};

/// The fields of a solution whose truth is of this kind.
Words field_names(const Method& method, const std::string& truth_kind);

/// Those that any run of a part has at its end.
Words field_names(const Plan& part);

/// The problem's exact solution at any places, on all threads. Throws if a value is not finite.
std::vector<double> exact_values(const Problem& problem, std::span<const Position> places,
                                 double t);

}  // namespace hjlab

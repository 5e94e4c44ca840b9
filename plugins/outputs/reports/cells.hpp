// How numbers are written in tables. A missing number leaves its cell empty.
#pragma once

#include <fmt/format.h>

#include <cmath>

#include "document.hpp"

namespace hjlab::reports {

inline Text error_cell(std::optional<double> error) {
  return error ? fmt::format("{:.2e}", *error) : "";
}

inline Text ratio_cell(std::optional<double> ratio) {
  return ratio ? fmt::format("{}{:.2f}", *ratio < 0 ? "−" : "", std::abs(*ratio)) : "";
}

/// A quotient of any size, to two or three digits.
inline Text relative_cell(std::optional<double> value, std::optional<double> baseline) {
  if (!value || !(baseline > 0)) {
    return "";
  }
  const double ratio = *value / *baseline;
  return ratio < 0.005 || ratio >= 1e4 ? fmt::format("{:.1e}", ratio)
                                       : fmt::format("{:.{}f}", ratio,
                                                     ratio < 0.1   ? 3
                                                     : ratio < 10  ? 2
                                                     : ratio < 100 ? 1
                                                                   : 0);
}

inline Text seconds_cell(double seconds) {
  return fmt::format("{:.{}f}", seconds, seconds < 1e-3 ? 6 : seconds < 1 ? 4 : 2);
}

/// A run's result, with a dagger if it is in doubt.
inline Text result_cell(const RunRecord& run, const Text& result) {
  return run.ok ? result + (run.warnings.empty() ? "" : "†") : "failed";
}

}  // namespace hjlab::reports

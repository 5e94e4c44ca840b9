#pragma once

#include <string>

#include "hjlab/records.hpp"
#include "hjlab/solution.hpp"

namespace hjlab {

/// Hears how a study is going. Runs are numbered as in Plan::cases().
class Listener {
 public:
  virtual ~Listener() = default;

  /// Called after every step, so it must be quick.
  virtual void advanced(std::size_t /*run*/, double /*fraction*/) {}
  /// The last solution of a run that ends well; it can be read only during this call.
  virtual void ended(std::size_t /*run*/, const Solution& /*solution*/) {}
  virtual void finished(std::size_t /*run*/, const RunRecord& /*record*/) {}
  /// Asked between steps of a study in memory, so it must be quick. True stops the study.
  virtual bool is_cancelled() { return false; }
  virtual void tell(const std::string& /*message*/) {}
};

}  // namespace hjlab

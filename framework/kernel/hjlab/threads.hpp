// The host's side of hjlab/workers.hpp: how many threads there are, and when work should stop.
#pragma once

#include <functional>

#include "hjlab/workers.hpp"

namespace hjlab {

/// How many threads share the loops of the calling thread. Until it is set, it is OMP_NUM_THREADS,
/// or else the number of CPUs that the affinity mask and the control group's quota allow.
int thread_count();
void set_thread_count(int count);

/// While it lives, check_interrupt() in this thread and its loops throws if `should_stop()`. That
/// is called on this thread only; it must be cheap and must not throw, and once true it must stay
/// true. With an empty function nothing is interrupted. The innermost scope decides.
class InterruptScope {
 public:
  explicit InterruptScope(std::function<bool()> should_stop);
  InterruptScope(const InterruptScope&) = delete;
  InterruptScope& operator=(const InterruptScope&) = delete;
  ~InterruptScope();

  bool should_stop() const { return should_stop_ && should_stop_(); }
  /// What the scope around this one says.
  bool outer_should_stop() const { return outer_ != nullptr && outer_->should_stop(); }

 private:
  std::function<bool()> should_stop_;
  const InterruptScope* outer_;
};

/// Each worker thread that starts from now on calls `prepare` first.
void prepare_workers_with(void (*prepare)());

}  // namespace hjlab

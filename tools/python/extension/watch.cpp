#include "watch.hpp"

#include <utility>

#include "hjlab/communicator.hpp"
#include "hjlab/error.hpp"
#include "hjlab/threads.hpp"
#include "raised.hpp"

namespace hjlab::python {

Watch::Watch(std::optional<int> threads) : threads_(threads.value_or(thread_count())) {
  constexpr int most = 1024;
  if (threads && (*threads < 1 || *threads > most)) {
    throw InputError("threads is " + std::to_string(*threads) + "; it may be from 1 to 1024");
  }
}

void Watch::run(nb::handle progress, const std::function<void()>& work) {
  // The GIL is held here, so this is not a race.
  if (std::exchange(is_running_, true)) {
    throw RunFailure("this solver is in the middle of a call; use it from one thread at a time");
  }
  progress_ = progress;
  last_asked_ = Clock::now();
  const int callers_threads = thread_count();
  set_thread_count(threads_);
  std::exception_ptr failure;
  try {
    const nb::gil_scoped_release released;
    const InterruptScope scope([this] { return is_cancelled(); });
    work();
  } catch (...) {
    failure = std::current_exception();
  }
  set_thread_count(callers_threads);
  is_running_ = false;
  suspect_ = nullptr;
  if (!raised_) {
    Raised::rethrow_cause_of(failure);
  }
  if (raised_ || failure) {
    std::rethrow_exception(raised_ ? std::exchange(raised_, nullptr) : failure);
  }
}

bool Watch::is_cancelled() {
  // Taking the GIL can mean waiting for another thread, so it is done seldom.
  if (!raised_ && Clock::now() - last_asked_ > std::chrono::milliseconds(100)) {
    const nb::gil_scoped_acquire acquired;
    try {
      if (PyErr_CheckSignals() != 0) {
        throw nb::python_error();
      }
      if (!progress_.is_none()) {
        progress_(fraction_);
      }
    } catch (const nb::python_error&) {
      raised_ = std::current_exception();
    }
    last_asked_ = Clock::now();
  }
  return raised_ != nullptr;
}

}  // namespace hjlab::python

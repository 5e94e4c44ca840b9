// Watch: lets C++ work without the GIL, while Python still sees progress and Ctrl-C.
#pragma once

#include <chrono>
#include <exception>
#include <functional>
#include <optional>

#include "conversion.hpp"
#include "study/run/listener.hpp"

namespace hjlab::python {

class Watch : public Listener {
 public:
  /// With no number, thread_count(). Throws InputError.
  explicit Watch(std::optional<int> threads);

  /// Runs `work` on this object's threads, without the GIL. `progress` is None, or is called with
  /// the fraction done. What it or a signal handler raises cancels the work, and is raised again.
  void run(nb::handle progress, const std::function<void()>& work);

  void advanced(std::size_t /*run*/, double fraction) override { fraction_ = fraction; }
  bool is_cancelled() override;

  /// Keeps what a scheme in Python has just raised, or null when it is called again. It may have
  /// failed only a safeguard's own run, so it does not yet cancel anything.
  void suspect(std::exception_ptr raised) { suspect_ = std::move(raised); }
  void cancel_for_suspect() { raised_ = raised_ ? raised_ : suspect_; }

 private:
  using Clock = std::chrono::steady_clock;

  int threads_;
  bool is_running_ = false;
  nb::handle progress_;
  double fraction_ = 0;
  Clock::time_point last_asked_;
  std::exception_ptr raised_;
  std::exception_ptr suspect_;
};

}  // namespace hjlab::python

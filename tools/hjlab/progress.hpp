#pragma once

#include <chrono>
#include <vector>

#include "study/run/listener.hpp"
#include "study/run/plan.hpp"

namespace hjlab {

/// On a terminal, one bar with the time left; elsewhere, a plain line for each run.
class Progress : public Listener {
 public:
  /// Ranks other than 0 pass on messages, and show no progress.
  Progress(const Plan& plan, const Communicator& world);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() override { erase_bar(); }

  void advanced(std::size_t run, double fraction) override;
  void finished(std::size_t run, const RunRecord& record) override;
  void tell(const std::string& message) override;

 private:
  using Clock = std::chrono::steady_clock;

  std::string title(std::size_t run) const;
  void erase_bar();

  const Plan& plan_;
  bool is_shown_;
  bool is_terminal_;
  bool has_bar_ = false;
  /// Each run's share of the study's work.
  std::vector<double> shares_;
  double done_ = 0;
  /// The work done at the first step, which is not 0 when a study is resumed.
  double done_at_start_ = -1;
  Clock::time_point start_ = Clock::now();
  Clock::time_point last_shown_ = start_;
};

/// Prints what a study says, and nothing of its progress.
struct OnlyMessages : Listener {
  void tell(const std::string& message) override;
};

}  // namespace hjlab

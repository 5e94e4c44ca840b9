// Team: the threads that help one calling thread with its loops.
#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <vector>

namespace hjlab {

/// The caller offers work to its helpers and begins at once. It waits only for those that have
/// taken the offer, never for one that the system has not run. If such waits lose too much time,
/// as on a busy machine, the team rests and the caller works alone.
class Team {
 public:
  using Share = std::function<void(int worker)>;

  Team() = default;
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;
  ~Team();

  bool is_resting() const;
  /// Helpers 1 to `helpers` may each call `share` once before withdraw() returns.
  void offer(int helpers, const Share& share);
  /// Ends the offer, and waits for those who took it. Calls `meanwhile` often during a long wait.
  void withdraw(const std::function<void()>& meanwhile);
  /// For the child of a fork, which has none of the threads.
  void forget_helpers();

  /// Each helper that starts from now on calls `prepare` first.
  static void prepare_helpers_with(void (*prepare)());

 private:
  class Helper;

  std::vector<std::shared_ptr<Helper>> helpers_;
  std::size_t offers_ = 0;
  std::chrono::steady_clock::time_point rest_ends_;
};

}  // namespace hjlab

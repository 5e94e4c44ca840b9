#include "parallel/team.hpp"

#include <linux/futex.h>
#include <pthread.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <ctime>
#include <system_error>
#include <thread>
#include <utility>

namespace hjlab {
namespace {

using namespace std::chrono_literals;
using SteadyClock = std::chrono::steady_clock;
using Duration = SteadyClock::duration;

/// Waking a thread takes tens of microseconds, so shorter waits than this are spent awake.
constexpr Duration longest_spin = 1ms;
/// How often a waiting caller looks whether the helper still has a CPU.
constexpr Duration look_interval = 20us;
/// Each lost second costs this many of rest, so at most a quarter of the time is lost.
constexpr int rest_per_loss = 4;
/// The rest that is forgiven, since even an idle machine takes a CPU away now and then.
constexpr Duration forgiven_rest = 20ms;

std::atomic<void (*)()> prepare_helper = nullptr;

/// Spins until `is_over()`, or for `duration`. Returns whether it is over.
template <class Condition>
bool spin(Duration duration, Condition is_over) {
  if (is_over()) {
    return true;
  }
  for (const auto end = SteadyClock::now() + duration; SteadyClock::now() < end;) {
    if (is_over()) {
      return true;
    }
#ifdef __x86_64__
    __builtin_ia32_pause();
#endif
  }
  return false;
}

}  // namespace

class alignas(64) Team::Helper {
 public:
  /// The thread keeps the helper alive, so nobody ever has to wait for it to end.
  static std::shared_ptr<Helper> start(int worker) {
    auto helper = std::make_shared<Helper>();
    std::thread thread([helper, worker] { helper->serve(worker); });
    pthread_getcpuclockid(thread.native_handle(), &helper->cpu_clock_);
    thread.detach();
    return helper;
  }

  void offer(const Share& share) {
    share_ = &share;
    announce(offered);
  }

  void dismiss() { announce(dismissed); }

  void withdraw_if_not_taken() { change(offered, idle); }

  /// Returns the part of the wait for which the helper had no CPU.
  Duration await(const std::function<void()>& meanwhile) {
    const auto is_done = [&] { return state_ != working && state_ != awaited; };
    if (spin(look_interval, is_done)) {
      return {};
    }
    const auto start = SteadyClock::now();
    const Duration cpu_at_start = cpu_time();
    for (Duration seen = cpu_at_start; !spin(look_interval, is_done);) {
      const Duration before = std::exchange(seen, cpu_time());
      if (seen == before || seen - cpu_at_start > longest_spin) {
        change(working, awaited);
        constexpr timespec patience{.tv_sec = 0, .tv_nsec = 20'000'000};
        sleep_while(awaited, &patience);
        meanwhile();
      }
    }
    return std::max(SteadyClock::now() - start - (cpu_time() - cpu_at_start), Duration{});
  }

 private:
  /// `awaited` is `working` with the caller asleep.
  enum State : int { idle, asleep, offered, working, awaited, dismissed };

  void serve(int worker) {
    if (const auto prepare = prepare_helper.load()) {
      prepare();
    }
    while (state_ != dismissed) {
      if (change(offered, working)) {
        (*share_)(worker);
        if (!change(working, idle) && change(awaited, idle)) {
          wake();
        }
      } else {
        wait_for_offer();
      }
    }
  }

  void wait_for_offer() {
    const auto end = SteadyClock::now() + longest_spin;
    while (!spin(5us, [&] { return state_ == offered || state_ == dismissed; })) {
      if (SteadyClock::now() > end) {
        change(idle, asleep);
        sleep_while(asleep, nullptr);
        return;
      }
      // Whoever else needs this CPU should take it now, while the helper holds no item.
      std::this_thread::yield();
    }
  }

  bool change(State from, State to) { return state_.compare_exchange_strong(from, to); }

  void announce(State news) {
    if (state_.exchange(news) == asleep) {
      wake();
    }
  }

  // std::atomic::wait has no time limit, and yields the CPU before it sleeps.
  void sleep_while(State state, const timespec* limit) {
    syscall(SYS_futex, &state_, FUTEX_WAIT_PRIVATE, state, limit);
  }
  void wake() { syscall(SYS_futex, &state_, FUTEX_WAKE_PRIVATE, 2); }

  Duration cpu_time() const {
    timespec time{};
    clock_gettime(cpu_clock_, &time);
    return std::chrono::seconds(time.tv_sec) + std::chrono::nanoseconds(time.tv_nsec);
  }

  std::atomic<State> state_ = idle;
  const Share* share_ = nullptr;
  clockid_t cpu_clock_ = CLOCK_MONOTONIC;
};

Team::~Team() {
  for (const auto& helper : helpers_) {
    helper->dismiss();
  }
}

bool Team::is_resting() const { return SteadyClock::now() < rest_ends_; }

void Team::offer(int helpers, const Share& share) {
  const auto wanted = static_cast<std::size_t>(helpers);
  try {
    helpers_.reserve(wanted);
    while (helpers_.size() < wanted) {
      helpers_.push_back(Helper::start(static_cast<int>(helpers_.size()) + 1));
    }
  } catch (const std::system_error&) {
    // The system allows no more threads. Those that exist give the same result.
    rest_ends_ = SteadyClock::now() + forgiven_rest;
  }
  offers_ = std::min(wanted, helpers_.size());
  for (std::size_t n = 0; n < offers_; ++n) {
    helpers_[n]->offer(share);
  }
}

void Team::withdraw(const std::function<void()>& meanwhile) {
  for (std::size_t n = 0; n < offers_; ++n) {
    helpers_[n]->withdraw_if_not_taken();
  }
  Duration lost{};
  for (std::size_t n = 0; n < offers_; ++n) {
    lost += helpers_[n]->await(meanwhile);
  }
  offers_ = 0;
  if (lost > Duration{}) {
    // A process that was suspended has lost hours, and yet the machine is not busy.
    const Duration rest = rest_per_loss * std::min<Duration>(lost, 1s);
    rest_ends_ = std::max(rest_ends_, SteadyClock::now() - lost - forgiven_rest) + rest;
  }
}

void Team::forget_helpers() {
  helpers_.clear();
  offers_ = 0;
}

void Team::prepare_helpers_with(void (*prepare)()) { prepare_helper = prepare; }

}  // namespace hjlab

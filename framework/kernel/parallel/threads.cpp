#include "hjlab/threads.hpp"

#include <pthread.h>
#include <sched.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <cstdlib>
#include <exception>
#include <mutex>
#include <utility>
#include <vector>

#include "hjlab/cgroup.hpp"
#include "hjlab/communicator.hpp"
#include "parallel/stage_loop.hpp"
#include "parallel/team.hpp"

namespace hjlab {
namespace {

struct ThreadState {
  int thread_count = 0;
  int worker = 0;
  bool is_in_loop = false;
  const InterruptScope* scope = nullptr;
};
thread_local ThreadState this_thread;

/// Each calling thread has its own team, so runs in different threads never wait for each other.
Team& own_team() {
  thread_local Team team;
  [[maybe_unused]] static const int registered =
      pthread_atfork(nullptr, nullptr, [] { team.forget_helpers(); });
  return team;
}

int default_thread_count() {
  constexpr long most = 1024;
  if (const char* text = std::getenv("OMP_NUM_THREADS")) {
    if (const long count = std::strtol(text, nullptr, 10); count > 0) {
      return static_cast<int>(std::min(count, most));
    }
  }
  std::array<cpu_set_t, 8> mask{};
  sched_getaffinity(0, sizeof mask, mask.data());
  const double allowed = CPU_COUNT_S(sizeof mask, mask.data());
  return static_cast<int>(
      std::clamp<double>(std::min(allowed, std::ceil(cgroup_limits().cpus)), 1, most));
}

bool is_asked_to_stop() { return this_thread.scope != nullptr && this_thread.scope->should_stop(); }

void throw_if_asked_to_stop() {
  if (is_asked_to_stop()) {
    throw Interruption();
  }
}

/// Makes this thread a worker of a loop while it lives.
class WorkerScope {
 public:
  WorkerScope(int worker, int thread_count) : before_(this_thread) {
    this_thread = {thread_count, worker, true, before_.scope};
  }
  WorkerScope(const WorkerScope&) = delete;
  WorkerScope& operator=(const WorkerScope&) = delete;
  ~WorkerScope() { this_thread = before_; }

 private:
  ThreadState before_;
};

/// A worker takes its own range of neighbouring items, which its cache holds from the last loop,
/// and then helps with the ranges of slower workers.
class SharedLoop {
 public:
  SharedLoop(std::size_t count, const ItemWork& work)
      : count_(count),
        work_(work),
        ranges_(std::min<std::size_t>(thread_count_, count)),
        failed_item_(count) {}

  void run(Team& team) {
    const Team::Share share = [this](int worker) {
      const InterruptScope follows_caller([this] { return is_stopped_.load(); });
      take_items(worker, [] {});
    };
    const auto notice_stop = [this] {
      if (is_asked_to_stop()) {
        is_stopped_ = true;
      }
    };
    const WorkerScope caller(0, thread_count_);
    bool has_offered = false;
    take_items(0, [&] {
      notice_stop();
      if (!has_offered && !team.is_resting()) {
        team.offer(static_cast<int>(ranges_.size()) - 1, share);
        has_offered = true;
      }
    });
    team.withdraw(notice_stop);
    if (failure_) {
      std::rethrow_exception(failure_);
    }
    if (is_stopped_) {
      throw Interruption();
    }
  }

 private:
  struct alignas(64) Range {
    std::atomic<std::size_t> taken = 0;
  };

  template <class Hook>
  void take_items(int worker, Hook before_item) {
    const WorkerScope scope(worker, thread_count_);
    const std::size_t ranges = ranges_.size();
    // Each look at a range is a cache miss, so only the caller makes sure of them all.
    const std::size_t most_in_vain = worker == 0 ? ranges : 3;
    for (std::size_t visit = 0, in_vain = 0; visit < ranges && in_vain < most_in_vain; ++visit) {
      const std::size_t range = (worker + visit) % ranges;
      const std::size_t first = count_ * range / ranges;
      const std::size_t end = count_ * (range + 1) / ranges;
      in_vain += 1;
      for (std::size_t item = 0;
           (item = first + ranges_[range].taken++) < end && item < failed_item_ && !is_stopped_;) {
        in_vain = 0;
        try {
          before_item();
          work_(item, worker);
        } catch (...) {
          record_failure(item);
        }
      }
    }
  }

  void record_failure(std::size_t item) {
    const std::scoped_lock lock(failure_mutex_);
    if (item < failed_item_) {
      failed_item_ = item;
      failure_ = std::current_exception();
    }
  }

  std::size_t count_;
  const ItemWork& work_;
  int thread_count_ = thread_count();
  std::vector<Range> ranges_;
  std::atomic<bool> is_stopped_ = false;
  std::atomic<std::size_t> failed_item_;
  std::mutex failure_mutex_;
  std::exception_ptr failure_;
};

void run_loop(std::size_t count, const ItemWork& work) {
  const int threads = thread_count();
  if (count > 1 && threads > 1 && !this_thread.is_in_loop) {
    SharedLoop(count, work).run(own_team());
    return;
  }
  // An item may start a run of its own, with fewer threads.
  const int worker = this_thread.worker < threads ? this_thread.worker : 0;
  const WorkerScope scope(worker, threads);
  for (std::size_t item = 0; item < count; ++item) {
    throw_if_asked_to_stop();
    work(item, worker);
  }
}

}  // namespace

/// Each copy of the SDK looks this up.
extern "C" const WorkerHost hjlab_worker_host{thread_count, run_loop, throw_if_asked_to_stop};

int thread_count() {
  if (this_thread.thread_count > 0) {
    return this_thread.thread_count;
  }
  static const int by_default = default_thread_count();
  return by_default;
}

void set_thread_count(int count) { this_thread.thread_count = count; }

void prepare_workers_with(void (*prepare)()) { Team::prepare_helpers_with(prepare); }

InterruptScope::InterruptScope(std::function<bool()> should_stop)
    : should_stop_(std::move(should_stop)), outer_(std::exchange(this_thread.scope, this)) {}

InterruptScope::~InterruptScope() { this_thread.scope = outer_; }

std::string failure_of_parallel_for(std::size_t count, const ItemWork& work) {
  try {
    run_loop(count, work);
  } catch (const std::exception& error) {
    return Communicator::describe(error);
  }
  return "";
}

}  // namespace hjlab

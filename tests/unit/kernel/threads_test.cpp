#include "hjlab/threads.hpp"

#include <sys/wait.h>
#include <unistd.h>

#include <atomic>
#include <chrono>
#include <thread>
#include <vector>

#include "parallel/stage_loop.hpp"
#include "support/catch.hpp"

namespace hjlab {
namespace {

/// The SDK's loop, as a plugin calls it.
void sdk_loop(std::size_t count, const ItemWork& work) { parallel_for(count, work); }

/// Whether a helper takes an item while the caller is kept busy.
bool gets_help() {
  std::atomic<bool> is_helped = false;
  sdk_loop(20'000, [&](std::size_t, int worker) {
    if (worker != 0) {
      is_helped = true;
    } else if (!is_helped) {
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
  });
  return is_helped;
}

TEST_CASE("A loop does each item once, and a nested loop stays with its worker") {
  for (const int threads : {1, 2, 7}) {
    set_thread_count(threads);
    REQUIRE(worker_count() == threads);
    for (std::size_t count = 0; count < 300; ++count) {
      std::vector<int> visits(count);
      sdk_loop(count, [&](std::size_t item, int worker) {
        sdk_loop(2, [&](std::size_t, int inner) {
          visits[item] += inner == worker && worker < threads && worker_count() == threads ? 1 : 9;
        });
      });
      REQUIRE(visits == std::vector<int>(count, 2));
    }
  }
}

TEST_CASE("A loop rethrows the exception of its lowest item, with its type") {
  set_thread_count(4);
  for (std::size_t lowest = 0; lowest < 100; ++lowest) {
    const auto work = [&](std::size_t item, int) {
      if (item == lowest) {
        throw std::domain_error("lowest");
      }
      if (item > lowest) {
        throw std::range_error("higher");
      }
    };
    CHECK_THROWS_AS(sdk_loop(100, work), std::domain_error);
    CHECK(failure_of_parallel_for(100, work) == "lowest");
  }
}

TEST_CASE("The innermost scope decides whether work is interrupted") {
  set_thread_count(3);
  CHECK_NOTHROW(check_interrupt());
  std::atomic<bool> stop = false;
  const InterruptScope scope([&] { return stop.load(); });
  const auto endless = [&](std::size_t, int) {
    for (stop = true;; std::this_thread::yield()) {
      check_interrupt();
    }
  };
  CHECK_THROWS_AS(sdk_loop(3, endless), Interruption);
  CHECK_THROWS_AS(sdk_loop(1000, [](std::size_t, int) {}), Interruption);
  {
    const InterruptScope uninterrupted({});
    CHECK_NOTHROW(sdk_loop(10, [](std::size_t, int) { check_interrupt(); }));
  }
  CHECK_THROWS_AS(check_interrupt(), Interruption);
}

TEST_CASE("Both sides of a fork have helpers") {
  set_thread_count(2);
  REQUIRE(gets_help());
  const pid_t child = fork();
  if (child == 0) {
    _exit(gets_help() ? 0 : 1);
  }
  int status = -1;
  waitpid(child, &status, 0);
  CHECK(status == 0);
  CHECK(gets_help());
}

}  // namespace
}  // namespace hjlab

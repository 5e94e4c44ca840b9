#include "study/run/interrupt.hpp"

#include <atomic>
#include <csignal>

namespace hjlab {
namespace {
std::atomic<int> received = 0;
std::atomic<bool> host_has_signals = false;
}  // namespace

void catch_interrupts() {
  struct sigaction action {};
  action.sa_handler = [](int signal) { received = signal; };
  action.sa_flags = static_cast<int>(SA_RESETHAND | SA_RESTART);
  if (received == 0 && !host_has_signals) {
    sigaction(SIGINT, &action, nullptr);
    sigaction(SIGTERM, &action, nullptr);
  }
}

void leave_signals_alone() { host_has_signals = true; }

int interrupt_signal() { return received; }

}  // namespace hjlab

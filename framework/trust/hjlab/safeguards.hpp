// The safeguards: observers that tell when a run's result is in doubt. They need no exact solution.
#pragma once

namespace hjlab::kernel {
class Run;
}

namespace hjlab::trust {

enum class CrossCheck { automatic, full, off };

struct Options {
  /// How far to go in solving the problem again, to compare.
  CrossCheck cross_check = CrossCheck::automatic;
};

/// Adds them to a run that has taken no step. Its conclude() then gives what they find.
void watch(kernel::Run& run, const Options& options = {});

}  // namespace hjlab::trust

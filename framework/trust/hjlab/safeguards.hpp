// The safeguards: observers that estimate a run's error, and tell when its result is in doubt. They
// need no exact solution.
#pragma once

namespace hjlab::kernel {
class Run;
}

namespace hjlab::trust {

enum class CrossCheck { automatic, full, off };

/// What matters of a result: its zero set, or all of φ.
enum class Judge { automatic, front, values };

struct Options {
  /// How far to go in solving the problem again, to compare.
  CrossCheck cross_check = CrossCheck::automatic;
  /// Both errors are estimated, and this one is warned of.
  Judge judge = Judge::automatic;
  /// The caller measures the error against an exact solution, which says more than an estimate.
  /// One is then made only if an option above asks for it.
  bool knows_error = false;
};

/// Adds them to a run that has taken no step. Its conclude() then gives what they find.
void watch(kernel::Run& run, const Options& options = {});

}  // namespace hjlab::trust

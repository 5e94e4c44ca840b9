// The host's threads, and its user's wish to stop, for plugins and for the SDK's own loops.
#pragma once

#include <cstddef>
#include <functional>
#include <stdexcept>

namespace hjlab {

/// What check_interrupt() throws. Let it pass: the host knows that it is no failure.
class Interruption : public std::runtime_error {
 public:
  Interruption() : std::runtime_error("interrupted") {}
};

/// How many threads may share a loop. It is 1 in a program without the kernel.
int worker_count();

using ItemWork = std::function<void(std::size_t item, int worker)>;

/// Calls `work` for each item below `count`, in no fixed order. `worker` is below worker_count()
/// and belongs to one thread, so it can choose scratch space. Any worker may get any item, or none.
/// An item should be worth a microsecond or more, and far less than a second.
///
/// Rethrows the exception of the lowest item that threw; higher items may then be left out. The
/// calling thread calls check_interrupt() between its items. A call from inside `work` runs
/// serially, as the same worker.
void parallel_for(std::size_t count, const ItemWork& work);

/// Throws Interruption if the user has asked to stop. It is cheap enough to call once for each row
/// of a grid, from any worker.
///
/// It throws only where the host can undo or discard the work: outside time steps, and in a step
/// until the driver accepts or concludes it, when the run goes back to the step's start. It never
/// throws in the rest of a step (so not in a modifier's rewrite), nor on several ranks.
void check_interrupt();

/// The kernel's implementation of the functions above.
struct WorkerHost {
  int (*worker_count)();
  void (*parallel_for)(std::size_t count, const ItemWork& work);
  void (*check_interrupt)();
};

}  // namespace hjlab

#include "hjlab/workers.hpp"

#include <dlfcn.h>

namespace hjlab {
namespace {

/// Each library has its own copy of the SDK, and all must share the kernel's threads. The kernel
/// is found by its name because Python keeps its symbols out of the global scope.
const WorkerHost* worker_host() {
  static const WorkerHost* const host = [] {
    void* kernel = dlopen("libhjlab.so", RTLD_LAZY | RTLD_NOLOAD);
    return static_cast<const WorkerHost*>(kernel == nullptr ? nullptr
                                                            : dlsym(kernel, "hjlab_worker_host"));
  }();
  return host;
}

}  // namespace

int worker_count() { return worker_host() == nullptr ? 1 : worker_host()->worker_count(); }

void parallel_for(std::size_t count, const ItemWork& work) {
  if (const WorkerHost* host = worker_host()) {
    host->parallel_for(count, work);
    return;
  }
  for (std::size_t item = 0; item < count; ++item) {
    work(item, 0);
  }
}

void check_interrupt() {
  if (const WorkerHost* host = worker_host()) {
    host->check_interrupt();
  }
}

}  // namespace hjlab

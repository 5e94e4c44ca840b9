#include "hjlab/pointwise.hpp"
#include "observers.hpp"

namespace hjlab::trust {

bool follows_equation(const Run& run) {
  return run.follows_time() && modifiers_with(&ModifierTraits::rewrites, run.method()).empty();
}

void watch(Run& run, const Options& options) {
  run.observe(remarks());
  run.observe(barriers(run));
  if (options.cross_check != CrossCheck::off) {
    run.observe(cross_check(options.cross_check == CrossCheck::full));
  }
}

}  // namespace hjlab::trust

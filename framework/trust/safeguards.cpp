#include "estimates.hpp"
#include "laws.hpp"
#include "observers.hpp"

namespace hjlab::trust {
namespace {

/// It keeps only the initial data, so a resumed run finds the same.
class GridChecks : public Observer {
 public:
  GridChecks(Run& run, const Options& options) : options_(options), start_(run) {}

  void conclude(Run& run, Findings& findings) override {
    if (run.time() > run.method().setup.start_time) {
      const Evidence evidence(run, start_, options_);
      check_laws(evidence, findings);
      estimate_errors(evidence, findings);
    }
  }

 private:
  Options options_;
  Start start_;
};

}  // namespace

void watch(Run& run, const Options& options) {
  const bool is_off = options.cross_check == CrossCheck::off;
  run.observe(remarks());
  // Barriers that move cost a pass for every few steps.
  if (!is_off || !(run.method().traits.uses_t || run.method().traits.uses_phi)) {
    run.observe(barriers(run));
  }
  const bool is_asked_for =
      options.cross_check == CrossCheck::full || options.judge != Judge::automatic;
  if (!is_off && (is_asked_for || !options.knows_error)) {
    run.observe(run.grid() != nullptr ? std::make_shared<GridChecks>(run, options)
                                      : mesh_estimate(run, options));
  }
}

}  // namespace hjlab::trust

#include "study/run/run_case.hpp"

#include <algorithm>
#include <chrono>
#include <csignal>

#include "hjlab/threads.hpp"
#include "study/run/active_run.hpp"
#include "study/run/interrupt.hpp"
#include "study/storage/checkpoint.hpp"

namespace hjlab {
namespace {

double now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

int stop_signal(Listener& listener) {
  return listener.is_cancelled() ? SIGINT : interrupt_signal();
}

class CaseRun {
 public:
  CaseRun(const StudyContext& study, std::size_t index, const Communicator& ranks,
          RunRecord& record)
      : study_(study),
        manifest_(study.plan.cases()[index].part.manifest()),
        index_(index),
        ranks_(ranks),
        record_(record),
        run_(study.plan.cases()[index], study.references, ranks, record),
        checkpoint_{study.folder.state_file(index), run_.run(), record} {}

  void run() {
    if (!can_resume() || !checkpoint_.load() || run_.is_finished()) {
      show();
    }
    for (double last_saved = now(); !run_.is_finished();) {
      save_if_due(last_saved);
      step();
      study_.listener.advanced(index_, run_.fraction_done());
      show();
    }
  }

 private:
  /// Trajectories need the earlier φ, which no checkpoint holds.
  bool can_resume() const { return manifest_.trajectories.empty(); }

  /// A signal in a long step undoes it, and the state before it is saved.
  void step() {
    const std::int64_t steps_before = record_.steps;
    try {
      const InterruptScope scope(
          [&] { return record_.steps == steps_before && stop_signal(study_.listener) != 0; });
      run_.step();
    } catch (const Interruption&) {
      double unused = now();
      save_if_due(unused);
      throw;
    }
  }

  /// The cross-check and a reference run can be long, and a signal there must not cost the run.
  void conclude() {
    try {
      const InterruptScope scope([this] { return stop_signal(study_.listener) != 0; });
      run_.conclude();
    } catch (const std::runtime_error&) {
      // A checkpoint does not say that a run is steady.
      if (double unused = now(); manifest_.steady == 0) {
        save_if_due(unused);
      }
      throw;
    }
    run_.repeat_timing();
  }

  void show() {
    const auto& snapshots = manifest_.snapshots;
    const Moment moment{
        .initial = record_.steps == 0,
        .snapshot = std::binary_search(snapshots.begin(), snapshots.end(), record_.time),
        .final = run_.is_finished()};
    if (moment.final) {
      conclude();
    }
    if (moment.initial || moment.snapshot || moment.final || study_.outputs.want(record_)) {
      // A run that goes on from here would not write these files again.
      const InterruptScope uninterrupted({});
      const Run run{study_.folder.study_folder, record_};
      study_.outputs.observe_blocks(run, run_, moment);
      run_.show([&](const Solution& solution) {
        study_.outputs.observe(run, solution, moment);
        if (moment.final) {
          study_.listener.ended(index_, solution);
        }
      });
      catch_interrupts();
    }
  }

  void save_if_due(double& last_saved) {
    std::array<double, 2> reasons{static_cast<double>(stop_signal(study_.listener)),
                                  now() - last_saved - manifest_.checkpoint_seconds};
    ranks_.all_max(reasons);
    const auto [signal, overdue] = reasons;
    if (signal == 0 && overdue < 0) {
      return;
    }
    try {
      if (can_resume()) {
        const InterruptScope uninterrupted({});
        checkpoint_.save();
      }
    } catch (const RunFailure& failure) {
      // The run itself is sound, and may yet end before a checkpoint is needed.
      if (ranks_.is_root()) {
        study_.listener.tell(std::string("no checkpoint: ") + failure.what());
      }
    }
    if (signal != 0) {
      throw Interrupted{static_cast<int>(signal)};
    }
    last_saved = now();
  }

  const StudyContext& study_;
  const Manifest& manifest_;
  std::size_t index_;
  const Communicator& ranks_;
  RunRecord& record_;
  ActiveRun run_;
  Checkpoint checkpoint_;
};

}  // namespace

RunRecord run_case(const StudyContext& study, std::size_t index, const Communicator& ranks) {
  RunRecord record = study.plan.cases()[index].record;
  try {
    CaseRun(study, index, ranks, record).run();
  } catch (const std::exception& error) {
    if (ranks.size() > 1 && dynamic_cast<const RunFailure*>(&error) == nullptr &&
        dynamic_cast<const Interruption*>(&error) == nullptr) {
      throw;  // The other ranks do not know of it.
    }
    // A failure that the signal caused, in a reference run, is not this run's result.
    double signal = stop_signal(study.listener);
    ranks.all_max({&signal, 1});
    if (signal != 0) {
      throw Interrupted{static_cast<int>(signal)};
    }
    record.ok = false;
    record.message = Communicator::describe(error);
  }
  return record;
}

}  // namespace hjlab

#include "study/run/in_memory.hpp"

#include <csignal>

#include "hjlab/output.hpp"
#include "study/errors/verdicts.hpp"
#include "study/run/interrupt.hpp"

namespace hjlab {
namespace {

void stop_if_cancelled(Listener& listener) {
  if (listener.is_cancelled()) {
    throw Interrupted{SIGINT};
  }
}

}  // namespace

FieldArrays copy_fields(const Solution& solution, const Words& fields) {
  FieldArrays arrays{solution.layout()};
  for (const std::string& name : fields_present(fields, solution)) {
    std::vector<double>& values = arrays.fields[name];
    values.resize(arrays.layout.points());
    solution.read(name, 0, values);
  }
  return arrays;
}

StudyInMemory run_in_memory(const Plan& plan, Listener& listener, const Words& fields) {
  plan.require_memory(Communicator::alone());
  StudyInMemory study{plan.outline(), {}};
  ReferenceCache references;
  for (std::size_t index = 0; index < plan.cases().size(); ++index) {
    RunRecord& record = study.record.runs[index];
    FieldArrays& solution = study.solutions.emplace_back();
    try {
      ActiveRun active(plan.cases()[index], references, Communicator::alone(), record);
      while (!active.is_finished()) {
        stop_if_cancelled(listener);
        active.step();
        listener.advanced(index, active.fraction_done());
      }
      active.conclude();
      active.show([&](const Solution& shown) { solution = copy_fields(shown, fields); });
    } catch (const std::exception& error) {
      stop_if_cancelled(listener);
      record.ok = false;
      record.message = Communicator::describe(error);
    }
    listener.finished(index, record);
  }
  judge_all(plan, study.record.runs);
  return study;
}

}  // namespace hjlab

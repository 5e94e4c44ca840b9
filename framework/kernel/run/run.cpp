#include "hjlab/run.hpp"

#include <algorithm>

#include "grid/method_of_lines.hpp"
#include "hjlab/threads.hpp"
#include "run/shown_solution.hpp"

namespace hjlab::kernel {
namespace {

std::unique_ptr<Semidiscretisation> discretise(const Preparation& run, const Communicator& ranks) {
  const Method& method = run.method();
  if (ranks.size() == 1) {
    return method.discretisation->discretise(method, run.recipe().domain);
  }
  if (!run.can_split(ranks.size())) {
    throw InputError("this run cannot be split among " + std::to_string(ranks.size()) + " ranks");
  }
  return MethodOfLines::discretise_on(ranks, method, run.recipe().domain);
}

/// On several ranks, the parts that can fail share their failures themselves.
template <class Work>
void as_run_failure(const Communicator& ranks, Work work) {
  if (ranks.size() > 1) {
    const InterruptScope uninterrupted({});
    return work();
  }
  try {
    work();
  } catch (const std::exception& error) {
    check_interrupt();
    std::throw_with_nested(RunFailure(Communicator::describe(error)));
  }
}

}  // namespace

std::optional<std::string> refusal_in(const std::exception& failure) {
  if (dynamic_cast<const InputError*>(&failure) != nullptr) {
    return failure.what();
  }
  try {
    std::rethrow_if_nested(failure);
  } catch (const std::exception& cause) {
    return refusal_in(cause);
  }
  return std::nullopt;
}

void Findings::warn(RunWarning warning) {
  if (!has_warning(warning.kind)) {
    warnings.push_back(std::move(warning));
  }
}

bool Findings::has_warning(const std::string& kind) const {
  return std::ranges::count(warnings, kind, &RunWarning::kind) > 0;
}

void Findings::set_figure(const std::string& name, double value) {
  std::erase_if(figures, [&](const auto& figure) { return figure.first == name; });
  figures.emplace_back(name, min(value, 1e300));
}

struct Run::Parts {
  Parts(const Preparation& run, const Communicator& ranks)
      : system(discretise(run, ranks)), solver(run, *system, ranks), solution(run, solver, ranks) {}

  /// The state's components, then the kept fields.
  Quantity stored(std::size_t field) const {
    const int index = static_cast<int>(field), components = system->shape.components;
    return index < components ? Quantity{Quantity::Source::state, index}
                              : Quantity{Quantity::Source::kept, index - components};
  }

  std::unique_ptr<Semidiscretisation> system;
  Solver solver;
  ShownSolution solution;
};

Run::Run(const Recipe& recipe, const Communicator& ranks)
    : Run(std::make_shared<const Preparation>(recipe), ranks) {}

Run::Run(std::shared_ptr<const Preparation> preparation, const Communicator& ranks)
    : preparation_(std::move(preparation)), ranks_(ranks) {
  as_run_failure(ranks, [&] { parts_ = std::make_unique<Parts>(*preparation_, ranks); });
  ranks.together([&] {
    for (const RunWarning& warning : preparation_->doubts()) {
      parts_->solver.findings.warn(warning);
    }
  });
}

Run::~Run() = default;

const Layout& Run::layout() const { return parts_->system->shape.layout; }
const Grid* Run::grid() const { return parts_->system->shape.grid; }
double Run::spacing() const { return parts_->system->shape.spacing; }
const Clock& Run::clock() const { return parts_->solver.clock; }
double Run::residual() const { return parts_->solver.residual(); }
bool Run::is_steady() const { return parts_->solver.is_steady(); }
bool Run::follows_time() const { return parts_->solver.follows_time(); }
const GradientRange& Run::gradient_range() const { return parts_->system->range; }
const Findings& Run::findings() const { return parts_->solver.findings; }

void Run::step(double stop) {
  stop = min(stop, method().setup.end_time);
  if (!(stop > time())) {
    throw InputError("a step must end after the present time, and no later than the end");
  }
  parts_->solver.step_towards(stop);
  // The step stands, so every observer must see it.
  const InterruptScope uninterrupted({});
  for (const auto& observer : observers_) {
    observer->stepped(*this);
  }
}

void Run::advance(double stop) {
  while (!is_finished() && time() < stop) {
    ranks_.check_interrupt();
    step(stop);
  }
}

void Run::show(const std::function<void(const Solution&)>& look) { parts_->solution.show(look); }

Numbers Run::read(const std::string& field) {
  Numbers values;
  show([&](const Solution& solution) {
    values.resize(layout().points());
    solution.read(field, 0, values);
  });
  return values;
}

Tally Run::survey(double t, const DrivenRun::Survey& survey) {
  Tally tally;
  as_run_failure(ranks_, [&] { tally = parts_->solver.survey(Which::present, t, survey); });
  return tally;
}

Tally Run::survey_boundary(double t, const DrivenRun::BoundarySurvey& survey) {
  Tally tally;
  as_run_failure(ranks_, [&] { tally = parts_->solver.survey_boundary(t, survey); });
  return tally;
}

void Run::observe(std::shared_ptr<Observer> observer) { observers_.push_back(std::move(observer)); }

Findings Run::conclude() {
  Findings all = findings();
  for (const auto& observer : observers_) {
    observer->conclude(*this, all);
  }
  return all;
}

Words Run::stored_fields() const {
  const StateShape& shape = parts_->system->shape;
  const int dimension = shape.layout.dimension;
  Words names{"phi"};
  for (int k = 0; k + 1 < shape.components; ++k) {
    const bool is_gradient =
        k < dimension && k < std::ssize(shape.derivative_axes) && shape.derivative_axes[k] == k;
    names.push_back(is_gradient ? gradient_name(k, dimension)
                                : "component_" + std::to_string(k + 1));
  }
  for (std::size_t k = 0; k < kept_fields(method()).size(); ++k) {
    names.push_back("kept_" + std::to_string(k));
  }
  return names;
}

void Run::read_stored(std::size_t field, std::size_t first, std::span<double> out) const {
  parts_->solution.read(parts_->stored(field), first, out);
}

void Run::write_stored(std::size_t field, std::size_t first, std::span<const double> values) {
  if (field >= stored_fields().size() || first + values.size() > layout().points()) {
    throw InputError("the run stores no such values");
  }
  parts_->solver.write(parts_->stored(field), first, values);
}

Progress Run::progress() const { return parts_->solver.progress(); }
void Run::restore(const Progress& progress) { parts_->solver.restore(progress); }

}  // namespace hjlab::kernel

// _core.Run: the first run of a manifest, a step at a time.
#include <nlohmann/json.hpp>

#include "bindings.hpp"
#include "study/default_plugins.hpp"
#include "study/in_memory.hpp"
#include "study/results_file.hpp"
#include "study/trajectories.hpp"
#include "watch.hpp"

namespace hjlab::python {
namespace {

class BoundRun {
 public:
  BoundRun(nb::handle manifest, const std::string& name, const Words& plugin_path,
           std::optional<int> threads, bool keeps_arrival_time)
      : registry_(load_plugins(plugin_path)), watch_(threads) {
    ArraysInMemory arrays;
    const Json json = to_json(manifest, arrays);
    watch_.run(nb::none(), [&] {
      Manifest read = ManifestReader{registry_, default_plugins()}.from_json(json, name);
      read.keeps_arrival_time = keeps_arrival_time;
      plan_.emplace(std::move(read), Communicator());
      plan_->require_memory(Communicator());
      truth_.emplace(*plan_, [this] { return watch_.is_cancelled(); });
      try {
        run_.emplace(*plan_, 0, *truth_);
      } catch (const RunFailure& failure) {
        // No step has been taken, so the data are at fault.
        throw InputError(name + ": " + failure.what());
      }
    });
  }

  double time() { return solution().time(); }
  std::int64_t steps() { return solution().step(); }
  bool is_finished() { return run_->active().is_finished(); }
  Words fields() { return solution().fields(); }
  Words inputs() const { return plan_->problem().setup().fields; }

  void go_on_from(std::int64_t steps) { run_->active().solver().earlier_steps = steps; }

  void advance(double stop, std::optional<std::int64_t> most_steps, nb::handle progress) {
    work(progress, [&] {
      ActiveRun& active = run_->active();
      for (std::int64_t taken = 0;
           taken != most_steps && time() < stop && !is_finished() && !watch_.is_cancelled();
           ++taken) {
        active.step(stop);
        watch_.advanced(0, active.fraction_done());
      }
    });
  }

  OutputArray read(const std::string& field) {
    FieldArrays arrays;
    work(nb::none(), [&] { arrays = run_->read({field}); });
    return to_numpy(std::move(arrays.fields.at(field)), arrays.layout.shape);
  }

  nb::str conclude() {
    work(nb::none(), [&] { run_->active().conclude(); });
    return to_text(run_text(run_->record()));
  }

  OutputArray inputs_at(const InputArray& phi, const InputArray& points) {
    std::vector<double> found;
    work(nb::none(), [&] {
      const Feedback feedback(*plan_, solution().layout());
      for (std::size_t n = 0; n < points.shape(0); ++n) {
        Position x{};
        std::copy_n(points.data() + n * points.shape(1), points.shape(1), x.begin());
        const Numbers at_x = feedback.inputs({time(), values_of(phi)}, x);
        found.insert(found.end(), at_x.begin(), at_x.end());
      }
    });
    return to_numpy(std::move(found), {points.shape(0), inputs().size()});
  }

  nb::tuple follow(const Numbers& times, const std::vector<InputArray>& phis,
                   const Numbers& start) {
    std::vector<Snapshot> history;
    for (std::size_t n = 0; n < times.size(); ++n) {
      history.push_back({times[n], values_of(phis.at(n))});
    }
    Position x{};
    std::copy(start.begin(), start.end(), x.begin());
    Trajectory path;
    work(nb::none(), [&] { path = Feedback(*plan_, solution().layout()).follow(history, x); });
    const std::size_t rows = path.times.size();
    return nb::make_tuple(to_numpy(std::move(path.times), {rows}),
                          to_numpy(std::move(path.states), {rows, start.size()}),
                          to_numpy(std::move(path.inputs), {rows, inputs().size()}), path.outcome,
                          path.clearance);
  }

 private:
  const Solution& solution() { return run_->active().solution(); }

  /// After a failure the state is no result, so every later call fails alike.
  void work(nb::handle progress, const std::function<void()>& task) {
    watch_.run(progress, [&] {
      if (failure_) {
        std::rethrow_exception(failure_);
      }
      try {
        task();
      } catch (const std::exception&) {
        failure_ = watch_.is_cancelled() ? nullptr : std::current_exception();
        throw;
      }
    });
  }

  Registry registry_;
  Watch watch_;
  std::optional<Plan> plan_;
  std::optional<Truth> truth_;
  std::optional<SteppedRun> run_;
  std::exception_ptr failure_;
};

}  // namespace

void bind_run(nb::module_& module) {
  using namespace nb::literals;
  nb::class_<BoundRun>(module, "Run")
      .def(nb::init<nb::handle, const std::string&, const Words&, std::optional<int>, bool>(),
           "manifest"_a, "name"_a, "plugin_path"_a, "threads"_a.none(), "keeps_arrival_time"_a)
      .def_prop_ro("time", &BoundRun::time)
      .def_prop_ro("steps", &BoundRun::steps)
      .def_prop_ro("is_finished", &BoundRun::is_finished)
      .def_prop_ro("fields", &BoundRun::fields)
      .def_prop_ro("inputs", &BoundRun::inputs)
      .def("go_on_from", &BoundRun::go_on_from)
      .def("advance", &BoundRun::advance, "stop"_a, "most_steps"_a.none(), "progress"_a.none())
      .def("read", &BoundRun::read)
      .def("conclude", &BoundRun::conclude)
      .def("inputs_at", &BoundRun::inputs_at)
      .def("follow", &BoundRun::follow);
}

}  // namespace hjlab::python

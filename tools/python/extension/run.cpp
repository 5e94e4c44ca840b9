// _core.Run: a run with its safeguards, a step at a time.
#include "hjlab/run.hpp"

#include <nlohmann/json.hpp>

#include "bindings.hpp"
#include "scheme.hpp"
#include "study/manifest/plugin_reader.hpp"
#include "study/run/memory.hpp"
#include "study/run/plan.hpp"
#include "study/run/recipes.hpp"
#include "study/run/trajectories.hpp"
#include "watch.hpp"

namespace hjlab::python {
namespace {

/// The members of a hjlab._recipe.Recipe. Plugins are given as in a manifest.
class RecipeReader {
 public:
  RecipeReader(nb::handle given, const Registry& registry) : given_(given), registry_(registry) {}

  template <class T>
  T get(const char* name) const {
    return nb::cast<T>(given_.attr(name));
  }

  Reachability reachability() const {
    return {.target = get<std::string>("target"),
            .obstacle = get<std::string>("obstacle"),
            .keeps_arrival_time = get<bool>("arrival_time")};
  }

  trust::Options safeguards() const {
    return {.cross_check = one_of<trust::CrossCheck>("cross_check", {"auto", "full", "off"}),
            .judge = one_of<trust::Judge>("judge", {"auto", "front", "values"})};
  }

  kernel::Recipe recipe(nb::handle scheme) {
    const auto intervals = get<std::vector<std::int64_t>>("intervals");
    // Member by member, since GCC 12 frees part of a nested aggregate twice if an initialiser
    // throws.
    kernel::Recipe recipe{.registry = &registry_};
    recipe.domain.intervals = intervals;
    recipe.domain.initial = initial();
    recipe.scheme = read_one_scheme(registry_, to_json(scheme, arrays_, "scheme"), "scheme");
    recipe.faces = read_faces(registry_, tree("boundary"), "boundary", intervals.size());
    recipe.start = get<double>("start");
    recipe.end = get<std::optional<double>>("end");
    recipe.steady_tolerance = get<std::optional<double>>("steady");
    recipe.tube = get<std::optional<bool>>("tube");
    recipe.step = get<double>("step");
    recipe.max_step = get<double>("max_step");
    recipe.earlier_steps = get<std::int64_t>("earlier_steps");
    if (!recipe.scheme.cfl) {
      recipe.scheme.cfl = get<std::optional<double>>("cfl");
    }
    recipe.problem = problem(recipe.faces);
    const Json modifiers = tree("modifiers");
    const Node list(modifiers, "modifiers");
    for (const Node& modifier : list.is_list() ? list.items() : std::vector{list}) {
      recipe.modifiers.push_back(read_plugin(modifier, Kind::modifier, registry_, "."));
    }
    add_modifiers(reachability(), recipe);
    return recipe;
  }

 private:
  template <class Enum>
  Enum one_of(const char* name, const Words& words) const {
    const Json word = get<std::string>(name);
    return static_cast<Enum>(std::ranges::find(words, Node(word, name).word(words)) -
                             words.begin());
  }

  Json tree(const char* name) { return to_json(given_.attr(name), arrays_, name); }

  std::shared_ptr<const Problem> problem(const kernel::Faces& faces) {
    const Json parameters = tree("problem");
    const Node node(parameters, "problem");
    PluginChoice choice = read_parameters(node, Kind::problem, registry_, ".");
    NodalArrays arrays;
    for (const auto& [name, array] : get<std::map<std::string, InputArray>>("arrays")) {
      arrays.emplace_back(name, borrowed(array));
    }
    choice.parameters.emplace_back("arrays", std::move(arrays));
    if (const nb::object terms = given_.attr("terms"); !terms.is_none()) {
      choice.parameters.emplace_back("terms", to_terms(terms));
    }
    return blaming_parameters(node, [&] { return kernel::make_problem(choice, faces); });
  }

  std::function<GridValues(const Grid&)> initial() const {
    if (given_.attr("phi").is_none()) {
      return {};
    }
    const auto array = get<InputArray>("phi");
    const auto values = std::make_shared<Numbers>(array.data(), array.data() + array.size());
    return [values](const Grid& grid) -> GridValues {
      return
          [values, box = grid.box()](const Index& point) { return values->at(box.offset(point)); };
    };
  }

  nb::handle given_;
  const Registry& registry_;
  ArraysInMemory arrays_;
};

std::vector<Snapshot> history_of(const Numbers& times, const std::vector<InputArray>& phis) {
  std::vector<Snapshot> history;
  for (std::size_t n = 0; n < times.size(); ++n) {
    history.push_back({times[n], values_of(phis.at(n))});
  }
  return history;
}

class BoundRun {
 public:
  BoundRun(nb::handle given, const std::string& caller, const Words& plugin_path,
           std::optional<int> threads)
      : watch_(threads) {
    const HostedSchemes hosted = host_schemes(given.attr("scheme"), plugin_path, &watch_);
    registry_ = hosted.registry;
    try {
      RecipeReader reader(given, *registry_);
      reachability_ = reader.reachability();
      const kernel::Recipe recipe = reader.recipe(hosted.tree);
      const trust::Options safeguards = reader.safeguards();
      watch_.run(nb::none(), [&] {
        const auto prepared = std::make_shared<const kernel::Preparation>(recipe);
        if (ignores_boundary_value(prepared->method())) {
          throw InputError(unused_boundary_value);
        }
        // Finding the limit takes longer than a small run.
        if (constexpr double surely_fits = 1e7; prepared->bytes() > surely_fits) {
          require_bytes(prepared->bytes(), memory_limit(1));
        }
        trust::watch(run_.emplace(prepared), safeguards);
      });
    } catch (const std::runtime_error& error) {
      // No step has been taken, so the data are at fault.
      throw InputError(caller + ": " + error.what());
    }
  }

  double time() const { return run_->time(); }
  std::int64_t steps() const { return run_->recipe().earlier_steps + run_->clock().steps; }
  bool is_finished() const { return run_->is_finished(); }
  Words fields() const { return run_->preparation().fields(); }
  Words inputs() const { return run_->method().setup.fields; }

  void advance(double stop, std::optional<std::int64_t> most_steps, nb::handle progress) {
    const Setup& setup = run_->method().setup;
    work(progress, [&] {
      for (std::int64_t taken = 0;
           taken != most_steps && time() < stop && !is_finished() && !watch_.is_cancelled();
           ++taken) {
        run_->step(stop);
        watch_.advanced(0, (time() - setup.start_time) / (setup.end_time - setup.start_time));
      }
    });
  }

  OutputArray read(const std::string& field) {
    Numbers values;
    work(nb::none(), [&] { values = run_->read(field); });
    return to_numpy(std::move(values), run_->layout().shape);
  }

  nb::dict conclude() {
    kernel::Findings findings;
    work(nb::none(), [&] { findings = run_->conclude(); });
    nb::list warnings, notes;
    nb::dict figures, all;
    for (const auto& [kind, message] : findings.warnings) {
      nb::dict warning;
      warning["kind"] = to_text(kind);
      warning["message"] = to_text(message);
      warnings.append(warning);
    }
    for (const std::string& note : findings.notes) {
      notes.append(to_text(note));
    }
    for (const auto& [name, value] : findings.figures) {
      figures[to_text(name)] = value;
    }
    all["warnings"] = warnings;
    all["notes"] = notes;
    all["figures"] = figures;
    return all;
  }

  OutputArray inputs_at(const Numbers& times, const std::vector<InputArray>& phis,
                        const InputArray& points, const InputArray& times_to_go) {
    const std::vector<Snapshot> history = history_of(times, phis);
    std::vector<double> found;
    work(nb::none(), [&] {
      const Feedback feedback(run_->method(), reachability_, run_->layout());
      for (std::size_t n = 0; n < points.shape(0); ++n) {
        check_interrupt();
        Position x{};
        std::copy_n(points.data() + n * points.shape(1), points.shape(1), x.begin());
        const Numbers at_x = feedback.inputs(history, times_to_go.data()[n], x);
        found.insert(found.end(), at_x.begin(), at_x.end());
      }
    });
    return to_numpy(std::move(found), {points.shape(0), inputs().size()});
  }

  nb::tuple follow(const Numbers& times, const std::vector<InputArray>& phis,
                   const Numbers& start) {
    const std::vector<Snapshot> history = history_of(times, phis);
    Position x{};
    std::copy(start.begin(), start.end(), x.begin());
    Trajectory path;
    work(nb::none(), [&] {
      path = Feedback(run_->method(), reachability_, run_->layout()).follow(history, x);
    });
    const std::size_t rows = path.times.size();
    return nb::make_tuple(to_numpy(std::move(path.times), {rows}),
                          to_numpy(std::move(path.states), {rows, start.size()}),
                          to_numpy(std::move(path.inputs), {rows, inputs().size()}), path.outcome,
                          path.clearance);
  }

 private:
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

  std::shared_ptr<const Registry> registry_;
  Watch watch_;
  Reachability reachability_;
  std::optional<kernel::Run> run_;
  std::exception_ptr failure_;
};

std::vector<bool> periodic_axes(nb::handle boundary, std::size_t dimension,
                                const Words& plugin_path) {
  ArraysInMemory arrays;
  const auto registry = load_plugins(plugin_path);
  return kernel::periodic_axes(
      read_faces(*registry, to_json(boundary, arrays, "boundary"), "boundary", dimension));
}

}  // namespace

void bind_run(nb::module_& module) {
  using namespace nb::literals;
  module.def("periodic_axes", periodic_axes, "boundary"_a.none(), "dimension"_a, "plugin_path"_a);
  module.attr("max_snapshots") = ManifestReader::max_snapshots;
  nb::class_<BoundRun>(module, "Run")
      .def(nb::init<nb::handle, const std::string&, const Words&, std::optional<int>>(), "recipe"_a,
           "caller"_a, "plugin_path"_a, "threads"_a.none())
      .def_prop_ro("time", &BoundRun::time)
      .def_prop_ro("steps", &BoundRun::steps)
      .def_prop_ro("is_finished", &BoundRun::is_finished)
      .def_prop_ro("fields", &BoundRun::fields)
      .def_prop_ro("inputs", &BoundRun::inputs)
      .def("advance", &BoundRun::advance, "stop"_a, "most_steps"_a.none(), "progress"_a.none())
      .def("read", &BoundRun::read)
      .def("conclude", &BoundRun::conclude)
      .def("inputs_at", &BoundRun::inputs_at)
      .def("follow", &BoundRun::follow);
}

}  // namespace hjlab::python

// _core.run_study: every run of a manifest, in memory or into a folder.
#include "study/run/study.hpp"

#include <nlohmann/json.hpp>

#include "bindings.hpp"
#include "hjlab/output.hpp"
#include "hjlab/text.hpp"
#include "scheme.hpp"
#include "study/run/in_memory.hpp"
#include "study/run/recipes.hpp"
#include "study/storage/input_copies.hpp"
#include "study/storage/results_file.hpp"
#include "watch.hpp"

namespace hjlab::python {
namespace {

/// Keeps what the runs of a study in a folder end with, and what the study has to say.
class StudyWatch : public Watch {
 public:
  StudyWatch(std::optional<int> threads, const Words& fields) : Watch(threads), fields_(fields) {}

  void advanced(std::size_t run, double fraction) override {
    Watch::advanced(run, (static_cast<double>(run) + fraction) / static_cast<double>(runs));
  }
  void ended(std::size_t run, const Solution& solution) override {
    solutions.at(run) = copy_fields(solution, fields_);
  }
  void finished(std::size_t /*run*/, const RunRecord& record) override {
    if (!record.ok) {
      cancel_for_suspect();
    }
    suspect(nullptr);
  }
  void tell(const std::string& message) override { messages.push_back(message); }

  std::size_t runs = 1;
  std::vector<FieldArrays> solutions;
  Words messages;

 private:
  const Words& fields_;
};

nb::list axes_of(const Layout& layout) {
  nb::list axes;
  const bool is_grid = layout.geometry == Geometry::grid;
  for (int axis = 0; axis < layout.dimension; ++axis) {
    Numbers x(is_grid ? layout.shape[axis] : layout.points());
    for (std::size_t n = 0; n < x.size(); ++n) {
      x[n] = is_grid ? layout.origin[axis] + static_cast<double>(n) * layout.spacing[axis]
                     : layout.coordinate(n, axis);
    }
    const std::size_t count = x.size();
    axes.append(to_numpy(std::move(x), {count}));
  }
  return axes;
}

/// Each field by its own name, in place of "all" and "gradient".
Words expanded(const Words& fields, const Plan& plan) {
  StudyOutline outline;
  for (const Plan* part : plan.parts()) {
    const Words its = field_names(*part);
    outline.fields.insert(outline.fields.end(), its.begin(), its.end());
    outline.dimension = part->any_method().setup.dimension();
  }
  return expand_fields(fields, outline);
}

nb::tuple run_manifest(nb::handle manifest, const std::string& file, const Words& overrides,
                       const std::string& out, bool resume, const Words& fields,
                       const Words& plugin_path, std::optional<int> threads, nb::handle progress) {
  Words kept;
  StudyWatch watch(threads, kept);
  const HostedSchemes hosted = host_schemes(manifest, plugin_path, &watch);
  const ManifestReader reader{*hosted.registry};
  ArraysInMemory arrays;
  const std::string text = manifest.is_none() ? "" : json_text(to_json(hosted.tree, arrays));
  StudyRecord record;
  watch.run(progress, [&] {
    const Communicator alone;
    Manifest read =
        text.empty() ? reader.read(file, overrides) : reader.parse(text, file, overrides);
    if (!out.empty()) {
      read = reader.parse(with_input_copies(manifest_text(read), out, resume), file);
    }
    read.reachability.keeps_arrival_time |= contains(fields, "arrival_time");
    for (Manifest& entry : read.cases) {
      entry.reachability.keeps_arrival_time |= read.reachability.keeps_arrival_time;
    }
    const Plan plan(std::move(read), alone);
    kept = expanded(fields, plan);
    watch.solutions.resize(watch.runs = plan.cases().size());
    if (out.empty()) {
      StudyInMemory study = run_in_memory(plan, watch, kept);
      record = std::move(study.record);
      watch.solutions = std::move(study.solutions);
    } else {
      record = run_study(plan, {out, resume, &reader}, alone, watch).record;
    }
  });

  nb::list messages, solutions;
  for (const std::string& message : watch.messages) {
    messages.append(to_text(message));
  }
  for (FieldArrays& solution : watch.solutions) {
    nb::dict named;
    for (auto& [name, values] : solution.fields) {
      named[name.c_str()] = to_numpy(std::move(values), solution.layout.shape);
    }
    solutions.append(nb::make_tuple(named, axes_of(solution.layout)));
  }
  return nb::make_tuple(to_text(results_text(record)), messages, solutions);
}

/// For each run of a stored manifest; empty on a mesh.
nb::list grid_axes(nb::handle manifest) {
  const auto registry = load_plugins({});
  ArraysInMemory arrays;
  const Manifest study =
      ManifestReader{*registry}.from_json(to_json(manifest, arrays), "its manifest");
  nb::list all;
  for (const Manifest& part : study.parts()) {
    for (std::size_t run = 0; run < part.schemes.size() * part.levels(); ++run) {
      if (part.mesh) {
        all.append(nb::list());
        continue;
      }
      const kernel::Preparation prepared(recipe_at(
          shared_recipe(part), part, part.schemes[run / part.levels()], run % part.levels()));
      all.append(axes_of(prepared.recipe().domain.grid(prepared.method().setup).layout()));
    }
  }
  return all;
}

}  // namespace

void bind_study(nb::module_& module) {
  using namespace nb::literals;
  module.def("grid_axes", grid_axes);
  module.def("read_results",
             [](const std::string& path) { return to_text(results_text(read_results(path))); });
  module.def("run_study", run_manifest, "manifest"_a.none(), "file"_a, "overrides"_a, "out"_a,
             "resume"_a, "fields"_a, "plugin_path"_a, "threads"_a.none(), "progress"_a.none());
}

}  // namespace hjlab::python

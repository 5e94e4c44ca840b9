// An output is checked by letting it watch small studies, in a folder that is then removed.
#include <fmt/format.h>

#include <filesystem>

#include "hjlab/text.hpp"
#include "study/run/study.hpp"
#include "verify/examination.hpp"
#include "verify/temporary_folder.hpp"

namespace hjlab::check {
namespace {

struct Messages : Listener {
  Words all;
  void tell(const std::string& message) override { all.push_back(message); }
};

/// With no resolutions, on a mesh.
Manifest small_study(const Examination& examination, const char* problem,
                     const std::vector<std::int64_t>& resolutions) {
  const Registry& registry = examination.registry;
  Manifest manifest;
  manifest.file = manifest.name = "trial";
  manifest.registry = &registry;
  manifest.problem = registry.choose(Kind::problem, {problem});
  const Setup setup = manifest.problem.make<Problem>()->setup();
  for (const std::int64_t intervals : resolutions) {
    manifest.grid.resolutions.emplace_back(setup.axes.size(), intervals);
  }
  if (resolutions.empty()) {
    manifest.mesh = {.source = registry.choose(Kind::mesh_source, {default_choice::mesh_source}),
                     .size = 0.5,
                     .refinements = {0}};
  }
  SchemeChoice& scheme = manifest.schemes.emplace_back();
  const kernel::Recipe usual{
      .registry = &registry,
      .problem = manifest.problem.make<Problem>(),
      .domain = {.mesh = manifest.mesh ? std::make_shared<MeshData>() : nullptr}};
  static_cast<kernel::Scheme&>(scheme) = kernel::with_defaults(usual).scheme;
  scheme.label = scheme.reconstructor.entry->name;
  scheme.place = "schemes[0]";
  manifest.tube = setup.tube;
  manifest.end = 0.02;
  manifest.snapshots = {0.01};
  manifest.outputs = {examination.plugin};
  return manifest;
}

Finding watch(const Manifest& manifest) {
  const TemporaryFolder folder;
  Messages messages;
  StudyOutcome outcome;
  try {
    const Plan plan(manifest, Communicator::alone());
    outcome = run_study(plan, {folder.path()}, Communicator::alone(), messages);
  } catch (const InputError& refusal) {
    throw NotApplicable(refusal.what());
  }
  Words files = outcome.record.files;
  for (const RunRecord& run : outcome.record.runs) {
    if (!run.ok) {
      messages.all.push_back(run.message);
    }
    for (const auto& [key, file] : run.files) {
      files.push_back(file);
    }
  }
  if (!outcome.ok) {
    return {Status::fail, join(messages.all, "; ")};
  }
  for (const std::string& file : files) {
    if (!std::filesystem::exists(std::filesystem::path(outcome.record.folder) / file)) {
      return {Status::fail, "the results list " + file + ", which was not written"};
    }
  }
  return {Status::pass,
          fmt::format("no error; files listed and written: {}", files.size()),
          {{"files", files.size()}}};
}

}  // namespace

void examine_output(Examination& examination) {
  examination.run("1D study", [&] {
    return watch(small_study(examination, "burgers-1d", {10, 20}));
  });
  examination.run("2D study", [&] {
    return watch(small_study(examination, "burgers-2d", {10, 20}));
  });
  examination.run("3D study", [&] { return watch(small_study(examination, "air3d", {10})); });
  examination.run("mesh study", [&] { return watch(small_study(examination, "burgers-2d", {})); });
}

}  // namespace hjlab::check

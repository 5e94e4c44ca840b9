#include "verify/trial.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "study/default_plugins.hpp"
#include "study/study.hpp"
#include "verify/temporary_folder.hpp"

namespace hjlab::check {
namespace {

namespace fs = std::filesystem;

struct Messages : Listener {
  Words all;
  void tell(const std::string& message) override { all.push_back(message); }
};

void require_files(const StudyRecord& study) {
  Words files = study.files;
  for (const RunRecord& run : study.runs) {
    for (const auto& [key, file] : run.files) {
      files.push_back(file);
    }
  }
  for (const std::string& file : files) {
    if (!fs::exists(fs::path(study.folder) / file)) {
      throw std::runtime_error("the results list " + file + ", which was not written");
    }
  }
}

}  // namespace

StudyRecord Trial::run(const Registry& registry) const {
  const std::string scheme =
      json_object({{"reconstructor", reconstructor}, {"numerical_hamiltonian", hamiltonian}});
  const std::string manifest = json_object({{"problem", problem},
                                            {"schemes", json_list({scheme})},
                                            {"grid", grid},
                                            {"mesh", mesh},
                                            {"time", time},
                                            {"outputs", outputs}});
  const Communicator alone;
  const TemporaryFolder folder;
  Messages messages;
  StudyOutcome outcome;
  try {
    const Plan plan(ManifestReader{registry, default_plugins()}.parse(manifest, "trial"), alone);
    outcome = run_study(plan, {folder.path()}, alone, messages);
  } catch (const InputError& refusal) {
    throw NotApplicable(refusal.what());
  }
  for (const RunRecord& run : outcome.record.runs) {
    if (!run.ok) {
      throw std::runtime_error(
          fmt::format("{} at {}: {}", outcome.record.problem, resolution_text(run), run.message));
    }
  }
  if (!outcome.ok) {
    throw std::runtime_error(join(messages.all, "; "));
  }
  require_files(outcome.record);
  return outcome.record;
}

std::string grid_of(const Numbers& resolutions, const std::string& centering) {
  return json_object(
      {{"resolutions", value_text(resolutions)}, {"centering", json_string(centering)}});
}

std::string time_for_order(int order) {
  return json_object({{"step_power", number_text(std::clamp(order, 3, 7) / 3.0)}});
}

}  // namespace hjlab::check

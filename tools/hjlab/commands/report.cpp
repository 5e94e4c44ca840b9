// Only the command line chooses what is made. The outputs that a stored manifest lists are
// ignored, so results from a stranger cannot run a script.
#include <algorithm>
#include <filesystem>

#include "command.hpp"
#include "hjlab/launcher.hpp"
#include "hjlab/output.hpp"
#include "progress.hpp"
#include "study/errors/verdicts.hpp"
#include "study/storage/results_file.hpp"
#include "study/storage/study_folder.hpp"

namespace hjlab {
namespace {

namespace fs = std::filesystem;

/// `operand` is a study's folder, or the results.json in it.
StudyRecord read_stored(const std::string& operand) {
  std::error_code ignored;
  if (fs::is_regular_file(operand, ignored)) {
    return read_results(operand);
  }
  const fs::path file = fs::path(operand) / "results.json";
  if (fs::exists(file, ignored)) {
    return read_results(file);
  }
  if (!fs::exists(CheckpointFolder{operand}.outline_file(), ignored)) {
    throw InputError(operand +
                     ": there is no results.json there; name the folder that hjlab run wrote to");
  }
  OnlyMessages teller;
  StudyRecord study = read_unfinished(operand, teller);
  add_orders(study.runs);
  tell(operand +
       ": the study is unfinished, so only the runs that ended have results; run it with --resume");
  return study;
}

bool is_same_folder(const std::string& a, const std::string& b) {
  std::error_code ignored;
  return fs::equivalent(a, b, ignored);
}

int report(const Invocation& invocation) {
  if (launched_ranks() > 1) {
    throw InputError("report needs one process; run it without mpirun");
  }
  std::vector<StudyRecord> studies;
  for (const std::string& operand : invocation.operands) {
    std::ranges::move(split_cases(read_stored(operand)), std::back_inserter(studies));
  }
  const Registry registry = invocation.load_plugins();
  std::vector<std::unique_ptr<Output>> outputs;
  for (const std::string& name :
       invocation.has("output") ? invocation.values("output") : Words{"latex", "report"}) {
    outputs.push_back(PluginChoice{&registry.get(Kind::output, name)}.make<Output>());
  }

  const bool is_alone = invocation.operands.size() == 1;
  const std::string folder =
      invocation.value("out", is_alone ? studies[0].folder : "results/joined");
  StudyFolder claim(folder);
  if ((claim.ledger().is_owned("results.json") || CheckpointFolder{folder}.has_outline()) &&
      !(is_alone && is_same_folder(folder, studies[0].folder))) {
    throw InputError(folder +
                     " holds a study, whose own report would be lost; choose another --out");
  }
  for (const std::unique_ptr<Output>& output : outputs) {
    claim.require_room_for_summaries(output->summary_names());
  }
  for (const std::unique_ptr<Output>& output : outputs) {
    const Words files = claim.summarise(*output, studies);
    if (files.empty()) {
      throw InputError("--output " + output->plugin_name() +
                       ": it makes nothing from stored results; list it in the manifest");
    }
    for (const std::string& file : files) {
      tell("wrote " + (fs::path(folder) / file).string());
    }
  }
  return exit_done;
}

}  // namespace

Command report_command() {
  return {
      "report",
      "Make the report and the LaTeX files from stored results, running nothing",
      "DIR...",
      {{"out", "DIR", "Where they go (default: the study's folder; for several, results/joined)"},
       {"output", "NAME", "Make only this output, such as report, latex or csv", true},
       plugin_path_option()},
      report};
}

}  // namespace hjlab

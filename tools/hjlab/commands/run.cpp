#include "commands/run.hpp"

#include <algorithm>

#include "command.hpp"
#include "progress.hpp"
#include "study/run/memory.hpp"
#include "study/run/outputs.hpp"
#include "study/run/study.hpp"
#include "study/storage/input_copies.hpp"
#include "table.hpp"

namespace hjlab {
namespace {

void dry_run(const Plan& plan, const Communicator& world) {
  std::vector<Words> rows{{"scheme", "resolution", "points", "memory"}};
  for (const Case& run : plan.cases()) {
    rows.push_back({printable(run_label(run.record)), resolution_text(run.record),
                    std::to_string(run.record.points), bytes_text(run.bytes)});
  }
  if (world.is_root()) {
    print(aligned(rows, "lrrr", ""));
  }
  refuse_together(world, [&] {
    Listener silent;
    const Outputs accepted(plan, world.size(), silent);
    plan.require_memory(world);
  });
}

}  // namespace

int run_manifest(const Invocation& invocation,
                 const std::function<Manifest(const ManifestReader&)>& read) {
  const Communicator& world = invocation.world;
  invocation.set_threads();
  std::optional<Registry> registry;
  std::optional<ManifestReader> reader;
  std::optional<Plan> plan;
  refuse_together(world, [&] {
    reader.emplace(ManifestReader{registry.emplace(invocation.load_plugins())});
    plan.emplace(read(*reader), world);
  });
  if (invocation.has("dry-run")) {
    dry_run(*plan, world);
    return exit_done;
  }

  const std::string folder =
      invocation.value("out", "results/" + folder_name(plan->manifest().name));
  const std::string as_given = manifest_text(plan->manifest());
  std::string with_copies;
  refuse_together(world, [&] {
    with_copies =
        world.is_root() ? with_input_copies(as_given, folder, invocation.has("resume")) : "";
  });
  if (with_copies = world.broadcast_text(with_copies); with_copies != as_given) {
    refuse_together(world, [&] {
      const std::string file = plan->manifest().file;
      plan.emplace(reader->parse(with_copies, file), world);
    });
  }
  const StudyOutcome outcome = [&] {
    Progress progress(*plan, world);
    return run_study(*plan, {folder, invocation.has("resume"), &*reader}, world, progress);
  }();
  if (world.is_root()) {
    print(convergence_table(outcome.record));
    tell("wrote " + folder + "/results.json");
    for (const std::string& file : outcome.record.files) {
      tell(std::string("wrote ").append(folder).append("/").append(file));
    }
  }
  const auto warned = std::ranges::count_if(
      outcome.record.runs, [](const RunRecord& record) { return !record.warnings.empty(); });
  if (warned > 0 && world.is_root()) {
    tell(std::to_string(warned) + " of " + std::to_string(outcome.record.runs.size()) +
         " runs are in doubt; see the warnings under the tables");
  }
  return outcome.ok && (warned == 0 || !invocation.has("strict")) ? exit_done : exit_failed;
}

Command run_command() {
  const auto run = [](const Invocation& invocation) {
    return run_manifest(invocation, [&](const ManifestReader& reader) {
      return reader.read(invocation.operands.front(), invocation.values("set"));
    });
  };
  return {"run",
          "Run every scheme of a manifest at every resolution",
          "MANIFEST",
          {{"out", "DIR", "Where results go (default: results/NAME)"},
           threads_option(),
           {"set", "KEY.PATH=VALUE", "Override a value of the manifest", true},
           plugin_path_option(),
           {"dry-run", "", "Check the manifest, and list the runs with their memory"},
           {"strict", "", "Exit with status 1 if any run has a warning"},
           resume_option()},
          run,
          true};
}

}  // namespace hjlab

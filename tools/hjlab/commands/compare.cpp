#include <nlohmann/json.hpp>

#include "commands/run.hpp"
#include "verify/standard_examples.hpp"

namespace hjlab {
namespace {

int compare(const Invocation& invocation) {
  return run_manifest(invocation, [&](const ManifestReader& reader) {
    auto [study, refusals] =
        check::comparison(reader.registry, invocation.operands.front(), invocation.values("set"));
    if (invocation.world.is_root()) {
      for (const std::string& refusal : refusals) {
        tell(refusal);
      }
    }
    return std::move(study);
  });
}

}  // namespace

Command compare_command() {
  return {"compare",
          "Run the standard examples with a plugin beside the baselines, into one report",
          "NAME",
          {{"out", "DIR", "Where results go (default: results/compare-NAME)"},
           threads_option(),
           {"set", "KEY.PATH=VALUE", "Set a parameter of the plugin, or a value of every example",
            true},
           plugin_path_option(),
           resume_option()},
          compare,
          true};
}

}  // namespace hjlab

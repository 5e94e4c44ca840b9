#include <fmt/format.h>

#include <algorithm>
#include <cstring>
#include <deque>
#include <filesystem>

#include "command.hpp"
#include "hjlab/search_path.hpp"
#include "hjlab/text.hpp"
#include "paper_summary.hpp"
#include "progress.hpp"
#include "study/run/study.hpp"
#include "table.hpp"

namespace hjlab {
namespace {

namespace fs = std::filesystem;

/// The names of the .json files in a folder: tables first, and example-9 before example-10.
Words experiments_in(const fs::path& folder) {
  Words names;
  std::error_code not_a_folder;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, not_a_folder)) {
    if (entry.path().extension() == ".json") {
      names.push_back(entry.path().stem());
    }
  }
  std::sort(names.begin(), names.end(), [](const std::string& a, const std::string& b) {
    const bool a_is_table = a.starts_with("table");
    return a_is_table != b.starts_with("table") ? a_is_table : strverscmp(a.c_str(), b.c_str()) < 0;
  });
  return names;
}

/// A paper is a folder of manifests, named as author-year.
Words papers_in(const fs::path& root) {
  Words papers;
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator(root, error)) {
    const std::string name = entry.path().filename();
    if (name.back() >= '0' && name.back() <= '9' && !experiments_in(entry.path()).empty()) {
      papers.push_back(name);
    }
  }
  if (papers.empty()) {
    throw InputError(root.string() + " holds no papers; the installation is incomplete");
  }
  std::sort(papers.begin(), papers.end());
  return papers;
}

struct Experiment {
  std::string paper;
  std::string name;
};

std::vector<Experiment> choose(const Invocation& invocation, const fs::path& root) {
  Words papers = papers_in(root);
  if (!invocation.operands.empty()) {
    const std::string& wanted = invocation.operands.front();
    if (!contains(papers, wanted)) {
      throw InputError("unknown paper \"" + wanted + "\"" + suggestion(wanted, papers));
    }
    papers = {wanted};
  }
  const std::string start = invocation.value("only", "");
  std::vector<Experiment> chosen;
  for (const std::string& paper : papers) {
    for (const std::string& name : experiments_in(root / paper)) {
      if (name.starts_with(start)) {
        chosen.push_back({paper, name});
      }
    }
  }
  if (chosen.empty()) {
    throw InputError("--only " + start + ": no experiment's name starts so; try table or example");
  }
  return chosen;
}

int reproduce(const Invocation& invocation) {
  const Communicator& world = invocation.world;
  invocation.set_threads();
  std::optional<Registry> registry;
  std::vector<Experiment> experiments;
  std::deque<Plan> plans;
  // Every manifest is checked before the first one runs.
  refuse_together(world, [&] {
    const fs::path root = fs::path(installation_prefix()) / "share/hjlab/experiments";
    experiments = choose(invocation, root);
    const ManifestReader reader{registry.emplace(invocation.load_plugins())};
    for (const auto& [paper, name] : experiments) {
      plans.emplace_back(reader.read(root / paper / (name + ".json"), {}), world);
    }
  });

  const bool is_verbose = invocation.has("verbose");
  const fs::path out = invocation.value("out", "results/reproduce");
  PaperSummary summary;
  for (std::size_t n = 0; n < plans.size(); ++n) {
    const auto& [paper, name] = experiments[n];
    if (world.is_root() && (is_verbose || n == 0 || paper != experiments[n - 1].paper)) {
      tell(fmt::format("{}/{} ({} of {})", paper, name, n + 1, plans.size()));
    }
    const StudyOutcome outcome = [&](const fs::path& folder) {
      Progress progress(plans[n], world);
      OnlyMessages quiet;
      return run_study(plans[n], {folder, invocation.has("resume")}, world,
                       is_verbose ? static_cast<Listener&>(progress) : quiet);
    }(out / paper / name);
    summary.add(paper, name, plans[n], outcome);
    if (world.is_root() && is_verbose) {
      print(convergence_table(outcome.record) + "\n");
    }
  }
  if (world.is_root()) {
    print(summary.text());
    tell("wrote the results to " + out.string());
  }
  // Only rank 0 has every verdict.
  double is_faulty = world.is_root() && !summary.is_clean(invocation.has("strict")) ? 1 : 0;
  world.all_max({&is_faulty, 1}, "");
  return is_faulty > 0 ? exit_failed : exit_done;
}

}  // namespace

Command reproduce_command() {
  return {"reproduce",
          "Run the papers' tables and examples, and compare with the published errors",
          "[PAPER]",
          {{"out", "DIR", "Where results go (default: results/reproduce)"},
           {"only", "START", "Only the experiments whose name starts so, such as table"},
           {"verbose", "", "Print every table, and not only the summary"},
           {"strict", "", "Exit with status 1 for a row that is known to differ, too"},
           threads_option(),
           plugin_path_option(),
           resume_option()},
          reproduce,
          true};
}

}  // namespace hjlab

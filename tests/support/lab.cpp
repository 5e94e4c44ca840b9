#include "support/lab.hpp"

#include <unistd.h>

#include <algorithm>
#include <filesystem>

#include "hjlab/run.hpp"
#include "hjlab/search_path.hpp"
#include "hjlab/threads.hpp"
#include "study/run/study.hpp"

namespace hjlab::test {
namespace {

Manifest parse(std::string manifest, const Words& overrides) {
  std::replace(manifest.begin(), manifest.end(), '\'', '"');
  return ManifestReader{with_fixtures()}.parse(manifest, "study.json", overrides);
}

std::string shipped_folder() { return installation_prefix() + "/lib/hjlab/plugins"; }

}  // namespace

const Registry& shipped() {
  static const Registry registry({shipped_folder()});
  return registry;
}

const Registry& with_fixtures() {
  static const Registry registry({shipped_folder(), installation_prefix() + "/tests/fixtures"});
  return registry;
}

Words reconstructors(Geometry geometry) {
  Words names = shipped().names(Kind::reconstructor);
  std::erase_if(names, [&](const std::string& name) {
    return make<Reconstructor>(name)->traits().geometry != geometry;
  });
  return names;
}

Words hamiltonians(Geometry geometry) {
  Words names = shipped().names(Kind::numerical_hamiltonian);
  std::erase_if(names, [&](const std::string& name) {
    return make<NumericalHamiltonian>(name)->geometry() != geometry;
  });
  return names;
}

std::vector<RunRecord> run(const std::string& manifest, const Words& overrides) {
  namespace fs = std::filesystem;
  const fs::path folder = fs::temp_directory_path() / ("hjlab-test-" + std::to_string(getpid()));
  const Communicator alone;
  Listener silent;
  set_thread_count(1);
  const Plan plan(parse(manifest, overrides), alone);
  StudyOutcome outcome = run_study(plan, {folder}, alone, silent);
  fs::remove_all(folder);
  return std::move(outcome.record.runs);
}

std::string refusal(const std::string& manifest, const Words& overrides) {
  try {
    const Communicator alone;
    Plan(parse(manifest, overrides), alone).require_memory(alone);
    return "";
  } catch (const InputError& error) {
    return error.what();
  }
}

Solved solve(const std::string& manifest, const Words& overrides, int threads) {
  const Communicator alone;
  set_thread_count(threads);
  const Plan plan(parse(manifest, overrides), alone);
  kernel::Run run(plan.cases().front().preparation);
  run.advance();
  return {run.layout(), run.read("phi")};
}

double distance(const std::vector<double>& a, const std::vector<double>& b) {
  if (a.size() != b.size()) {
    return infinity;
  }
  double largest = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    largest = std::isnan(a[i] - b[i]) ? infinity : max(largest, abs(a[i] - b[i]));
  }
  return largest;
}

}  // namespace hjlab::test

// Solves what its arguments say through the C++ API, for python/test_routes.py to compare.
//
//     solve_in_cpp PHI_FILE KEY=VALUE...
//
// If the file holds values, they go to solve(). If not, a Run starts from the formula `initial`.
// The file then holds the result, and each warning and note is printed on a line.
#include <filesystem>
#include <fstream>
#include <iostream>
#include <iterator>
#include <map>
#include <sstream>

#include "hjlab/run.hpp"
#include "hjlab/search_path.hpp"
#include "hjlab/solve.hpp"

using namespace hjlab;

namespace {

using Arguments = std::map<std::string, std::string>;

template <class T>
std::vector<T> list(const std::string& text) {
  std::istringstream items(text);
  return {std::istream_iterator<T>(items), {}};
}

Named problem_of(const Arguments& given) {
  const Numbers ends = list<double>(given.at("domain"));
  Ranges domain;
  for (std::size_t n = 0; n < ends.size(); n += 2) {
    domain.push_back({ends[n], ends[n + 1]});
  }
  return {"formula",
          {{"domain", domain},
           {"hamiltonian", given.at("hamiltonian")},
           {"initial", given.at("initial")},
           {"end_time", std::stod(given.at("end"))}}};
}

SolveOptions options_of(const Arguments& given) {
  SolveOptions options{.reconstructor = {given.at("reconstructor")},
                       .hamiltonian = {given.at("numerical_hamiltonian")},
                       .integrator = {given.at("integrator")},
                       .limiter = {given.at("limiter")},
                       .cfl = std::stod(given.at("cfl"))};
  for (const std::string& name : list<std::string>(given.at("boundary"))) {
    options.boundary.push_back({name});
  }
  if (!given.at("obstacle").empty()) {
    options.modifiers = {{"obstacle", {{"formula", given.at("obstacle")}}}};
  }
  return options;
}

Words by_solve(const Arguments& given, Numbers& phi) {
  SolveResult result =
      solve(problem_of(given), phi, list<std::size_t>(given.at("shape")), options_of(given));
  result.warnings.insert(result.warnings.end(), result.notes.begin(), result.notes.end());
  return result.warnings;
}

Words by_run(const Arguments& given, Numbers& phi) {
  const Registry registry(plugin_search_path({}));
  const SolveOptions options = options_of(given);
  kernel::Recipe recipe{
      .registry = &registry,
      .problem = kernel::make_problem(registry.choose(Kind::problem, problem_of(given))),
      .domain = {list<std::int64_t>(given.at("intervals"))},
      .scheme = {.reconstructor = registry.choose(Kind::reconstructor, options.reconstructor),
                 .hamiltonian = registry.choose(Kind::numerical_hamiltonian, options.hamiltonian),
                 .integrator = registry.choose(Kind::integrator, options.integrator),
                 .limiter = registry.choose(Kind::limiter, options.limiter),
                 .cfl = options.cfl}};
  for (const Named& name : options.boundary) {
    const PluginChoice face = registry.choose(Kind::boundary, name);
    recipe.faces.push_back({face, face});
  }
  for (const Named& modifier : options.modifiers) {
    recipe.modifiers.push_back(registry.choose(Kind::modifier, modifier));
  }
  kernel::Run run(recipe);
  trust::watch(run);
  run.advance();
  phi = run.read("phi");
  const kernel::Findings findings = run.conclude();
  Words told;
  for (const RunWarning& warning : findings.warnings) {
    told.push_back(warning.message);
  }
  told.insert(told.end(), findings.notes.begin(), findings.notes.end());
  return told;
}

}  // namespace

int main(int count, char** words) try {
  const std::string file = words[1];
  Arguments given;
  for (const std::string word : std::span(words, count).subspan(2)) {
    given[word.substr(0, word.find('='))] = word.substr(word.find('=') + 1);
  }
  Numbers phi(std::filesystem::file_size(file) / sizeof(double));
  const auto bytes = [&] { return static_cast<std::streamsize>(phi.size() * sizeof(double)); };
  std::ifstream(file, std::ios::binary).read(reinterpret_cast<char*>(phi.data()), bytes());
  for (const std::string& message : phi.empty() ? by_run(given, phi) : by_solve(given, phi)) {
    std::cout << message << '\n';
  }
  std::ofstream(file, std::ios::binary).write(reinterpret_cast<char*>(phi.data()), bytes());
  return 0;
} catch (const std::exception& error) {
  std::cout << error.what() << '\n';
  return 1;
}

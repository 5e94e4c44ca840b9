// hjlab-benchmark [SECTION]...: speed as ratios within one run. docs/performance.md has the method.
#include <algorithm>
#include <array>

#include "hjlab/parameters.hpp"
#include "hjlab/real.hpp"
#include "hjlab/text.hpp"
#include "sections.hpp"

namespace hjlab::benchmark {
namespace {

struct Section {
  const char* name;
  const char* title;
  void (*run)();
};

constexpr std::array<Section, 12> sections{{
    {"headline", "2D Burgers, 512^2, weno5-jp, lax-friedrichs, ssp-rk3", headline},
    {"equations", "what users solve, with weno5-jp on one thread", equations},
    {"reconstructors", "2D Burgers on 512^2 points or about 16,000 triangles, one thread",
     reconstructors},
    {"hamiltonians", "2D Burgers, 512^2, weno5-jp, one thread", hamiltonians},
    {"discretisations", "whole-field schemes on 2D Burgers, one thread", discretisations},
    {"sizes", "Burgers on large grids, one thread", sizes},
    {"machine", "how near one core's limits", machine},
    {"safeguards", "their CPU time beside that of time stepping, one thread", safeguards},
    {"parallel", "2D Burgers, 4096^2", parallel},
    {"busy", "2D Burgers, 161^2, the default threads against one", busy},
    {"memory", "peak resident memory, weno5-jp, ssp-rk3", memory},
    {"peer", "the time to the end of air3d beside hj_reachability, all cores", peer},
}};

int run_sections(const Words& wanted) {
  Words names;
  for (const Section& section : sections) {
    names.emplace_back(section.name);
  }
  if (!std::all_of(wanted.begin(), wanted.end(),
                   [&](auto& name) { return contains(names, name); })) {
    fmt::print(stderr, "Usage: hjlab-benchmark [SECTION]...\nSections: {}\n", join(names, ", "));
    return wanted.front() == "--help" ? 0 : 2;
  }
  fmt::print("Times are per point and stage, with {} doubles per vector.\n", vector_width);
  for (const Section& section : sections) {
    if (wanted.empty() || contains(wanted, section.name)) {
      fmt::print("\n{}: {}\n", section.name, section.title);
      section.run();
    }
  }
  return 0;
}

}  // namespace
}  // namespace hjlab::benchmark

int main(int count, char** arguments) {
  try {
    return hjlab::benchmark::run_sections({arguments + 1, arguments + count});
  } catch (const std::exception& error) {
    fmt::print(stderr, "hjlab-benchmark: {}\n", error.what());
    return 1;
  }
}

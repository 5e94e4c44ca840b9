// The benchmark's sections, each of which prints one table, and what they share.
#pragma once

#include <fmt/format.h>

#include <string>

namespace hjlab::benchmark {

// These time single steps inside this process.
void headline();
void equations();
void reconstructors();
void hamiltonians();
void sizes();
void machine();

// These start other programs.
void parallel();
void memory();
void peer();

/// A manifest with one run. `more` holds further keys, each with its comma.
inline std::string study(const std::string& problem, int intervals,
                         const std::string& reconstructor, const std::string& hamiltonian,
                         const std::string& more = "") {
  return fmt::format(
      "{{'problem': {}, 'grid': {{'resolutions': [{}]}}, {} 'schemes': [{{'reconstructor': '{}', "
      "'numerical_hamiltonian': '{}'}}]}}",
      problem, intervals, more, reconstructor, hamiltonian);
}

inline std::string burgers(int dimension, int intervals, const std::string& more = "") {
  return study(fmt::format("{{'name': 'burgers-nd', 'dimension': {}}}", dimension), intervals,
               "weno5-jp", "lax-friedrichs", more);
}

inline void print_row(const std::string& label, double nanoseconds,
                      const std::string& remark = "") {
  fmt::print("  {:<44}{:>8.2f} ns  {}\n", label, nanoseconds, remark);
  std::fflush(stdout);
}

}  // namespace hjlab::benchmark

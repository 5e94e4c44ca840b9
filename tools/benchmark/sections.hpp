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
void discretisations();
void sizes();
void machine();
void safeguards();

// These start other programs.
void parallel();
void busy();
void memory();
void peer();

inline void print_row(const std::string& label, double nanoseconds,
                      const std::string& remark = "") {
  fmt::print("  {:<44}{:>8.2f} ns  {}\n", label, nanoseconds, remark);
  std::fflush(stdout);
}

}  // namespace hjlab::benchmark

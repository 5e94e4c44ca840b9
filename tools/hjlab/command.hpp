// A subcommand. The file commands/NAME.cpp defines NAME_command(), and the build lists them.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "hjlab/communicator.hpp"
#include "hjlab/registry.hpp"

namespace hjlab {

inline constexpr int exit_done = 0;
inline constexpr int exit_failed = 1;
inline constexpr int exit_bad_input = 2;

struct Option {
  std::string name;
  /// Such as "DIR". Empty for a flag.
  std::string value;
  std::string help;
  bool repeats = false;
};

/// The command line, parsed.
struct Invocation {
  const Communicator& world;
  Words operands = {};
  std::map<std::string, Words> options = {};

  bool has(const std::string& option) const { return options.contains(option); }
  Words values(const std::string& option) const {
    return has(option) ? options.at(option) : Words();
  }
  std::string value(const std::string& option, const std::string& fallback) const {
    return has(option) ? options.at(option).front() : fallback;
  }

  /// Loads the plugins, with --plugin-path first, and prints what was skipped.
  Registry load_plugins() const;
  /// Applies --threads.
  void set_threads() const;
};

struct Command {
  std::string name;
  std::string summary;
  /// As in a usage line: "MANIFEST", "KIND NAME", "[PAPER]" or "DIR...".
  std::string operands;
  std::vector<Option> options;
  /// Returns the exit status. InputError gives status 2, and any other exception 1.
  int (*run)(const Invocation&);
  /// Whether the ranks of an MPI launcher share its work. No other command loads MPI.
  bool uses_ranks = false;
};

const std::vector<Command>& all_commands();

Option plugin_path_option();
Option threads_option();
Option resume_option();

/// To standard output. A failure to write shows in the exit status.
void print(const std::string& text);
/// "hjlab: message" to standard error.
void tell(const std::string& message);
/// The user's text, with control characters made harmless for a terminal.
std::string printable(std::string text);

inline std::string plural(const std::string& noun) {
  return noun.ends_with('y') ? noun.substr(0, noun.size() - 1) + "ies" : noun + "s";
}

}  // namespace hjlab

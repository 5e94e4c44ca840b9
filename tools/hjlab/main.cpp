#include <fmt/format.h>

#include <csignal>

#include "command_line.hpp"
#include "hjlab/launcher.hpp"
#include "hjlab/text.hpp"
#include "study/run/interrupt.hpp"
#include "study/storage/provenance.hpp"

namespace hjlab {
namespace {

int dispatch(const Words& arguments, std::unique_ptr<Communicator>& world) {
  if (arguments.empty()) {
    std::fputs(program_help().c_str(), stderr);
    return exit_bad_input;
  }
  const std::string& first = arguments.front();
  if (first == "--help" || first == "-h" || first == "help") {
    print(program_help());
    return exit_done;
  }
  if (first == "--version") {
    const Provenance build = build_provenance();
    print(fmt::format("hjlab {} (commit {}, {}, {} doubles per vector, plugin ABI {})\n",
                      build.version, build.commit, build.compiler, build.vector_width,
                      HJLAB_ABI_VERSION));
    return exit_done;
  }
  Words names;
  for (const Command& command : all_commands()) {
    if (command.name == first) {
      if (command.uses_ranks && !contains(arguments, "--help")) {
        world = start_world();
        if (const std::string notice = launcher_notice(); !notice.empty()) {
          tell(notice);
        }
      }
      const Invocation invocation =
          parse_command_line(command, {arguments.begin() + 1, arguments.end()}, *world);
      if (!invocation.has("help")) {
        return command.run(invocation);
      }
      print(command_help(command));
      return exit_done;
    }
    names.push_back(command.name);
  }
  throw InputError("unknown command \"" + first + "\"" + suggestion(first, names));
}

int run_program(const Words& arguments) {
  auto world = std::make_unique<Communicator>();
  // These exceptions reach every rank, so one speaks for all.
  const auto report = [&](const std::string& message, int status) {
    if (world->is_root()) {
      tell(message);
    }
    return status;
  };
  try {
    return dispatch(arguments, world);
  } catch (const InputError& error) {
    return report(error.what(), exit_bad_input);
  } catch (const RunFailure& error) {
    return report(error.what(), exit_failed);
  } catch (const Interrupted& stop) {
    return report("interrupted; run the same command with --resume to go on", 128 + stop.signal);
  } catch (const std::exception& error) {
    tell(Communicator::describe(error));
    world->abort(exit_failed);
    return exit_failed;
  }
}

}  // namespace
}  // namespace hjlab

int main(int count, char** arguments) {
  // A closed pipe or a file size limit must give a message, and must not end a study.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  const int status = hjlab::run_program({arguments + 1, arguments + count});
  if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) {
    std::fputs("hjlab: cannot write to standard output: it is closed or full\n", stderr);
    return status == hjlab::exit_done ? hjlab::exit_failed : status;
  }
  return status;
}

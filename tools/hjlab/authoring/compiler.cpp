#include "authoring/compiler.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstring>
#include <system_error>

#include "authoring/installed.hpp"
#include "hjlab/error.hpp"
#include "hjlab/search_path.hpp"

namespace hjlab {
namespace {

std::vector<char*> null_terminated(Words& words) {
  std::vector<char*> pointers;
  for (std::string& word : words) {
    pointers.push_back(word.data());
  }
  pointers.push_back(nullptr);
  return pointers;
}

/// The compiler's messages are parsed, so they must not be translated.
Words untranslated_environment() {
  Words settings{"LC_ALL=C"};
  for (char** setting = environ; *setting != nullptr; ++setting) {
    if (!std::string_view(*setting).starts_with("LC_ALL=")) {
      settings.emplace_back(*setting);
    }
  }
  return settings;
}

std::string read_to_end(int descriptor) {
  std::string text;
  std::array<char, 4096> piece{};
  for (ssize_t count = 0; (count = read(descriptor, piece.data(), piece.size())) > 0;) {
    text.append(piece.data(), static_cast<std::size_t>(count));
  }
  return text;
}

}  // namespace

Words Compiler::command(const std::string& source, const std::string& library,
                        const Words& extra) const {
  installed("include/hjlab/plugin.hpp");
  Words words{program};
  words.insert(words.end(), flags.begin(), flags.end());
  words.insert(words.end(),
               {"-std=c++20", "-Wall", "-Werror=return-type", "-fPIC", "-shared",
                "-fvisibility=hidden", "-fvisibility-inlines-hidden",
                "-Wl,--exclude-libs,ALL,--gc-sections", "-I" + installation_prefix() + "/include",
                source, installed("lib/hjlab/libhjlab_sdk.a"), "-o", library});
  // Last, so that they override the host's, and so that libraries follow what needs them.
  words.insert(words.end(), extra.begin(), extra.end());
  return words;
}

CompilerOutcome run_compiler(Words command) {
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot start the compiler");
  }
  const auto [from_compiler, to_us] = ends;
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, to_us, STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, to_us, STDERR_FILENO);
  Words environment = untranslated_environment();
  pid_t child = 0;
  const int error =
      posix_spawnp(&child, command.front().c_str(), &actions, nullptr,
                   null_terminated(command).data(), null_terminated(environment).data());
  posix_spawn_file_actions_destroy(&actions);
  close(to_us);
  std::string messages = read_to_end(from_compiler);
  close(from_compiler);
  if (error != 0) {
    throw InputError("cannot start the compiler " + command.front() + ": " + std::strerror(error) +
                     "; install it, or name another with --compiler");
  }

  int status = 0;
  const bool has_ended = waitpid(child, &status, 0) == child;
  if (WIFSIGNALED(status)) {
    messages += command.front() + ": " + strsignal(WTERMSIG(status)) + "\n";
  }
  return {has_ended && status == 0, messages};
}

}  // namespace hjlab

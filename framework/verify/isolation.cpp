#include "verify/isolation.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <charconv>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <sstream>
#include <system_error>
#include <thread>

#include "hjlab/text.hpp"
#include "verify/temporary_folder.hpp"

namespace hjlab::check {
namespace {

// The number of findings. Then for each: its status and number of figures, the figures, and its
// name and message, which both end with a null.
std::string encoded(const Findings& findings) {
  std::string text = fmt::format("{}\n", findings.size());
  for (const auto& [name, finding] : findings) {
    text += fmt::format("{} {}\n", static_cast<int>(finding.status), finding.figures.size());
    for (const auto& [figure, value] : finding.figures) {
      text += fmt::format("{} {}\n", figure, number_text(value));
    }
    text += name + '\0' + finding.message.substr(0, finding.message.find('\0')) + '\0';
  }
  return text;
}

Findings decoded(const std::string& text) {
  std::istringstream lines(text);
  std::size_t count = 0;
  lines >> count;
  Findings findings(count);
  for (auto& [name, finding] : findings) {
    int status = 0;
    lines >> status >> count;
    finding = {static_cast<Status>(status), "", NamedNumbers(count)};
    for (auto& [figure, value] : finding.figures) {
      std::string number;
      lines >> figure >> number;
      std::from_chars(number.data(), number.data() + number.size(), value);
    }
    std::getline(lines.ignore(), name, '\0');
    std::getline(lines, finding.message, '\0');
  }
  return findings;
}

[[noreturn]] void answer(const std::function<Findings()>& work, int pipe) {
  // A looping plugin must not outlive the program.
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  // What a plugin prints must not end up in the report.
  dup2(STDERR_FILENO, STDOUT_FILENO);
  bool is_sent = false;
  try {
    const std::string text = encoded(work());
    is_sent = write(pipe, text.data(), text.size()) == static_cast<ssize_t>(text.size());
  } catch (...) {
    is_sent = false;  // The child must never return into the parent's code.
  }
  std::fflush(nullptr);
  _exit(is_sent ? 0 : 1);
}

/// Appends what has arrived, or arrives within a moment. False if nothing did.
bool receive(int pipe, std::string& text) {
  pollfd waiting{pipe, POLLIN, 0};
  std::array<char, 4096> chunk{};
  const ssize_t size = poll(&waiting, 1, 20) > 0 ? read(pipe, chunk.data(), chunk.size()) : 0;
  text.append(chunk.data(), static_cast<std::size_t>(std::max<ssize_t>(size, 0)));
  return size > 0;
}

}  // namespace

Findings in_own_process(const std::function<Findings()>& work, Instant deadline) {
  // The child cannot clear up after its own crash.
  const TemporaryFolder folder;
  const Instant start = now();
  std::fflush(nullptr);
  std::array<int, 2> ends{};
  const pid_t child = pipe2(ends.data(), O_CLOEXEC) == 0 ? fork() : -1;
  if (child < 0) {
    throw std::system_error(errno, std::generic_category(), "cannot start a process");
  }
  if (child == 0) {
    setenv("TMPDIR", folder.path().c_str(), 1);
    answer(work, ends[1]);
  }
  close(ends[1]);
  std::string text;
  int status = 0;
  bool is_late = false;
  while (waitpid(child, &status, is_late ? 0 : WNOHANG) == 0) {
    if (!receive(ends[0], text)) {
      std::this_thread::sleep_for(std::chrono::microseconds(200));
    }
    is_late = now() > deadline && kill(child, SIGKILL) == 0;
  }
  while (!is_late && receive(ends[0], text)) {
  }
  close(ends[0]);
  if (is_late) {
    throw OutOfTime(fmt::format(
        "it did not end within {:.2g} s: look for an endless loop, or raise --time-limit",
        (deadline - start).count()));
  }
  if (WIFSIGNALED(status)) {
    throw NoAnswer(fmt::format("it crashed: {}", strsignal(WTERMSIG(status))));
  }
  if (text.empty()) {
    throw NoAnswer(fmt::format("it ended the process, with status {}", WEXITSTATUS(status)));
  }
  return decoded(text);
}

}  // namespace hjlab::check

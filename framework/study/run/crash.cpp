#include "study/run/crash.hpp"

#include <dlfcn.h>
#include <execinfo.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <string_view>
#include <utility>

#include "hjlab/parameters.hpp"
#include "hjlab/text.hpp"
#include "hjlab/threads.hpp"

namespace hjlab {
namespace {

struct CrashSignal {
  int number;
  const char* cause;
};
constexpr std::array<CrashSignal, 6> crash_signals{{{SIGSEGV, "a segmentation fault"},
                                                    {SIGBUS, "a bus error"},
                                                    {SIGFPE, "an arithmetic fault"},
                                                    {SIGILL, "an illegal instruction"},
                                                    {SIGTRAP, "a trap"},
                                                    {SIGABRT, "an abort"}}};

std::atomic<const CrashScene*> current_scene = nullptr;
/// Never freed, since exit() may be what crashes.
const Words* watched_folders = nullptr;
pid_t watched_process = 0;
/// The cause of the crash that this thread is reporting.
thread_local const char* being_reported = nullptr;

void say(std::initializer_list<std::string_view> parts) {
  std::array<char, 4096> line{};
  std::size_t length = 0;
  for (const std::string_view part : parts) {
    length += part.copy(line.data() + length, line.size() - length);
  }
  [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, line.data(), length);
}

bool is_same_file(const char* a, const char* b) {
  struct stat first {};
  struct stat second {};
  return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
         first.st_ino == second.st_ino;
}

bool is_plugin_library(std::string_view path) {
  std::array<char, 4096> folder{};
  path.copy(folder.data(), std::min(path.rfind('/'), folder.size() - 1));
  return path.ends_with(".so") &&
         std::any_of(watched_folders->begin(), watched_folders->end(), [&](const auto& watched) {
           return is_same_file(watched.c_str(), folder.data());
         });
}

/// The innermost plugin among this thread's callers, or null.
const char* calling_library() {
  std::array<void*, 128> frames{};
  const int depth = backtrace(frames.data(), frames.size());
  for (int n = 0; n < depth; ++n) {
    if (Dl_info code{}; dladdr(frames[n], &code) != 0 && is_plugin_library(code.dli_fname)) {
      return code.dli_fname;
    }
  }
  return nullptr;
}

[[noreturn]] void report_crash(const char* cause, const char* library) {
  const CrashScene* scene = current_scene;
  const std::string_view during = scene == nullptr ? std::string_view() : scene->during;
  std::string_view culprit = library == nullptr ? "" : "a plugin";
  for (std::size_t n = 0; library != nullptr && scene != nullptr && n < scene->libraries.size();
       ++n) {
    if (is_same_file(scene->libraries[n].path.c_str(), library)) {
      culprit = scene->libraries[n].plugins;
    }
  }
  if (library != nullptr) {
    say({"\nhjlab: ", culprit, " (", library, ") crashed with ", cause, during, "\n"});
  } else {
    say({"\nhjlab: crashed with ", cause, during,
         scene == nullptr ? std::string_view() : scene->suspects, "\n"});
  }
  if (scene != nullptr && open(scene->marker.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0666) >= 0) {
    say({"hjlab: the runs that ended are kept, and `hjlab report` reads them; mend the plugin, ",
         "and run the same command with --resume\n"});
  }
  _exit(EXIT_FAILURE);
}

/// Threads often crash together, and one speaks for all.
void wait_unless_first() {
  static std::atomic_flag is_taken;
  while (is_taken.test_and_set()) {
    pause();
  }
}

void on_crash_signal(int number) {
  // The child of a fork is its parent's to report on.
  if (getpid() != watched_process) {
    std::signal(number, SIG_DFL);
    std::raise(number);
    return;
  }
  // The search itself crashes if the stack is ruined.
  if (being_reported != nullptr) {
    report_crash(being_reported, nullptr);
  }
  for (const CrashSignal& signal : crash_signals) {
    being_reported = signal.number == number ? signal.cause : being_reported;
  }
  wait_unless_first();
  report_crash(being_reported, calling_library());
}

void on_exit_call() {
  thread_local bool has_looked = false;
  if (std::exchange(has_looked, true) || getpid() != watched_process) {
    return;
  }
  if (const char* library = calling_library()) {
    being_reported = "a call of exit()";
    wait_unless_first();
    report_crash(being_reported, library);
  }
}

/// After a stack overflow, a handler needs a stack of its own.
void give_thread_a_spare_stack() {
  thread_local std::vector<char> spare(std::size_t{1} << 17);
  const stack_t stack{.ss_sp = spare.data(), .ss_flags = 0, .ss_size = spare.size()};
  sigaltstack(&stack, nullptr);
}

#ifdef __SANITIZE_ADDRESS__
/// The sanitizer's own report says more.
constexpr bool has_sanitizer = true;
#else
constexpr bool has_sanitizer = false;
#endif

}  // namespace

void catch_crashes(const std::vector<std::string>& plugin_folders) {
  if (has_sanitizer || watched_folders != nullptr) {
    return;
  }
  prepare_workers_with(give_thread_a_spare_stack);
  watched_folders = new Words(plugin_folders);
  watched_process = getpid();
  // The first call loads a library, which a handler must not.
  calling_library();
  give_thread_a_spare_stack();
  struct sigaction action {};
  action.sa_handler = on_crash_signal;
  action.sa_flags = SA_ONSTACK | SA_NODEFER;
  for (const CrashSignal& signal : crash_signals) {
    sigaction(signal.number, &action, nullptr);
  }
  // Each call of exit() takes one handler, and a thread that found none would end with its status.
  for (int thread = 0; thread < 1024; ++thread) {
    std::atexit(on_exit_call);
  }
}

CrashScene::CrashScene(const std::string& when, const std::vector<PluginRecord>& plugins,
                       std::string marker_file)
    : during(" " + when), marker(std::move(marker_file)) {
  Words names;
  for (const PluginRecord& plugin : plugins) {
    const std::string title = "the " + plugin.kind + " " + plugin.name;
    const auto known = std::find_if(libraries.begin(), libraries.end(),
                                    [&](const Library& one) { return one.path == plugin.path; });
    if (known == libraries.end()) {
      libraries.push_back({plugin.path, title});
    } else {
      known->plugins += " or " + title;
    }
    names.push_back(plugin.name);
  }
  suspects = "; the plugins in use were " + join(names, ", ");
  if (watched_folders != nullptr) {
    current_scene = this;
    give_thread_a_spare_stack();
  }
}

CrashScene::~CrashScene() { current_scene = nullptr; }

}  // namespace hjlab

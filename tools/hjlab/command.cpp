#include "command.hpp"

#include <algorithm>
#include <charconv>
#include <cstdio>
#include <cstdlib>
#include <thread>

#include "hjlab/search_path.hpp"
#include "hjlab/threads.hpp"
#include "study/run/crash.hpp"

namespace hjlab {

Registry Invocation::load_plugins() const {
  const Words folders = plugin_search_path(values("plugin-path"));
  catch_crashes(folders);
  Registry registry(folders);
  if (world.is_root()) {
    for (const std::string& warning : registry.warnings()) {
      tell(warning);
    }
  }
  return registry;
}

void Invocation::set_threads() const {
  constexpr int most = 1024;
  if (!has("threads")) {
    // Ranks that the launcher did not bind would each claim every core of the node.
    if (std::getenv("OMP_NUM_THREADS") == nullptr) {
      const auto cores = static_cast<int>(std::thread::hardware_concurrency());
      set_thread_count(std::clamp(cores / world.ranks_on_node(), 1, thread_count()));
    }
    return;
  }
  const std::string text = value("threads", "");
  int count = 0;
  const char* end = std::from_chars(text.data(), text.data() + text.size(), count).ptr;
  if (end != text.data() + text.size() || count < 1 || count > most) {
    throw InputError("--threads " + text + ": expected a whole number from 1 to 1024");
  }
  set_thread_count(count);
}

Option plugin_path_option() {
  return {"plugin-path", "DIR", "Look for plugins in this folder first", true};
}

Option resume_option() { return {"resume", "", "Go on with an interrupted study"}; }

Option threads_option() { return {"threads", "N", "Threads per rank (default: all cores)"}; }

void print(const std::string& text) { std::fwrite(text.data(), 1, text.size(), stdout); }

void tell(const std::string& message) {
  std::fflush(stdout);
  std::fprintf(stderr, "hjlab: %s\n", printable(message).c_str());
}

std::string printable(std::string text) {
  std::replace_if(
      text.begin(), text.end(), [](unsigned char c) { return (c < ' ' && c != '\n') || c == 0x7F; },
      '?');
  return text;
}

}  // namespace hjlab

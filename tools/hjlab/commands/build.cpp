#include <unistd.h>

#include <cstdio>
#include <cstring>
#include <filesystem>

#include "authoring/compiler.hpp"
#include "authoring/diagnostics.hpp"
#include "authoring/integer_fractions.hpp"
#include "command.hpp"
#include "hjlab/library.hpp"
#include "hjlab/search_path.hpp"
#include "hjlab/text.hpp"

namespace hjlab {
namespace {

namespace fs = std::filesystem;

/// A library under a name that no run loads, until it is known to be whole and sound.
class Draft {
 public:
  explicit Draft(const fs::path& folder)
      : path_(fs::absolute(folder) / ("build-" + std::to_string(getpid()) + ".partial")) {}
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft() { std::remove(path_.c_str()); }

  const std::string& path() const { return path_; }

  void publish(const std::string& library) const {
    if (std::rename(path_.c_str(), library.c_str()) != 0) {
      const int reason = errno;
      throw InputError("cannot write " + library + ": " + std::strerror(reason));
    }
  }

 private:
  std::string path_;
};

std::string source_path(const std::string& given) {
  if (!contains({".cpp", ".cc", ".cxx"}, fs::path(given).extension().string())) {
    throw InputError(given + ": expected a C++ source file, NAME.cpp");
  }
  // A compiler would take these for an option, or for a file of options.
  return given.starts_with('-') || given.starts_with('@') ? "./" + given : given;
}

fs::path writable_folder(const std::string& folder) {
  if (folder.empty()) {
    throw InputError("neither HOME nor XDG_DATA_HOME is set; name a folder with --out");
  }
  std::error_code error;
  fs::create_directories(folder, error);
  if (!error && access(folder.c_str(), W_OK | X_OK) != 0) {
    error.assign(errno, std::generic_category());
  }
  if (error) {
    throw InputError("cannot write to the folder " + folder + ": " + error.message());
  }
  return folder;
}

void compile(const Invocation& invocation, const std::string& source, const std::string& library,
             const std::string& own_warnings) {
  const bool is_verbose = invocation.has("verbose");
  Compiler compiler = host_compiler();
  compiler.program = invocation.value("compiler", compiler.program);
  if (!is_verbose) {
    compiler.flags.emplace_back("-Wfatal-errors");
  }
  const Words command = compiler.command(source, library, invocation.values("flag"));
  if (is_verbose) {
    tell(join(command, " "));
  }
  const auto [ok, messages] = run_compiler(command);
  const std::string shown = is_verbose ? messages : short_diagnostics(messages, source);
  std::fputs(printable(own_warnings + shown).c_str(), stderr);
  if (!ok) {
    throw InputError(source + " does not compile" +
                     (is_verbose ? "" : "; --verbose shows all that the compiler said"));
  }
}

/// Loads the library as a run would, and names its plugins.
Words plugins_in(const std::string& library, const std::string& source) {
  Words plugins;
  try {
    for (const Registration& offered : load_library(library)) {
      plugins.push_back(kind_name(offered.kind) + " " + offered.name);
    }
  } catch (const std::exception& error) {
    throw InputError(source + " compiles, but cannot be loaded: " + error.what());
  }
  if (plugins.empty()) {
    throw InputError(source + " offers no plugin; call catalog.add in its HJLAB_PLUGIN");
  }
  return plugins;
}

bool is_searched(const fs::path& folder) {
  for (const std::string& searched : plugin_search_path({})) {
    if (std::error_code ignored; fs::equivalent(searched, folder, ignored)) {
      return true;
    }
  }
  return false;
}

int build(const Invocation& invocation) {
  const std::string source = source_path(invocation.operands.front());
  const std::string own_warnings = integer_fraction_warnings(source);
  const fs::path folder = writable_folder(invocation.value("out", user_plugin_folder()));
  const std::string library = folder / fs::path(source).filename().replace_extension(".so");

  const Draft draft(folder);
  compile(invocation, source, draft.path(), own_warnings);
  const Words plugins = plugins_in(draft.path(), source);
  draft.publish(library);

  tell("built " + library + ": " + join(plugins, ", "));
  if (is_searched(folder)) {
    invocation.load_plugins();  // Tells now of a name that two libraries offer.
  } else {
    tell("to use it, give --plugin-path " + folder.string());
  }
  return exit_done;
}

}  // namespace

Command build_command() {
  return {"build",
          "Compile a plugin, and put it where the next run finds it",
          "FILE.cpp",
          {{"out", "DIR", "Where the library goes (default: ~/.local/share/hjlab/plugins)"},
           {"flag", "FLAG", "One more argument for the compiler, as in --flag=-lgsl", true},
           {"compiler", "PROGRAM", "Use this compiler in place of the one that built hjlab"},
           {"verbose", "", "Show the compiler's command, and all that it says"}},
          build};
}

}  // namespace hjlab

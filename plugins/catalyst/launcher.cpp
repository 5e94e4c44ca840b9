#include "launcher.hpp"

#include <dlfcn.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <utility>

#include "conduit_session.hpp"
#include "display.hpp"
#include "live.hpp"
#include "second_mpi.hpp"

namespace hjlab::catalyst {
namespace {

namespace fs = std::filesystem;

constexpr const char* how_to_install =
    "add the lib folder of a ParaView release to LD_LIBRARY_PATH, and its lib/catalyst to "
    "CATALYST_IMPLEMENTATION_PATHS; or, on Debian, apt install paraview python3-paraview xvfb "
    "libgl1-mesa-dri, and use an hjlab that was built where paraview-dev is installed";
constexpr const char* no_display =
    "there is no display with OpenGL to render on; install xvfb, or set DISPLAY";

/// This library is PREFIX/lib/hjlab/plugins/catalyst.so, in the build tree and when installed.
std::string beside_plugin(const char* path_in_prefix) {
  static const fs::path prefix = [] {
    Dl_info self{};
    dladdr(reinterpret_cast<void*>(&take_script_failure), &self);
    return fs::canonical(self.dli_fname).parent_path() / "../../..";
  }();
  return (prefix / path_in_prefix).lexically_normal();
}

StartSession* load_paraview_backend() {
  const std::string path = beside_plugin("lib/hjlab/backends/paraview.so");
  if (!fs::exists(path)) {
    throw InputError(std::string("this hjlab was built without ParaView; ") + how_to_install);
  }
  void* backend = dlopen(path.c_str(), RTLD_LAZY | RTLD_LOCAL);
  void* entry = backend == nullptr ? nullptr : dlsym(backend, "hjlab_paraview_session");
  if (entry == nullptr) {
    throw InputError(std::string("ParaView does not load (") + dlerror() + "); " + how_to_install);
  }
  return reinterpret_cast<StartSession*>(entry);
}

/// A guess, for an early refusal. The guard script stops whatever else makes a view.
bool seems_to_render(const std::string& script) {
  std::ifstream file(script);
  for (std::string line; std::getline(file, line);) {
    line.erase(std::min(line.find('#'), line.size()));
    for (const char* call : {"CreateView(", "CreateRenderView(", "GetActiveViewOrCreate(", "Show(",
                             "Render(", "SaveScreenshot("}) {
      if (line.find(call) != std::string::npos) {
        return true;
      }
    }
  }
  return false;
}

}  // namespace

void announce(std::string message) {
  std::ranges::replace_if(
      message, [](unsigned char c) { return c < ' '; }, '?');
  std::fprintf(stderr, "hjlab: catalyst: %s\n", message.c_str());
}

void Launcher::check(int ranks) const {
  beside_plugin("");  // Found now, before the working folder changes.
  if (live && (live_address.empty() || !live_port(live_address))) {
    throw InputError("live_address: expected HOST:PORT with a port from 1 to 65535, not \"" +
                     live_address + '"');
  }
  const bool uses_conduit = api != "vtk" && has_libcatalyst();
  if (api == "catalyst2" && !uses_conduit) {
    throw InputError(
        "api: libcatalyst.so.3 does not load; add the lib folder of a ParaView "
        "release to LD_LIBRARY_PATH");
  }
  if (!uses_conduit) {
    load_paraview_backend();
  }
  if (ranks > 1) {
    preload_implementation();
    refuse_second_mpi();
  }
  if (std::error_code ignored; !script.empty() && !fs::exists(script, ignored)) {
    announce("there is no script " + script + "; the runs will go ahead without it");
  }
  if (!script.empty() && !seems_to_render(script)) {
    return;
  }
  if (display == "none" && !uses_conduit) {
    throw InputError("display: with the VTK-based API, a script that renders needs a display");
  }
  if (display != "none" && !(display == "auto" && has_virtual_display()) && !display_works()) {
    throw InputError(no_display);
  }
}

std::unique_ptr<Session> Launcher::start() const {
  static bool has_started = false;
  if (std::exchange(has_started, true)) {
    throw std::runtime_error("ParaView cannot start a second time in one process");
  }
  const Scripts scripts{
      beside_plugin("share/hjlab/catalyst/hjlab_guard.py"),
      script.empty() ? beside_plugin("share/hjlab/catalyst/default_view.py") : script};
  if (display == "auto" && has_virtual_display()) {
    start_virtual_display();
  }
  // The guard script reads these.
  const bool has_display = display != "none" && display_works();
  setenv("HJLAB_CATALYST_LIVE", live ? live_address.c_str() : "", 1);
  setenv("HJLAB_CATALYST_NO_VIEWS", has_display || display == "none" ? "" : no_display, 1);

  announce("running the script " + scripts.pipeline + " under " + scripts.guard);
  std::unique_ptr<Session> session;
  if (api != "vtk" && has_libcatalyst()) {
    session = start_conduit_session(scripts);
    if (!session &&
        (api == "catalyst2" || std::getenv("CATALYST_IMPLEMENTATION_NAME") != nullptr)) {
      throw std::runtime_error(
          "libcatalyst does not find its implementation; set CATALYST_IMPLEMENTATION_PATHS to the "
          "folder of libcatalyst-paraview.so");
    }
  }
  if (!session) {
    setenv("HJLAB_CATALYST_NO_VIEWS", has_display ? "" : no_display, 1);
    session.reset(load_paraview_backend()(scripts));
  }
  announce("using " + session->description());
  return session;
}

std::string take_script_failure() {
  const char* reported = std::getenv("HJLAB_CATALYST_FAILURE");
  std::string failure = reported == nullptr ? "" : reported;
  unsetenv("HJLAB_CATALYST_FAILURE");
  return failure;
}

}  // namespace hjlab::catalyst

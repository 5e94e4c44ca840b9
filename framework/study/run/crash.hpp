// A crash ends the process with a message that names the plugin, and with status 1.
#pragma once

#include <string>
#include <vector>

#include "hjlab/records.hpp"

namespace hjlab {

/// From now on, handles the signals of a crash, and a call of exit() from a plugin. Libraries in
/// `plugin_folders` count as plugins. Only a program should call it: it takes over the process.
void catch_crashes(const std::vector<std::string>& plugin_folders);

/// While it lives, it is what the message tells of. It does nothing without catch_crashes().
class CrashScene {
 public:
  /// `when` is such as "in the run weno5-jp 80". A crash makes the marker file.
  CrashScene(const std::string& when, const std::vector<PluginRecord>& plugins,
             std::string marker_file);
  CrashScene(const CrashScene&) = delete;
  CrashScene& operator=(const CrashScene&) = delete;
  ~CrashScene();

  /// All is worded beforehand, since a signal handler may not allocate.
  struct Library {
    std::string path;
    std::string plugins;
  };
  std::vector<Library> libraries;
  std::string during;
  std::string suspects;
  std::string marker;
};

}  // namespace hjlab

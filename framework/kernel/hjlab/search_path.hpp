// Where hjlab is installed, and where it looks for plugins.
#pragma once

#include <string>
#include <vector>

namespace hjlab {

/// $XDG_DATA_HOME/hjlab/plugins, or ~/.local/share/hjlab/plugins; empty if neither is set.
std::string user_plugin_folder();

/// The path of libhjlab.
std::string kernel_library();

/// The folder above that library's: the installation prefix, or the build folder.
std::string installation_prefix();

/// `given`, HJLAB_PLUGIN_PATH, the user's folder, then the shipped plugins. Throws InputError if a
/// given folder does not exist.
std::vector<std::string> plugin_search_path(const std::vector<std::string>& given);

}  // namespace hjlab

#pragma once

#include <stdexcept>
#include <string>
#include <utility>

namespace hjlab {

/// The user asked for something that cannot be done. The message says why and, if it can, what
/// to do. Thrown before the first step, it ends the program with status 2.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A plugin's objection to one of its parameters. The host adds the file and the key's full path.
class ParameterError : public InputError {
 public:
  ParameterError(std::string key, const std::string& cause)
      : InputError(cause), key_(std::move(key)) {}
  const std::string& key() const { return key_; }

 private:
  std::string key_;
};

/// An exception that left a plugin, with the plugin's name in front.
class PluginError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A reason to doubt a run's result.
struct RunWarning {
  /// One word for scripts, such as "barrier" or "cross-check".
  std::string kind;
  /// What was seen, where, and what to try.
  std::string message;
};

}  // namespace hjlab

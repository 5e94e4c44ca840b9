// Catalyst Live. ParaView tries to connect at every frame, and says nothing when it fails.
#pragma once

#include <optional>
#include <string>

namespace hjlab::catalyst {

/// The port of HOST:PORT, or ParaView's default if there is no colon. Nothing, if it is no port.
std::optional<int> live_port(const std::string& address);

class LiveWatch {
 public:
  /// Call it after each frame. It says on standard error when Live's connection has changed.
  void report();

 private:
  std::optional<bool> was_connected_;
};

}  // namespace hjlab::catalyst

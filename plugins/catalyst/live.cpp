#include "live.hpp"

#include <netdb.h>
#include <sys/socket.h>

#include <array>
#include <charconv>
#include <cstdlib>
#include <filesystem>
#include <utility>

#include "launcher.hpp"

namespace hjlab::catalyst {
namespace {

constexpr int default_live_port = 22222;

/// ParaView keeps its link to itself, so this looks for its socket among those of the process. A
/// trial connection of our own would be taken by the window for the simulation's.
bool has_connection_to(int port) {
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator("/proc/self/fd", ignored)) {
    sockaddr_storage storage{};
    auto* peer = reinterpret_cast<sockaddr*>(&storage);
    socklen_t size = sizeof storage;
    std::array<char, NI_MAXSERV> service{};
    if (getpeername(std::stoi(entry.path().filename()), peer, &size) == 0 &&
        getnameinfo(peer, size, nullptr, 0, service.data(), service.size(), NI_NUMERICSERV) == 0 &&
        service.data() == std::to_string(port)) {
      return true;
    }
  }
  return false;
}

}  // namespace

std::optional<int> live_port(const std::string& address) {
  const std::size_t colon = address.find(':');
  if (colon == std::string::npos) {
    return default_live_port;
  }
  int port = 0;
  const char* end = address.data() + address.size();
  const bool is_number = std::from_chars(&address[colon + 1], end, port).ptr == end;
  return is_number && port > 0 && port < 65536 ? std::optional(port) : std::nullopt;
}

void LiveWatch::report() {
  // The guard script sets it, since a script may turn Live on by itself.
  const char* address = std::getenv("HJLAB_CATALYST_LIVE");
  if (address == nullptr || *address == '\0') {
    return;
  }
  const bool is_connected = has_connection_to(live_port(address).value_or(default_live_port));
  if (std::exchange(was_connected_, is_connected) == is_connected) {
    return;
  }
  if (is_connected) {
    announce(std::string("Live is connected to ") + address);
  } else {
    announce(std::string("Live is not connected to ") + address +
             "; choose Catalyst > Connect there, in a ParaView of the same version. The run goes "
             "on, and tries again at each frame");
  }
}

}  // namespace hjlab::catalyst

#include "hjlab/communicator.hpp"

#include <algorithm>
#include <new>

namespace hjlab {

const Communicator& Communicator::alone() {
  static const Communicator one_rank;
  return one_rank;
}

void Communicator::all_max(std::span<double> values, const std::string& failure) const {
  if (size() == 1) {
    if (!failure.empty()) {
      throw RunFailure(failure);
    }
    return;
  }
  std::vector<double> message(values.begin(), values.end());
  message.push_back(failure.empty() ? 0 : size() - rank());
  reduce_max(message);
  if (message.back() > 0) {
    throw RunFailure(broadcast_text(failure, size() - static_cast<int>(message.back())));
  }
  std::copy_n(message.begin(), values.size(), values.begin());
}

void Communicator::check_interrupt() const {
  double stops = 0;
  try {
    hjlab::check_interrupt();
  } catch (const Interruption&) {
    stops = 1;
  }
  all_max({&stops, 1});
  if (stops > 0) {
    throw Interruption();
  }
}

std::string Communicator::broadcast_text(std::string text, int from) const {
  std::size_t length = text.size();
  broadcast(std::as_writable_bytes(std::span(&length, 1)), from);
  text.resize(length);
  broadcast(std::as_writable_bytes(std::span(text)), from);
  return text;
}

std::string Communicator::describe(const std::exception& error) {
  if (dynamic_cast<const std::bad_alloc*>(&error) != nullptr) {
    return "out of memory";
  }
  return *error.what() == '\0' ? "an error without a message" : error.what();
}

}  // namespace hjlab

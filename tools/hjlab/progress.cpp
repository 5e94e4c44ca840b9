#include "progress.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cstdlib>
#include <numeric>

#include "command.hpp"
#include "table.hpp"

namespace hjlab {
namespace {

std::string duration_text(double seconds) {
  if (seconds < 90) {
    return fmt::format("{:.0f} s", seconds);
  }
  return seconds < 5400 ? fmt::format("{:.0f} min", seconds / 60)
                        : fmt::format("{:.1f} h", seconds / 3600);
}

bool is_capable_terminal() {
  const char* term = std::getenv("TERM");
  return isatty(STDERR_FILENO) != 0 && (term == nullptr || std::string(term) != "dumb");
}

}  // namespace

Progress::Progress(const Plan& plan, const Communicator& world)
    : plan_(plan), is_shown_(world.is_root()), is_terminal_(is_capable_terminal()) {
  for (const Case& run : plan.cases()) {
    const Method& method = run.preparation->method();
    const auto points = static_cast<double>(run.record.points);
    const double steps = std::pow(points, method.step_power / method.setup.dimension());
    shares_.push_back(points * steps / method.cfl);
  }
  const double total = std::accumulate(shares_.begin(), shares_.end(), 0.0);
  for (double& share : shares_) {
    share /= total;
  }
}

std::string Progress::title(std::size_t run) const {
  const RunRecord& record = plan_.cases()[run].record;
  return printable(fmt::format("[{}/{}] {} {}", run + 1, shares_.size(), run_label(record),
                               resolution_text(record)));
}

void Progress::advanced(std::size_t run, double fraction) {
  const Clock::time_point now = Clock::now();
  const double done = done_ + fraction * shares_[run];
  if (done_at_start_ < 0) {
    done_at_start_ = done;
  }
  const std::chrono::milliseconds interval(is_terminal_ ? 100 : 30000);
  if (!is_shown_ || now - last_shown_ < interval || done <= done_at_start_) {
    return;
  }
  last_shown_ = now;
  const double elapsed = std::chrono::duration<double>(now - start_).count();
  const std::string status =
      fmt::format("{:3.0f}%, {} left", 100 * done,
                  duration_text(elapsed * (1 - done) / (done - done_at_start_)));
  if (!is_terminal_) {
    std::fprintf(stderr, "%s: study %s\n", title(run).c_str(), status.c_str());
    return;
  }
  constexpr std::size_t width = 20;
  const std::string bar(std::min(width, static_cast<std::size_t>(done * width)), '#');
  // Line wrapping is off while it is drawn, so that a long label cannot scroll the screen.
  std::fprintf(stderr, "\r\033[?7l[%-20s] %s  %s\033[K\033[?7h", bar.c_str(), status.c_str(),
               title(run).c_str());
  has_bar_ = true;
}

void Progress::finished(std::size_t run, const RunRecord& record) {
  done_ += shares_[run];
  if (!record.ok) {
    tell(title(run) + " failed: " + record.message);
  } else if (is_shown_ && !is_terminal_) {
    std::fprintf(stderr, "%s: %s\n", title(run).c_str(),
                 fmt::format("{} steps, {:.3g} s", record.steps, record.seconds).c_str());
  }
}

void Progress::tell(const std::string& message) {
  erase_bar();
  hjlab::tell(message);
}

void Progress::erase_bar() {
  if (std::exchange(has_bar_, false)) {
    std::fputs("\r\033[K", stderr);
  }
}

void OnlyMessages::tell(const std::string& message) { hjlab::tell(message); }

}  // namespace hjlab

#include "arrival_queue.hpp"

namespace hjlab::level_set {

/// A counting sort into as many slots as twice the arrivals leaves little for insertion to do.
void ArrivalQueue::sort(const Arrivals& bucket) {
  next_ = foreseen_ = 0;
  sorted_.resize(bucket.size());
  const std::size_t slots = 2 * bucket.size();
  const auto slot = [&, first = static_cast<double>(next_bucket_ - 1)](const Arrival& arrival) {
    const double share = (arrival.time - start_) * buckets_per_time_ - first;
    return std::min(static_cast<std::size_t>(max(share, 0) * static_cast<double>(slots)), slots);
  };
  counts_.assign(slots + 2, 0);
  Number fullest = 0;
  for (const Arrival& arrival : bucket) {
    fullest = std::max(fullest, ++counts_[slot(arrival) + 1]);
  }
  std::partial_sum(counts_.begin(), counts_.end(), counts_.begin());
  for (const Arrival& arrival : bucket) {
    sorted_[counts_[slot(arrival)]++] = arrival;
  }
  if (fullest > 64) {
    std::ranges::sort(sorted_, {}, &Arrival::time);
    return;
  }
  for (std::size_t i = 1; i < sorted_.size(); ++i) {
    for (std::size_t j = i; j > 0 && sorted_[j - 1] > sorted_[j]; --j) {
      std::swap(sorted_[j - 1], sorted_[j]);
    }
  }
}

/// The earlier half of the waiting times is spread over the first few buckets.
bool ArrivalQueue::refill_buckets() {
  if (later_.empty()) {
    return false;
  }
  Arrivals waiting = std::exchange(later_, {});
  const auto median = waiting.begin() + std::ssize(waiting) / 2;
  std::ranges::nth_element(waiting, median, {}, &Arrival::time);
  start_ = std::ranges::min_element(waiting.begin(), median + 1, {}, &Arrival::time)->time;
  const double buckets = std::clamp(static_cast<double>(waiting.size()) / 200, 24.0, 128.0);
  buckets_per_time_ = min(buckets / (median->time - start_), 1e300);
  next_bucket_ = end_bucket_ = 0;
  for (const Arrival& arrival : waiting) {
    push(arrival);
  }
  return true;
}

}  // namespace hjlab::level_set

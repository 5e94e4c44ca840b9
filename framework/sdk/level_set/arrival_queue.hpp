// ArrivalQueue: gives nodes back in the exact order of their times, at a constant cost for each.
//
// No time may be pushed that is before the last one taken. Times fall unsorted into buckets, and a
// bucket is sorted only when its turn comes. The buckets' width is chosen anew when they run out.
// Where it suits the times badly, the queue is no slower than a heap.
#pragma once

#include <queue>
#include <utility>

#include "crossings.hpp"

namespace hjlab::level_set {

struct Arrival {
  double time;
  Number node;

  bool operator>(const Arrival& other) const { return time > other.time; }
};

class ArrivalQueue {
 public:
  void push(Arrival arrival) {
    const double place = (arrival.time - start_) * buckets_per_time_;
    if (!(place < bucket_count)) {
      later_.push_back(arrival);
    } else if (const auto bucket = static_cast<int>(place); bucket < next_bucket_) {
      latecomers_.push(arrival);
    } else {
      buckets_[bucket].push_back(arrival);
      end_bucket_ = std::max(end_bucket_, bucket + 1);
    }
  }

  /// Takes the earliest of those for which `is_current` holds. False if there is none.
  bool pop(Arrival& earliest, const auto& is_current) {
    do {
      while (next_ == sorted_.size() && latecomers_.empty()) {
        if (next_bucket_ < end_bucket_) {
          open(buckets_[next_bucket_++], is_current);
        } else if (!refill_buckets()) {
          return false;
        }
      }
      if (!latecomers_.empty() && (next_ == sorted_.size() || sorted_[next_] > latecomers_.top())) {
        earliest = latecomers_.top();
        latecomers_.pop();
      } else {
        earliest = sorted_[next_++];
      }
    } while (!is_current(earliest));
    return true;
  }

  /// Those that will be taken soon, and that no earlier call gave: for prefetching.
  std::span<const Arrival> upcoming() {
    constexpr std::size_t ahead = 8;
    const std::size_t first = std::exchange(foreseen_, std::min(next_ + ahead, sorted_.size()));
    return {sorted_.data() + first, foreseen_ - first};
  }

 private:
  static constexpr int bucket_count = 1024;
  using Arrivals = std::vector<Arrival>;

  void open(Arrivals& bucket, const auto& is_current) {
    std::size_t kept = 0;
    for (const Arrival arrival : bucket) {
      bucket[kept] = arrival;
      kept += is_current(arrival) ? 1 : 0;
    }
    bucket.resize(kept);
    sort(bucket);
    // A bucket that is about to fill takes over this one's memory, which is in the cache.
    bucket.clear();
    if (end_bucket_ < bucket_count) {
      bucket.swap(buckets_[end_bucket_]);
    }
  }
  void sort(const Arrivals& bucket);
  bool refill_buckets();

  double start_ = 0;
  /// NaN until the first refill, so that every time counts as later.
  double buckets_per_time_ = NAN;
  std::array<Arrivals, bucket_count> buckets_;
  int next_bucket_ = 0, end_bucket_ = 0;
  /// Past the last bucket.
  Arrivals later_;
  /// The open bucket, and those that came after it was sorted.
  Arrivals sorted_;
  std::size_t next_ = 0, foreseen_ = 0;
  std::priority_queue<Arrival, Arrivals, std::greater<>> latecomers_;
  std::vector<Number> counts_;
};

}  // namespace hjlab::level_set

// An exact Euclidean distance transform, one axis at a time (Felzenszwalb and Huttenlocher 2012).
//
// The crossings on the edges along one axis lie on that axis's grid lines. So the transform serves
// them as it does nodes, if it takes that axis first. Each axis has such a family of crossings.
#include "crossings.hpp"

namespace hjlab::level_set {
namespace {

/// Along a line, the squared distance to a crossing is height + (x − place)² h².
struct Parabola {
  double place;
  double height;
  Number crossing;
};

/// The lowest of some parabolas at each node of a line.
class LowerEnvelope {
 public:
  LowerEnvelope(const Nodes& nodes, int axis)
      : length_(nodes.extent[axis]),
        is_periodic_(nodes.is_periodic[axis]),
        weight_(sqr(nodes.spacing[axis])),
        lowest_(2 * length_ + 4) {}

  /// `for_each(take)` calls `take(parabola)` by rising place. `numbers` may be null. Both arrays
  /// are written only once all are taken.
  void evaluate(const auto& for_each, double* squares, Number* numbers) {
    Parabola* const first = lowest_.data();
    Parabola* end = first;
    const auto period = static_cast<double>(length_);
    const auto add_shifted = [&](double shift) {
      for_each([&](Parabola next) {
        next.place += shift;
        if (shift == 0 || abs(next.place - period / 2) <= period) {
          while (end - first >= 2 && is_hidden(end[-2], end[-1], next)) {
            --end;
          }
          *end++ = next;
        }
      });
    };
    if (is_periodic_) {
      add_shifted(-period);
    }
    add_shifted(0);
    if (is_periodic_) {
      add_shifted(period);
    }
    if (end == first) {
      std::fill_n(squares, length_, infinity);
      return;
    }
    // One more that is never the lowest ends each search.
    *end = {0, infinity, 0};
    const Parabola* best = first;
    for (std::ptrdiff_t i = 0; i < length_; ++i) {
      const auto x = static_cast<double>(i);
      double least = value(*best, x);
      for (double next = value(best[1], x); next <= least; next = value(best[1], x)) {
        least = next;
        ++best;
      }
      squares[i] = least;
      if (numbers != nullptr) {
        numbers[i] = best->crossing;
      }
    }
  }

 private:
  double value(const Parabola& parabola, double x) const {
    return parabola.height + weight_ * sqr(x - parabola.place);
  }

  /// Whether the middle one is nowhere below both of the others.
  bool is_hidden(const Parabola& left, const Parabola& middle, const Parabola& right) const {
    const double a = middle.place - left.place, b = right.place - middle.place;
    return (middle.height - left.height) * b + (middle.height - right.height) * a >=
           weight_ * a * b * (a + b);
  }

  std::ptrdiff_t length_;
  bool is_periodic_;
  double weight_;
  std::vector<Parabola> lowest_;
};

/// Copies of neighbouring lines along an axis, which share their cache lines in the grid.
class Bundle {
 public:
  /// The most lines: more where they are short, so that a bundle is worth a thread's while.
  static std::ptrdiff_t capacity(const Nodes& nodes, int axis) {
    const std::ptrdiff_t length = nodes.extent[axis];
    return std::min(nodes.count / length, std::max<std::ptrdiff_t>(16, 2048 / length));
  }

  Bundle(const Nodes& nodes, int axis, bool with_numbers)
      : envelope_(nodes, axis),
        length_(nodes.extent[axis]),
        stride_(nodes.stride[axis]),
        // A pitch that is a power of two would put every line in the same place of the cache.
        pitch_(length_ | 8),
        squares_(capacity(nodes, axis) * pitch_),
        numbers_(with_numbers ? squares_.size() : 0) {}

  /// Lines are numbered in C order.
  void choose(std::ptrdiff_t first_line, std::ptrdiff_t end_line) {
    first_line_ = first_line;
    starts_.clear();
    for (std::ptrdiff_t line = first_line; line < end_line; ++line) {
      starts_.push_back(line / stride_ * stride_ * length_ + line % stride_);
    }
  }

  /// From the crossings on each line.
  void start(const Crossings& crossings, const Groups& by_line) {
    for (std::ptrdiff_t k = 0; k < std::ssize(starts_); ++k) {
      evaluate(k, [&](const auto& take) {
        const std::size_t* range = &by_line.first[first_line_ + k];
        for (std::size_t n = range[0]; n < range[1]; ++n) {
          const Crossing& crossing = crossings.all[by_line.members[n]];
          const std::ptrdiff_t node = (crossing.node - starts_[k]) / stride_;
          take({static_cast<double>(node) + crossing.fraction, 0, by_line.members[n]});
        }
      });
    }
  }

  /// From what each node has found along the other axes.
  void spread(const NearestCrossings& from) {
    for_each_node([&](auto own, auto at) { squares_[own] = from.squared_distance[at]; });
    if (!numbers_.empty()) {
      for_each_node([&](auto own, auto at) { numbers_[own] = from.numbers[at]; });
    }
    for (std::ptrdiff_t k = 0; k < std::ssize(starts_); ++k) {
      const double* squares = &squares_[k * pitch_];
      const Number* numbers = numbers_.empty() ? nullptr : &numbers_[k * pitch_];
      evaluate(k, [squares, numbers, length = length_](const auto& take) {
        for (std::ptrdiff_t i = 0; i < length; ++i) {
          if (squares[i] < infinity) {
            take({static_cast<double>(i), squares[i], numbers == nullptr ? 0 : numbers[i]});
          }
        }
      });
    }
  }

  void store(NearestCrossings& to) const {
    for_each_node([&](auto own, auto at) { to.squared_distance[at] = squares_[own]; });
    if (!numbers_.empty()) {
      for_each_node([&](auto own, auto at) { to.numbers[at] = numbers_[own]; });
    }
  }

  void store_if_nearer(NearestCrossings& to) const {
    double* squares = to.squared_distance.data();
    if (!numbers_.empty()) {
      // The margin keeps rounding from choosing between two that are equally near.
      for_each_node([&](auto own, auto at) {
        to.numbers[at] = squares_[own] < squares[at] * (1 - 1e-12) ? numbers_[own] : to.numbers[at];
      });
    }
    for_each_node([&](auto own, auto at) { squares[at] = min(squares[at], squares_[own]); });
  }

 private:
  void evaluate(std::ptrdiff_t k, const auto& for_each) {
    envelope_.evaluate(for_each, &squares_[k * pitch_],
                       numbers_.empty() ? nullptr : &numbers_[k * pitch_]);
  }

  /// Calls `visit(offset here, offset in the grid)`, in the order of the grid's memory.
  void for_each_node(const auto& visit) const {
    const std::ptrdiff_t lines = std::ssize(starts_);
    if (stride_ == 1) {
      for (std::ptrdiff_t k = 0; k < lines; ++k) {
        for (std::ptrdiff_t i = 0; i < length_; ++i) {
          visit(k * pitch_ + i, starts_[k] + i);
        }
      }
      return;
    }
    for (std::ptrdiff_t i = 0; i < length_; ++i) {
      for (std::ptrdiff_t k = 0; k < lines; ++k) {
        visit(k * pitch_ + i, starts_[k] + i * stride_);
      }
    }
  }

  LowerEnvelope envelope_;
  std::ptrdiff_t length_, stride_, pitch_;
  std::vector<double> squares_;
  std::vector<Number> numbers_;
  std::ptrdiff_t first_line_ = 0;
  std::vector<std::ptrdiff_t> starts_;
};

/// The crossings along one axis, by their lines.
Groups family(const Crossings& crossings, int axis) {
  const std::ptrdiff_t length = crossings.nodes.extent[axis], stride = crossings.nodes.stride[axis];
  return Groups(crossings.nodes.count / length, [&](const auto& take) {
    for (Number number = 0; const Crossing& crossing : crossings.all) {
      if (crossing.axis == axis) {
        take(crossing.node / (stride * length) * stride + crossing.node % stride, number);
      }
      ++number;
    }
    check_interrupt();
  });
}

}  // namespace

NearestCrossings nearest_crossings(const Crossings& crossings, bool with_numbers) {
  const Nodes& nodes = crossings.nodes;
  const auto along = [&](int axis, const std::function<void(Bundle&)>& work) {
    std::vector<Bundle> bundles(worker_count(), Bundle(nodes, axis, with_numbers));
    const std::ptrdiff_t lines = nodes.count / nodes.extent[axis];
    const std::ptrdiff_t each = Bundle::capacity(nodes, axis);
    parallel_for((lines + each - 1) / each, [&](std::size_t item, int worker) {
      const auto first = static_cast<std::ptrdiff_t>(item) * each;
      bundles[worker].choose(first, std::min(first + each, lines));
      work(bundles[worker]);
    });
  };
  const auto blank = [&](std::size_t size) {
    return NearestCrossings{large_array(size, infinity),
                            large_array<Number>(with_numbers ? size : 0, 0)};
  };
  // After the turn of an axis, `nearest` has the families up to it, spread along the axes up to it.
  NearestCrossings nearest = blank(nodes.count);
  NearestCrossings newest = blank(nodes.dimension > 1 ? nodes.count : 0);
  for (int axis = 0; axis < nodes.dimension; ++axis) {
    const Groups by_line = family(crossings, axis);
    along(axis, [&](Bundle& bundle) {
      if (axis > 0) {
        bundle.spread(nearest);
        bundle.store(nearest);
      }
      bundle.start(crossings, by_line);
      bundle.store(axis > 0 ? newest : nearest);
    });
    for (int earlier = 0; earlier < axis; ++earlier) {
      along(earlier, [&](Bundle& bundle) {
        bundle.spread(newest);
        earlier + 1 < axis ? bundle.store(newest) : bundle.store_if_nearer(nearest);
      });
    }
  }
  return nearest;
}

}  // namespace hjlab::level_set

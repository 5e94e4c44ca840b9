#include "hjlab/array.hpp"

#include <atomic>
#include <mutex>
#include <numeric>
#include <stdexcept>
#include <string>

#include "hjlab/buffer.hpp"
#include "hjlab/workers.hpp"

namespace hjlab {
namespace {

/// A thread's share of a loop is a multiple of about this many values.
constexpr std::size_t values_per_item = 8192;

/// Memory for one array.
struct Block {
  explicit Block(std::size_t count) : size(count) {
    // Large buffers start on page boundaries, where they would all compete for the same cache sets.
    static std::atomic<std::size_t> made = 0;
    const std::size_t skipped = count > values_per_item ? made++ % 16 * 33 * padding : 0;
    values = buffer.reserve(count + skipped) + skipped;
  }

  std::size_t size;
  Buffer buffer;
  double* values;
};

/// The system clears every page of a large allocation, which costs more than most formulas.
class Pool {
 public:
  static std::shared_ptr<Pool> shared(bool may_create) {
    static std::mutex mutex;
    static std::weak_ptr<Pool> current;
    const std::scoped_lock lock(mutex);
    std::shared_ptr<Pool> pool = current.lock();
    if (!pool && may_create) {
      current = pool = std::make_shared<Pool>();
    }
    return pool;
  }

  /// Null if there is none of this size. The oldest then goes, so changing sizes cannot pile up.
  std::unique_ptr<Block> take(std::size_t size) {
    const std::scoped_lock lock(mutex_);
    for (auto at = unused_.end(); at != unused_.begin();) {
      if ((*--at)->size == size) {
        std::unique_ptr<Block> block = std::move(*at);
        unused_.erase(at);
        return block;
      }
    }
    if (unused_.size() > most_unused) {
      unused_.erase(unused_.begin());
    }
    return nullptr;
  }

  void give(std::unique_ptr<Block> block) {
    const std::scoped_lock lock(mutex_);
    unused_.push_back(std::move(block));
  }

 private:
  static constexpr std::size_t most_unused = 256;

  std::mutex mutex_;
  std::vector<std::unique_ptr<Block>> unused_;
};

struct Lease {
  explicit Lease(std::size_t size) {
    const std::shared_ptr<Pool> from = Pool::shared(false);
    pool = from;
    block = from ? from->take(size) : nullptr;
    if (!block) {
      block = std::make_unique<Block>(size);
    }
  }
  Lease(const Lease&) = delete;
  Lease& operator=(const Lease&) = delete;
  ~Lease() {
    if (const std::shared_ptr<Pool> to = pool.lock()) {
      to->give(std::move(block));
    }
  }

  std::weak_ptr<Pool> pool;
  std::unique_ptr<Block> block;
};

std::string indices_text(const Box& box) {
  std::string text;
  for (int axis = 0; axis < box.dimension; ++axis) {
    text += (axis > 0 ? " × [" : "[") + std::to_string(box.lower[axis]) + ", " +
            std::to_string(box.upper(axis) - 1) + "]";
  }
  return text;
}

void require_values(const Array& array) {
  if (array.is_empty()) {
    throw std::logic_error("it uses an empty Array");
  }
}

/// Stretches of a box that are contiguous in several arrays, shared out in a way that does not
/// depend on the threads.
class Rows {
 public:
  Rows(const Box& box, std::span<const Array* const> arrays) : starts_(box) {
    for (int axis = box.dimension - 1; axis >= 0; --axis) {
      const auto continues = [&](const Array* array) {
        return array->strides()[axis] == static_cast<std::ptrdiff_t>(length_);
      };
      if (box.extent[axis] > 1 && !std::ranges::all_of(arrays, continues)) {
        break;
      }
      length_ *= box.extent[axis];
      starts_.extent[axis] = 1;
    }
    pieces_ = (length_ + values_per_item - 1) / values_per_item;
    rows_per_item_ = std::max<std::size_t>(values_per_item / length_, 1);
  }

  std::size_t items() const {
    return (starts_.size() + rows_per_item_ - 1) / rows_per_item_ * pieces_;
  }

  /// Calls `use(the row's first point, values skipped in it, count)`.
  template <class Use>
  void for_item(std::size_t item, Use use) const {
    const std::size_t first = item / pieces_ * rows_per_item_;
    const std::size_t skipped = item % pieces_ * values_per_item;
    Index start = starts_.point(first);
    for (std::size_t row = std::min(rows_per_item_, starts_.size() - first); row > 0; --row) {
      use(start, skipped, std::min(values_per_item, length_ - skipped));
      for (int axis = starts_.dimension - 1; axis >= 0 && ++start[axis] == starts_.upper(axis);
           --axis) {
        start[axis] = starts_.lower[axis];
      }
    }
  }

 private:
  Box starts_;
  std::size_t length_ = 1;
  std::size_t pieces_ = 1;
  std::size_t rows_per_item_ = 1;
};

/// `fold(result, values, count)` takes each stretch into its item's result.
template <class Result, class Fold>
std::vector<Result> fold_rows(const Array& a, Result start, Fold fold) {
  require_values(a);
  const Rows rows(a.box(), std::array{&a});
  std::vector<Result> results(rows.items(), start);
  parallel_for(rows.items(), [&](std::size_t item, int /*worker*/) {
    rows.for_item(item, [&](const Index& row, std::size_t skipped, std::size_t count) {
      fold(results[item], &a[row] + skipped, count);
    });
  });
  return results;
}

}  // namespace

Array::Array(const Box& box) : box_(box), strides_(box.strides()) {
  const auto extents = std::span(box.extent).first(std::clamp(box.dimension, 0, max_dimension));
  if (box.dimension < 1 || box.dimension > max_dimension || std::ranges::min(extents) < 1) {
    throw std::logic_error("an Array needs 1 to 6 axes, and at least one value along each");
  }
  const auto lease = std::make_shared<Lease>(box.size());
  values_ = {lease, lease->block->values};
}

Array::Array(const Box& box, double value) : Array(box) { std::fill_n(data(), size(), value); }

Array::Array(const Box& box, std::span<const double> values) : Array(box) {
  if (values.size() != size()) {
    throw std::logic_error(std::to_string(values.size()) + " values cannot fill the indices " +
                           indices_text(box));
  }
  std::ranges::copy(values, data());
}

Array Array::borrowed(const Box& box, double* values) {
  Array array;
  array.values_ = {std::shared_ptr<void>(), values};
  array.box_ = box;
  array.strides_ = box.strides();
  return array;
}

std::shared_ptr<void> Array::recycle_memory() { return Pool::shared(true); }

Array Array::shifted(int axis, std::ptrdiff_t by) const {
  if (axis < 0 || axis >= box_.dimension) {
    throw std::logic_error("it shifts an Array along an axis that it does not have");
  }
  Array view = *this;
  view.box_.lower[axis] -= by;
  return view;
}

Array Array::cropped(const Box& box) const {
  require_values(*this);
  if (box.dimension != box_.dimension || !box_.contains(box)) {
    throw std::logic_error("an Array has the indices " + indices_text(box_) + ", where " +
                           indices_text(box) + " are needed; does it lack ghosts?");
  }
  Array view = *this;
  view.values_ = {values_, &(*this)[box.lower]};
  view.box_ = box;
  return view;
}

bool Array::is_contiguous() const {
  const Index packed = box_.strides();
  for (int axis = 0; axis < box_.dimension; ++axis) {
    if (box_.extent[axis] > 1 && strides_[axis] != packed[axis]) {
      return false;
    }
  }
  return true;
}

Array Array::contiguous() const { return is_contiguous() ? *this : copy(); }

Array Array::copy() const {
  return map([](Real value) { return value; }, *this);
}

void Array::copy_to(double* out) const {
  require_values(*this);
  const Rows rows(box_, std::array{this});
  parallel_for(rows.items(), [&](std::size_t item, int /*worker*/) {
    rows.for_item(item, [&](const Index& row, std::size_t skipped, std::size_t count) {
      std::copy_n(&(*this)[row] + skipped, count, out + box_.offset(row) + skipped);
    });
  });
}

void Array::assign(const Array& part) const {
  require_values(part);
  copy_box(part.box_, part.data(), part.strides_, cropped(part.box_).data(), strides_);
}

Box common_box(std::span<const Array* const> arrays) {
  Box box = arrays.front()->box();
  for (const Array* array : arrays) {
    require_values(*array);
    if (array->box().dimension != box.dimension || box.intersection(array->box()).size() == 0) {
      throw std::logic_error("it combines Arrays with the indices " + indices_text(box) + " and " +
                             indices_text(array->box()) + ", which do not meet");
    }
    box = box.intersection(array->box());
  }
  return box;
}

Array detail::map_rows(std::span<const Array* const> operands, const RowWork& work) {
  Array out(common_box(operands));
  const Rows rows(out.box(), operands);
  parallel_for(rows.items(), [&](std::size_t item, int /*worker*/) {
    std::vector<const double*> starts(operands.size());
    rows.for_item(item, [&](const Index& row, std::size_t skipped, std::size_t count) {
      for (std::size_t k = 0; k < operands.size(); ++k) {
        starts[k] = &(*operands[k])[row] + skipped;
      }
      work(starts.data(), &out[row] + skipped, count);
    });
  });
  return out;
}

Array operator+(const Array& a, const Array& b) { return map(std::plus(), a, b); }
Array operator-(const Array& a, const Array& b) { return map(std::minus(), a, b); }
Array operator*(const Array& a, const Array& b) { return map(std::multiplies(), a, b); }
Array operator/(const Array& a, const Array& b) { return map(std::divides(), a, b); }
Array operator+(const Array& a, double b) {
  return map([b](Real value) { return value + b; }, a);
}
Array operator*(const Array& a, double b) {
  return map([b](Real value) { return value * b; }, a);
}
Array operator-(double a, const Array& b) {
  return map([a](Real value) { return a - value; }, b);
}
Array operator/(double a, const Array& b) {
  return map([a](Real value) { return Real(a) / value; }, b);
}
Array operator-(const Array& a, double b) { return a + -b; }
Array operator/(const Array& a, double b) { return a * (1 / b); }
Array operator+(double a, const Array& b) { return b + a; }
Array operator*(double a, const Array& b) { return b * a; }
Array operator-(const Array& a) { return a * -1.0; }

Array coordinates(const Box& box, int axis, const std::function<double(std::ptrdiff_t)>& value) {
  Array x(box);
  const std::size_t repeats = box.size(axis + 1, box.dimension);
  const std::size_t period = repeats * box.extent.at(axis);
  for (std::ptrdiff_t i = 0; i < box.extent[axis]; ++i) {
    std::fill_n(x.data() + i * repeats, repeats, value(box.lower[axis] + i));
  }
  for (std::size_t done = period; done < x.size(); done += period) {
    std::copy_n(x.data(), period, x.data() + done);
  }
  return x;
}

std::array<double, 2> extremes(const Array& a) {
  using Ends = std::array<double, 2>;
  const auto widen = [](Ends& ends, const double* values, std::size_t count) {
    Real least = ends[0], most = ends[1];
    std::size_t i = 0;
    for (; i + vector_width <= count; i += vector_width) {
      least = min(Real::load(values + i), least);
      most = max(Real::load(values + i), most);
    }
    for (; i < count; ++i) {
      least = min(values[i], least);
      most = max(values[i], most);
    }
    for (std::size_t lane = 0; lane < vector_width; ++lane) {
      ends = {min(least[lane], ends[0]), max(most[lane], ends[1])};
    }
  };
  Ends all{infinity, -infinity};
  for (const Ends& part : fold_rows(a, all, widen)) {
    all = {min(part[0], all[0]), max(part[1], all[1])};
  }
  return all;
}

double sum(const Array& a) {
  const auto parts = fold_rows(a, 0.0, [](double& total, const double* values, std::size_t count) {
    total = std::accumulate(values, values + count, total);
  });
  return std::accumulate(parts.begin(), parts.end(), 0.0);
}

}  // namespace hjlab

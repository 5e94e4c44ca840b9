#include <stdexcept>

#include "hjlab/array.hpp"
#include "hjlab/workers.hpp"

namespace hjlab {
namespace {

constexpr auto width = static_cast<std::ptrdiff_t>(vector_width);
using Square = std::array<Real, vector_width>;

/// Lanes from one half of `a` and of `b`, in turn.
template <std::size_t Half, std::size_t... Lane>
Real interleaved(Real a, Real b, std::index_sequence<Lane...> /*all*/) {
  return Real(__builtin_shufflevector(
      a.lanes, b.lanes, (Half * vector_width / 2 + Lane / 2 + Lane % 2 * vector_width)...));
}

[[gnu::always_inline]] inline Square transposed(Square rows) {
  constexpr auto lanes = std::make_index_sequence<vector_width>();
#pragma GCC unroll 3
  for (std::size_t round = 1; round < vector_width; round *= 2) {
    const Square before = rows;
#pragma GCC unroll 4
    for (std::size_t k = 0; k < vector_width / 2; ++k) {
      rows[2 * k] = interleaved<0>(before[k], before[k + vector_width / 2], lanes);
      rows[2 * k + 1] = interleaved<1>(before[k], before[k + vector_width / 2], lanes);
    }
  }
  return rows;
}

/// The lines of one array that share a Real. Spare lanes repeat the last line.
class Bundle {
 public:
  Bundle(const Array& array, int axis, const std::array<Index, vector_width>& points, Line& line)
      : stride_(array.strides()[axis]), line_(&line[line.lower()]) {
    for (std::size_t lane = 0; lane < vector_width; ++lane) {
      Index point = points[lane];
      point[axis] = array.box().lower[axis];
      starts_[lane] = &array[point];
      is_side_by_side_ = is_side_by_side_ && starts_[lane] == starts_[0] + lane;
    }
  }

  /// Copies the values from i on, at most `width` of them, to the line.
  void read(std::ptrdiff_t i, std::ptrdiff_t end) const {
    if (stride_ == 1 && end - i == width) {
      Square square;
      std::ranges::transform(starts_, square.begin(), [i](auto* at) { return Real::load(at + i); });
      square = transposed(square);
      for (std::ptrdiff_t k = 0; k < width; ++k) {
        line_[i + k] = square[k];
      }
      return;
    }
    for (; i < end; ++i) {
      line_[i] = is_side_by_side_ ? Real::load(starts_[0] + i * stride_)
                                  : gathered(i * stride_, std::make_index_sequence<vector_width>());
    }
  }

  /// The reverse.
  void write(std::ptrdiff_t i, std::ptrdiff_t end) const {
    if (stride_ == 1 && end - i == width) {
      Square square;
      for (std::ptrdiff_t k = 0; k < width; ++k) {
        square[k] = line_[i + k];
      }
      square = transposed(square);
      for (std::size_t lane = 0; lane < vector_width; ++lane) {
        square[lane].store(starts_[lane] + i);
      }
      return;
    }
    for (; is_side_by_side_ && i < end; ++i) {
      __builtin_prefetch(starts_[0] + (i + width) * stride_, 1, 2);
      line_[i].store(starts_[0] + i * stride_);
    }
    for (; i < end; ++i) {
      for (std::size_t lane = 0; lane < vector_width; ++lane) {
        starts_[lane][i * stride_] = line_[i][lane];
      }
    }
  }

 private:
  template <std::size_t... Lane>
  Real gathered(std::ptrdiff_t offset, std::index_sequence<Lane...> /*all*/) const {
    return Real(Real::Lanes{starts_[Lane][offset]...});
  }

  std::array<double*, vector_width> starts_{};
  std::ptrdiff_t stride_;
  Real* line_;
  bool is_side_by_side_ = true;
};

/// Neighbouring bundles of some arrays. They are copied in step, since memory comes slowly in
/// pieces of one vector.
class Bundles {
 public:
  Bundles(const Arrays& arrays, int axis) : arrays_(arrays), axis_(axis), bundles_(arrays.size()) {}

  void add(const std::array<Index, vector_width>& points) {
    std::vector<Line>& own = lines.emplace_back();
    for (std::size_t k = 0; k < arrays_.size(); ++k) {
      const Box& box = arrays_[k].box();
      bundles_[k].emplace_back(arrays_[k], axis_, points,
                               own.emplace_back(box.lower[axis_], box.upper(axis_)));
    }
  }

  template <auto Copy>
  void copy() const {
    for (std::size_t k = 0; k < arrays_.size(); ++k) {
      const std::ptrdiff_t count = arrays_[k].box().extent[axis_];
      for (std::ptrdiff_t i = 0; i < count; i += width) {
        for (const Bundle& bundle : bundles_[k]) {
          (bundle.*Copy)(i, std::min(i + width, count));
        }
      }
    }
  }

  /// For each bundle, a line of each array.
  std::vector<std::vector<Line>> lines;

 private:
  const Arrays& arrays_;
  int axis_;
  std::vector<std::vector<Bundle>> bundles_;
};

}  // namespace

Arrays map_lines(int axis, const Arrays& operands, const Box& box, int count,
                 const LineWork& work) {
  if (axis < 0 || axis >= box.dimension) {
    throw std::logic_error("it maps lines along an axis that the box does not have");
  }
  Arrays sources, results;
  for (const Array& operand : operands) {
    const Box& own = operand.box();
    sources.push_back(operand.cropped(box.with(axis, own.lower[axis], own.extent[axis])));
  }
  for (int k = 0; k < count; ++k) {
    results.emplace_back(box);
  }
  const Box across = box.with(axis, box.lower[axis], 1);
  const std::size_t lines = across.size();
  const std::size_t per_item = (axis + 1 < box.dimension ? 4 : 1) * vector_width;
  parallel_for((lines + per_item - 1) / per_item, [&](std::size_t item, int /*worker*/) {
    Bundles in(sources, axis), out(results, axis);
    const std::size_t end = std::min((item + 1) * per_item, lines);
    for (std::size_t first = item * per_item; first < end; first += vector_width) {
      std::array<Index, vector_width> points{};
      for (std::size_t lane = 0; lane < vector_width; ++lane) {
        points[lane] = across.point(std::min(first + lane, end - 1));
      }
      in.add(points);
      out.add(points);
    }
    in.copy<&Bundle::read>();
    for (std::size_t n = 0; n < in.lines.size(); ++n) {
      work(in.lines[n], out.lines[n]);
    }
    out.copy<&Bundle::write>();
  });
  return results;
}

Array map_lines(int axis, const Array& operand, const Box& box,
                const std::function<void(const Line& in, Line& out)>& work) {
  const LineWork on_first = [&](const auto& in, auto& out) { work(in[0], out[0]); };
  return map_lines(axis, {operand}, box, 1, on_first)[0];
}

}  // namespace hjlab

#include <stdexcept>

#include "hjlab/array.hpp"
#include "hjlab/workers.hpp"

namespace hjlab {
namespace {

/// Where the lines of a bundle start in one array. Spare lanes repeat the last line.
class Bundle {
 public:
  Bundle(const Array& array, int axis, const std::array<Index, vector_width>& points)
      : stride_(array.strides()[axis]) {
    for (std::size_t lane = 0; lane < vector_width; ++lane) {
      Index point = points[lane];
      point[axis] = array.box().lower[axis];
      starts_[lane] = &array[point];
      is_side_by_side_ = is_side_by_side_ && starts_[lane] == starts_[0] + lane;
    }
  }

  void read(Line& line) const {
    Real* values = &line[line.lower()];
    const std::ptrdiff_t count = line.upper() - line.lower();
    for (std::ptrdiff_t i = 0; i < count; ++i) {
      values[i] = is_side_by_side_
                      ? Real::load(starts_[0] + i * stride_)
                      : gathered(i * stride_, std::make_index_sequence<vector_width>());
    }
  }

  void write(const Line& line) const {
    const std::ptrdiff_t count = line.upper() - line.lower();
    for (std::ptrdiff_t i = 0; i < count; ++i) {
      const Real values = line[line.lower() + i];
      if (is_side_by_side_) {
        values.store(starts_[0] + i * stride_);
        continue;
      }
#pragma GCC unroll 8
      for (std::size_t lane = 0; lane < vector_width; ++lane) {
        starts_[lane][i * stride_] = values[lane];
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
  bool is_side_by_side_ = true;
};

std::vector<Line> lines_of(const Arrays& arrays, int axis) {
  std::vector<Line> lines;
  for (const Array& array : arrays) {
    lines.emplace_back(array.box().lower[axis], array.box().upper(axis));
  }
  return lines;
}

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
  constexpr std::size_t lines_per_item = 4 * vector_width;
  parallel_for((lines + lines_per_item - 1) / lines_per_item, [&](std::size_t item, int) {
    std::vector<Line> in = lines_of(sources, axis), out = lines_of(results, axis);
    const std::size_t end = std::min((item + 1) * lines_per_item, lines);
    for (std::size_t first = item * lines_per_item; first < end; first += vector_width) {
      std::array<Index, vector_width> points{};
      for (std::size_t lane = 0; lane < vector_width; ++lane) {
        points[lane] = across.point(std::min(first + lane, end - 1));
      }
      for (std::size_t k = 0; k < sources.size(); ++k) {
        Bundle(sources[k], axis, points).read(in[k]);
      }
      work(in, out);
      for (std::size_t k = 0; k < results.size(); ++k) {
        Bundle(results[k], axis, points).write(out[k]);
      }
    }
  });
  return results;
}

Array map_lines(int axis, const Array& operand, const Box& box,
                const std::function<void(const Line& in, Line& out)>& work) {
  const LineWork on_first = [&](const auto& in, auto& out) { work(in[0], out[0]); };
  return map_lines(axis, {operand}, box, 1, on_first)[0];
}

}  // namespace hjlab

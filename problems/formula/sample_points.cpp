#include "sample_points.hpp"

#include "hjlab/text.hpp"

namespace hjlab::formula {

// Weyl's sequences. The first step is the golden ratio, whose every prefix is the most even.
double evenly_spread(std::size_t n, int stream) {
  constexpr std::array squares{1.25, 2., 3., 7., 11., 13., 17., 19., 23., 29., 31., 37., 41., 43.};
  const double step = std::sqrt(squares.at(stream)) + (stream == 0 ? 0.5 : 0);
  const double position = static_cast<double>(n + 1) * step;
  return position - std::floor(position);
}

// Independent normal components (Box and Muller 1958) have no preferred direction.
PerAxis<double> spread_direction(std::size_t n, int dimension) {
  PerAxis<double> direction{};
  double square = 0;
  for (int axis = 0; axis < dimension; ++axis) {
    const int pair = axis - axis % 2;
    const double angle = 2 * pi * evenly_spread(n, pair);
    direction[axis] = std::sqrt(-std::log(evenly_spread(n, pair + 1))) *
                      (axis == pair ? std::cos(angle) : std::sin(angle));
    square += direction[axis] * direction[axis];
  }
  for (double& component : direction) {
    component /= std::sqrt(square);
  }
  return direction;
}

double largest_of(const Column& values, std::size_t count) {
  double largest = 0;
  for (std::size_t i = 0; i < count; ++i) {
    largest = values[i] > largest ? values[i] : largest;
  }
  return largest;
}

SamplePoints::SamplePoints(const Setup& setup, const InitialData& initial, std::size_t batch)
    : points{.dimension = setup.dimension(), .count = count, .t = setup.start_time} {
  const std::size_t corners = batch == 0 ? std::size_t{1} << setup.dimension() : 0;
  for (int axis = 0; axis < setup.dimension(); ++axis) {
    const Axis& range = setup.axes[axis];
    for (std::size_t i = 0; i < x_[axis].size(); ++i) {
      const double fraction = i < corners ? static_cast<double>(i >> axis & 1U)
                                          : evenly_spread(batch * count + i, max_dimension + axis);
      x_[axis][i] = std::lerp(range.lower, range.upper, fraction);
    }
    points.x[axis] = x_[axis].data();
    points.spacing = std::max(points.spacing, (range.upper - range.lower) / range.resolution);
  }
  initial.value.run({points}, phi_.data());
  points.phi = phi_.data();
  for (int axis = 0; axis < setup.dimension(); ++axis) {
    initial.slope[axis].run({points}, slope_[axis].data());
    gradient[axis] = slope_[axis].data();
  }
}

Column SamplePoints::values_of(Term term) const {
  const FieldBox box{gradient, gradient};
  Column values{};
  Program({term}, nullptr, false)
      .run({.points = points, .p = &gradient, .box = &box}, values.data());
  return values;
}

std::string SamplePoints::place_text(std::size_t point) const {
  return "x = " + vector_text(points.x, points.dimension, point);
}

std::string vector_text(const Fields& vector, int dimension, std::size_t point) {
  Words components;
  for (int axis = 0; axis < dimension; ++axis) {
    components.push_back(rounded_text(vector[axis][point]));
  }
  return std::string("(").append(join(components, ", ")).append(")");
}

}  // namespace hjlab::formula

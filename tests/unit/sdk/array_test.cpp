#include "hjlab/array.hpp"

#include <random>

#include "hjlab/interpolation.hpp"
#include "support/catch.hpp"

namespace array_test {

using namespace hjlab;

Box random_box(std::mt19937& random) {
  Box box{static_cast<int>(1 + random() % 4)};
  for (int axis = 0; axis < box.dimension; ++axis) {
    box.lower[axis] = static_cast<std::ptrdiff_t>(random() % 5) - 2;
    box.extent[axis] = static_cast<std::ptrdiff_t>(3 + random() % (box.dimension < 3 ? 150 : 10));
  }
  return box;
}

/// Whole numbers, so that sums are exact.
Array random_array(const Box& box, std::mt19937& random) {
  Array array(box);
  std::generate_n(array.data(), array.size(), [&] { return static_cast<double>(random() % 1000); });
  return array;
}

TEST_CASE("Maps, sums and extremes of shifted arrays agree with plain loops") {
  std::mt19937 random(1);
  const auto recycling = Array::recycle_memory();
  for (int trial = 0; trial < 40; ++trial) {
    const Box box = random_box(random);
    const int axis = static_cast<int>(random() % box.dimension);
    const Array a = random_array(box, random), b = random_array(box.grown(0, 1), random);
    const Array found = 2 * a.shifted(axis, 1) - b.cropped(box);
    const Box expected = box.with(axis, box.lower[axis], box.extent[axis] - 1);
    REQUIRE((found.box().lower == expected.lower && found.box().extent == expected.extent));

    double total = 0, least = infinity, most = -infinity, error = 0;
    for (std::size_t n = 0; n < expected.size(); ++n) {
      const Index point = expected.point(n);
      Index next = point;
      ++next[axis];
      error += abs(found[point] - (2 * a[next] - b[point]));
      total += b[point];
      least = min(least, b[point]);
      most = max(most, b[point]);
    }
    CHECK(error == 0);
    CHECK(sum(b.cropped(expected)) == total);
    CHECK(extremes(b.cropped(expected)) == std::array{least, most});
  }
}

TEST_CASE("Running sums along lines agree with plain loops") {
  std::mt19937 random(2);
  for (int trial = 0; trial < 40; ++trial) {
    const Box box = random_box(random);
    const int axis = static_cast<int>(random() % box.dimension);
    const Array wide = random_array(box.grown(axis, 1).grown(0, 2), random);
    const Array found = map_lines(axis, wide, box, [](const Line& in, Line& out) {
      for (std::ptrdiff_t i = out.lower(); i < out.upper(); ++i) {
        out[i] = in[i + 1] + (i > out.lower() ? out[i - 1] : Real(0));
      }
    });
    double error = 0;
    for (std::size_t n = 0; n < box.size(); ++n) {
      Index point = box.point(n);
      double rest = found[point];
      for (++point[axis]; point[axis] > box.lower[axis]; --point[axis]) {
        rest -= wide[point];
      }
      error += abs(rest);
    }
    CHECK(error == 0);
  }
}

TEST_CASE("Arrays that do not fit together are refused") {
  const Array a({1, {}, {4}}, 1.0);
  CHECK_THROWS(a + a.shifted(0, 4));
  CHECK_THROWS(a + Array({2, {}, {4, 1}}, 1.0));
  CHECK_THROWS(a + Array());
  CHECK_THROWS(a.shifted(1, 1));
  CHECK_THROWS(a.cropped(a.box().grown(0, 1)));
  CHECK_THROWS(Array({1, {}, {0}}));
}

TEST_CASE("Interpolation on vectors agrees with that at single points") {
  std::mt19937 random(3);
  std::uniform_real_distribution<double> anywhere(-4, 14);
  for (int trial = 0; trial < 30; ++trial) {
    const int dimension = 1 + trial % 3;
    Interpolation between{{.dimension = dimension}};
    PerAxis<Numbers> x;
    Fields fields;
    constexpr std::size_t count = 61;
    for (int axis = 0; axis < dimension; ++axis) {
      between.grid.shape.push_back(1 + random() % 16);
      between.grid.origin.push_back(-1);
      between.grid.spacing.push_back(0.75);
      between.is_periodic[axis] = random() % 2 == 0;
      x[axis].resize(count + padding);
      std::ranges::generate(x[axis], [&] { return anywhere(random); });
      fields[axis] = x[axis].data();
    }
    Numbers values(between.grid.points()), found(count);
    std::ranges::generate(values, [&] { return anywhere(random); });
    between.non_oscillatory(values, fields, count, found.data());
    double error = 0;
    for (std::size_t n = 0; n < count; ++n) {
      const Position place{fields[0][n], fields[1][n], fields[2][n]};
      error += abs(found[n] - between.non_oscillatory(values, place));
    }
    CHECK(error < 1e-9);
  }
}

}  // namespace array_test

// Machine code gives the bits that one loop for each operation gives.
#include "machine_code.hpp"

#include <algorithm>
#include <bit>
#include <random>

#include "hjlab/formula_program.hpp"
#include "listing.hpp"
#include "support/catch.hpp"

using namespace hjlab;
using namespace hjlab::formula;

namespace {

constexpr std::size_t point_count = 101;

/// Six coordinates and six slopes, with the numbers that instructions treat apart among them.
struct AwkwardPoints {
  Scratch scratch;
  Points points{.dimension = max_dimension, .count = point_count, .t = 0.7};
  Fields p;

  AwkwardPoints(std::mt19937& random, unsigned uniform_fields) {
    constexpr std::array awkward{0.0, -0.0, 1.0, -1.0, infinity, -infinity, 1e-310, double{NAN}};
    const auto number = [&] {
      return random() % 8 == 0 ? awkward[random() % awkward.size()]
                               : std::uniform_real_distribution(-2.0, 2.0)(random);
    };
    for (int n = 0; n < 2 * max_dimension; ++n) {
      double* values = scratch.take();
      std::generate_n(values, point_count + padding, number);
      (n < max_dimension ? points.x : p)[n % max_dimension] =
          (uniform_fields >> n & 1U) != 0 ? scratch.uniform(values[0]) : Field(values);
    }
  }
};

Setup six_axes() { return {.axes = std::vector<Axis>(max_dimension)}; }

std::vector<Term> leaves(Graph& graph) {
  std::vector terms{graph.variable({Input::t}), graph.constant(0.3), graph.constant(-2)};
  for (int axis = 0; axis < max_dimension; ++axis) {
    terms.push_back(graph.variable({Input::x, axis}));
    terms.push_back(graph.variable({Input::p, axis}));
  }
  return terms;
}

/// The number of values that differ. All NaNs count as one value.
int differences(const std::vector<Term>& formulas, AwkwardPoints& at) {
  const Program quick(formulas, nullptr, true), plain(formulas, nullptr, false);
  std::vector<Field> found(formulas.size()), wanted(formulas.size());
  quick.run({at.points, &at.p}, at.scratch, found.data());
  plain.run({at.points, &at.p}, at.scratch, wanted.data());
  int count = 0;
  for (std::size_t n = 0; n < formulas.size() * point_count; ++n) {
    const double a = found[n / point_count][n % point_count];
    const double b = wanted[n / point_count][n % point_count];
    const bool is_same = std::bit_cast<std::uint64_t>(a) == std::bit_cast<std::uint64_t>(b);
    count += is_same || (std::isnan(a) && std::isnan(b)) ? 0 : 1;
  }
  return count;
}

bool has_machine_code(const std::vector<Term>& formulas) {
  return std::ranges::any_of(Listing(formulas, nullptr, true).steps,
                             [](const Step& step) { return step.code != nullptr; });
}

}  // namespace

TEST_CASE("a build with AVX and Xbyak makes machine code") {
  Graph graph(six_axes());
  const bool is_made = has_machine_code({graph.parse("x*px + abs(py)", {Input::x, Input::p})});
#if defined(__AVX__) && __has_include(<xbyak/xbyak_util.h>)
  CHECK(is_made);
#else
  CHECK_FALSE(is_made);
#endif
}

TEST_CASE("each operation has the same bits in machine code") {
  std::mt19937 random(1);
  for (int code = static_cast<int>(Operation::sqr); code <= static_cast<int>(Operation::choose);
       ++code) {
    Graph graph(six_axes());
    const auto p = [&](int axis) { return graph.variable({Input::p, axis}); };
    const auto operation = static_cast<Operation>(code);
    // Operands from memory, and from registers.
    const std::vector formulas{make(operation, p(0), p(1), p(2)),
                               make(operation, -p(3), -p(4), -p(5))};
    for (int trial = 0; trial < 20; ++trial) {
      AwkwardPoints at(random, 0);
      CAPTURE(code, trial);
      CHECK(differences(formulas, at) == 0);
    }
  }
}

TEST_CASE("random formulas have the same bits in machine code") {
  using enum Operation;
  constexpr std::array operations{add, add, subtract, multiply, multiply, divide, min,
                                  max, abs, sign,     less,     choose,   sin,    either};
  for (unsigned seed = 0; seed < 60; ++seed) {
    std::mt19937 random(seed);
    Graph graph(six_axes());
    std::vector<Term> terms = leaves(graph);
    const auto any = [&] { return terms[random() % terms.size()]; };
    for (unsigned n = 0; n < 5 + 5 * seed; ++n) {
      terms.push_back(graph.make(operations[random() % operations.size()], {any(), any(), any()}));
    }
    const std::vector<Term> formulas(terms.end() - 1 - seed / 2, terms.end());
    for (const unsigned uniform_fields : {0U, static_cast<unsigned>(random()), ~0U}) {
      AwkwardPoints at(random, uniform_fields);
      CAPTURE(seed, uniform_fields);
      CHECK(differences(formulas, at) == 0);
    }
  }
}

TEST_CASE("machine code keeps more values and arrays than there are registers") {
  Graph graph(six_axes());
  const std::vector<Term> terms = leaves(graph);
  std::vector<Term> products;
  Term sum = graph.constant(0);
  for (std::size_t n = 0; n < 24; ++n) {
    products.push_back(terms[3 + n % 12] * terms[3 + (n + 1 + n / 12) % 12]);
    sum = sum + products.back();
  }
  for (const Term product : products) {
    sum = product - sum;
  }
  std::mt19937 random(2);
  for (int trial = 0; trial < 20; ++trial) {
    AwkwardPoints at(random, 0);
    CHECK(differences({sum}, at) == 0);
  }
}

#include "directional_bound.hpp"

#include <algorithm>

#include "hjlab/formula_calculus.hpp"

namespace hjlab::formula {
namespace {

constexpr std::size_t batch_size = SamplePoints::count;

/// A batch of gradients, of which `gradient(i)` gives each.
class Gradients {
 public:
  template <class Gradient>
  explicit Gradients(Gradient gradient) {
    for (std::size_t i = 0; i < batch_size; ++i) {
      const PerAxis<double> p = gradient(i);
      for (int axis = 0; axis < max_dimension; ++axis) {
        columns_[axis][i] = p[axis];
      }
    }
  }

  Column values_of(const Program& program, const Points& points) const {
    Fields p;
    std::ranges::transform(columns_, p.begin(), [](const Column& c) { return Field(c.data()); });
    Column values{};
    program.run({points, &p}, values.data());
    return values;
  }

 private:
  PerAxis<Column> columns_{};
};

PerAxis<double> with_length(PerAxis<double> direction, double length) {
  for (double& component : direction) {
    component *= length;
  }
  return direction;
}

/// Every other one is long, and so beyond a small constant that keeps a denominator from 0.
PerAxis<double> ordinary_gradient(std::size_t n, int dimension) {
  const double decades = n % 2 == 0 ? 6 : 15 * evenly_spread(n, 12) - 9;
  return with_length(spread_direction(n, dimension), std::pow(10, decades));
}

/// Far shorter, far longer, or nearly across an axis: where a formula would grow without bound.
PerAxis<double> extreme_gradient(std::size_t n, int dimension) {
  PerAxis<double> direction = spread_direction(n, dimension);
  direction[n / 3 % dimension] *= n % 3 == 2 ? 1e-5 : 1;
  return with_length(direction, std::array{1e-15, 1e12, 1.0}[n % 3]);
}

Term at_gradient(Term formula, const PerAxis<double>& p) {
  Graph& graph = formula.graph();
  return formula.with([&](Variable v) {
    return v.input == Input::p ? graph.constant(p[v.index]) : graph.variable(v);
  });
}

}  // namespace

bool may_divide_by_gradient(Term hamiltonian) {
  return std::ranges::any_of(hamiltonian.parts(), [](Term part) {
    return part->axes != 0 && (part.is(Operation::atan2) || part.is(Operation::pow) ||
                               (part.is(Operation::divide) && part.operand(1)->axes != 0) ||
                               (part.is(Operation::sqrt) && part.operand(0)->degree > 2));
  });
}

bool intervals_fail(Term formula, Term enclosure, const SamplePoints& samples) {
  constexpr double tolerable_excess = 20;
  const int dimension = samples.points.dimension;
  Scratch scratch;
  FieldBox box;
  box.lower.fill(scratch.uniform(-1));
  box.upper.fill(scratch.uniform(1));
  Column bounds{};
  Program(largest_magnitude(enclosure.with(Input::p, Input::p_box)))
      .run({.points = samples.points, .box = &box}, bounds.data());
  const Gradients in_box([&](std::size_t i) {
    return with_length(spread_direction(i, dimension), evenly_spread(i, 12));
  });
  const Column values = in_box.values_of(Program(make(Operation::abs, formula)), samples.points);
  const double largest = largest_of(values, batch_size);
  for (std::size_t i = 0; i < batch_size; ++i) {
    if (std::isfinite(values[i]) && !(bounds[i] <= tolerable_excess * largest)) {
      return true;
    }
  }
  return false;
}

// The bound is the largest value at a few gradients, as a formula, so it follows coefficients that
// vary. Thousands of gradients, at some of the sample points, tell by what factor that falls short.
std::optional<Term> bound_for_all_gradients(Term formula, const SamplePoints& samples) {
  constexpr double margin = 1.02, largest_factor = 8;
  const int dimension = samples.points.dimension;
  const std::size_t few = dimension < 3 ? 48 : 128, batches = dimension < 3 ? 8 : 32;
  std::vector<Gradients> ordinary;
  ordinary.reserve(batches);
  for (std::size_t batch = 0; batch < batches; ++batch) {
    ordinary.emplace_back(
        [&](std::size_t i) { return ordinary_gradient(batch * batch_size + i, dimension); });
  }
  const Gradients extreme([&](std::size_t i) { return extreme_gradient(i, dimension); });

  const Term magnitude = make(Operation::abs, formula);
  const Program program(magnitude);
  const bool varies =
      formula.reads(Input::x) || formula.reads(Input::t) || formula.reads(Input::phi);
  double factor = 1;
  for (std::size_t point = 0; point < batch_size; point += varies ? 16 : batch_size) {
    Scratch scratch;
    Points at = samples.points;
    at.t += evenly_spread(point, 13);
    at.phi = scratch.uniform(at.phi[point]);
    for (int axis = 0; axis < dimension; ++axis) {
      at.x[axis] = scratch.uniform(at.x[axis][point]);
    }
    const Column first = ordinary.front().values_of(program, at);
    double largest = 0;
    for (const Gradients& gradients : ordinary) {
      largest = std::max(largest, largest_of(gradients.values_of(program, at), batch_size));
    }
    // Beside a pole, more samples keep finding more.
    const bool has_settled = largest <= 1.5 * largest_of(first, batch_size);
    const double beyond = largest_of(extreme.values_of(program, at), batch_size);
    if (!has_settled || beyond > 1.5 * largest) {
      return std::nullopt;
    }
    if (largest > 0) {
      factor = std::max(factor, std::max(largest, beyond) / largest_of(first, few));
    }
  }
  if (!(factor <= largest_factor)) {
    return std::nullopt;
  }
  Term bound = at_gradient(magnitude, ordinary_gradient(0, dimension));
  for (std::size_t n = 1; n < few; ++n) {
    bound = make(Operation::max, at_gradient(magnitude, ordinary_gradient(n, dimension)), bound);
  }
  return (margin * factor) * bound;
}

Term continued_to_zero_gradient(Term hamiltonian, const SamplePoints& samples) {
  // Its tenth power is still a normal number.
  constexpr double tiny = 1e-30;
  const Program program(hamiltonian);
  const auto count_of_nans = [&](double first) {
    const Column values = Gradients([=](std::size_t /*i*/) {
                            return PerAxis<double>{first};
                          }).values_of(program, samples.points);
    return std::count_if(values.begin(), values.begin() + batch_size,
                         [](double value) { return std::isnan(value); });
  };
  if (count_of_nans(0) <= count_of_nans(tiny)) {
    return hamiltonian;
  }
  Graph& graph = hamiltonian.graph();
  Term size = graph.constant(0);
  for (int axis = 0; axis < samples.points.dimension; ++axis) {
    size = size + make(Operation::abs, graph.variable({Input::p, axis}));
  }
  const Term is_flat = make(Operation::less, size, graph.constant(tiny));
  return make(Operation::choose, is_flat, at_gradient(hamiltonian, {tiny}), hamiltonian);
}

}  // namespace hjlab::formula

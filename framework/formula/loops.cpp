// Built without fused multiply-adds, so that a loop rounds as machine code does.
#include "loops.hpp"

#include <utility>

#include "hjlab/interval.hpp"

namespace hjlab::formula {
namespace {

template <class T>
T load(const Operand& operand, std::size_t i) {
  if constexpr (std::same_as<T, Real>) {
    return operand.lower.load(i);
  } else {
    return {operand.lower.load(i), operand.upper.load(i)};
  }
}

void store(Real value, std::size_t i, double* out, double* /*upper*/) { value.store(out + i); }

void store(const Interval& value, std::size_t i, double* lower, double* upper) {
  value.lower.store(lower + i);
  value.upper.store(upper + i);
}

/// `function` on operands of the given types.
template <auto function, class... Types>
[[gnu::flatten]] void loop(const Operand* const* operands, std::size_t count, double* lower,
                           double* upper) {
  [&]<std::size_t... k>(std::index_sequence<k...> /*indices*/) {
    // Copies, which the compiler knows that no store can change.
    const std::array<Operand, sizeof...(k)> copies{*operands[k]...};
#pragma GCC unroll 2
    for (std::size_t i = 0; i < count; i += vector_width) {
      store(function(load<Types>(copies[k], i)...), i, lower, upper);
    }
  }
  (std::index_sequence_for<Types...>());
}

/// The quotient of the intervals, within ±1.
Interval norm_slope_bounds(Interval a, Interval rest) {
  const Interval norm = sqrt(sqr(a) + rest);
  const auto highest = [&](Real end) {
    return select(end == 0, 0, min(end / select(end > 0, norm.lower, norm.upper), 1));
  };
  return {-highest(-a.lower), highest(a.upper)};
}

Real largest_norm_slope(Interval a, Real least_rest) {
  const Real most = a.magnitude();
  return select(most == 0, 0, min(most / sqrt(sqr(abs(a).lower) + least_rest), 1));
}

Real is_not_zero(Interval a) { return select(a.magnitude() == 0, 0, 1); }

/// `function` of the interval between its first two arguments, which then never goes to memory.
template <auto function, class... More>
Real of_ends(Real from, Real to, More... more) {
  return function(Interval::between(from, to), more...);
}

/// Over a whole grid the other components nearly always pass through 0, which leaves no root.
template <int RestAt, Loop without_rest, Loop with_rest>
void norm_slope_loop(const Operand* const* operands, std::size_t count, double* lower,
                     double* upper) {
  const Field rest = operands[RestAt]->lower;
  (rest.is_uniform() && rest[0] == 0 ? without_rest : with_rest)(operands, count, lower, upper);
}

constexpr Loop is_not_zero_loop = loop<is_not_zero, Interval>;
constexpr Loop ends_are_not_zero_loop = loop<of_ends<is_not_zero>, Real, Real>;

/// The largest magnitude of a sign or of a norm's slope.
Instruction largest_slope_instruction(Term slope) {
  const Term a = slope.operand(0), rest = slope.operand(1);
  const bool is_sign = slope.is(Operation::sign);
  if (!a.is(Operation::variable) || a->variable.input != Input::p_between) {
    return is_sign
               ? Instruction{is_not_zero_loop, {a}}
               : Instruction{
                     norm_slope_loop<1, is_not_zero_loop, loop<largest_norm_slope, Interval, Real>>,
                     {a, rest}};
  }
  const Term from = a.with(Input::p_between, Input::p_minus);
  const Term to = a.with(Input::p_between, Input::p_plus);
  constexpr Loop with_rest = loop<of_ends<largest_norm_slope, Real>, Real, Real, Real>;
  return is_sign
             ? Instruction{ends_are_not_zero_loop, {from, to}}
             : Instruction{norm_slope_loop<2, ends_are_not_zero_loop, with_rest>, {from, to, rest}};
}

template <Operation operation, class T>
auto single(T a, T b, T c) {
  if constexpr (std::same_as<T, Interval> && operation == Operation::magnitude) {
    return a.magnitude();
  } else if constexpr (std::same_as<T, Interval> && operation == Operation::norm_slope) {
    return norm_slope_bounds(a, b);
  } else {
    return apply(operation, a, b, c);
  }
}

template <class T, std::size_t... operations>
constexpr auto single_loops(std::index_sequence<operations...> /*indices*/) {
  return std::array<Loop, sizeof...(operations)>{
      &loop<single<static_cast<Operation>(operations), T>, T, T, T>...};
}

Loop single_loop(Operation operation, bool on_intervals) {
  constexpr auto indices = std::make_index_sequence<static_cast<int>(Operation::choose) + 1>();
  static constexpr std::array loops{single_loops<Real>(indices), single_loops<Interval>(indices)};
  return loops[on_intervals ? 1 : 0][static_cast<int>(operation)];
}

Interval scaled(Interval a, Real b) { return a * b; }
Interval divided(Interval a, Real b) { return a / b; }

Instruction interval_instruction(Term term, const std::function<bool(Term)>& is_private) {
  const Term a = term.operand(0), b = term.operand(1);
  if (term.is(Operation::magnitude) && is_private(a) &&
      (a.is(Operation::norm_slope) || a.is(Operation::sign))) {
    return largest_slope_instruction(a);
  }
  // With a plain factor it is half the work.
  if (term.is(Operation::multiply) && !(a->is_interval && b->is_interval)) {
    return {loop<scaled, Interval, Real>, a->is_interval ? std::vector{a, b} : std::vector{b, a}};
  }
  if (term.is(Operation::divide) && !b->is_interval) {
    return {loop<divided, Interval, Real>, {a, b}};
  }
  return {};
}

}  // namespace

Instruction instruction_for(Term term, const std::function<bool(Term)>& is_private) {
  const bool on_intervals = term->is_interval || term.is(Operation::magnitude);
  Instruction instruction = on_intervals ? interval_instruction(term, is_private) : Instruction{};
  if (instruction.loop == nullptr) {
    instruction.loop = single_loop(term->operation, on_intervals);
    for (int k = 0; k < operand_count(term->operation); ++k) {
      instruction.operands.push_back(term.operand(k));
    }
  }
  return instruction;
}

void between_loop(const Operand* const* operands, std::size_t count, double* lower, double* upper) {
  loop<Interval::between, Real, Real>(operands, count, lower, upper);
}

}  // namespace hjlab::formula

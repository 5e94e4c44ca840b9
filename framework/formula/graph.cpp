#include "hjlab/formula_graph.hpp"

#include <algorithm>
#include <bit>
#include <unordered_map>
#include <unordered_set>

namespace hjlab::formula {
namespace {

using enum Operation;

bool is_scaled(Term a) { return a.is(multiply) && a.operand(0).is(constant); }
bool is_sign_of(Term a, Term b) { return a.is(Operation::sign) && a.operand(0) == b; }

std::optional<Term> simpler_sum(Term a, Term b) {
  if (a.is(0) || b.is(0)) {
    return a.is(0) ? b : a;
  }
  return a == b ? std::optional(2 * a) : std::nullopt;
}

std::optional<Term> simpler_difference(Term a, Term b) {
  if (a.is(0) || b.is(0)) {
    return a.is(0) ? -b : a;
  }
  return a == b ? std::optional(0 * a) : std::nullopt;
}

/// Intervals know that a·a and a·sign(a) are not negative only once they are one operation.
std::optional<Term> paired(Term a, Term b) {
  if (a == b) {
    return make(Operation::sqr, a);
  }
  if (is_sign_of(a, b) || is_sign_of(b, a)) {
    return make(Operation::abs, is_sign_of(a, b) ? b : a);
  }
  return std::nullopt;
}

std::optional<Term> simpler_product(Term a, Term b) {
  if (b.is(constant)) {
    return b * a;
  }
  if (a.is(0) || a.is(1)) {
    return a.is(0) ? a : b;
  }
  if (is_scaled(b)) {
    return a.is(constant) ? (a * b.operand(0)) * b.operand(1) : b.operand(0) * (a * b.operand(1));
  }
  if (is_scaled(a)) {
    return a.operand(0) * (a.operand(1) * b);
  }
  if (const std::optional<Term> pair = paired(a, b)) {
    return pair;
  }
  if (const std::optional<Term> pair = a.is(multiply) ? paired(a.operand(1), b) : std::nullopt) {
    return a.operand(0) * *pair;
  }
  return std::nullopt;
}

std::optional<Term> simpler_quotient(Term a, Term b) {
  int exponent = 0;
  // Only a power of two has an exact reciprocal.
  if (b.is(constant) && std::isnormal(b->constant) &&
      std::abs(std::frexp(b->constant, &exponent)) == 0.5) {
    return (1 / b->constant) * a;
  }
  return a.is(0) ? std::optional(a) : std::nullopt;
}

Term whole_power(Term base, int exponent) {
  if (exponent <= 0) {
    const Term one = base.graph().constant(1);
    return exponent == 0 ? one : one / whole_power(base, -exponent);
  }
  const Term even = make(Operation::sqr, whole_power(base, exponent / 2));
  return exponent % 2 == 0 ? even : even * base;
}

std::optional<Term> simpler_power(Term base, Term exponent) {
  if (exponent.is(0.5)) {
    return make(Operation::sqrt, base);
  }
  if (base.is(std::numbers::e)) {
    return make(Operation::exp, exponent);
  }
  const double value = exponent->constant;
  if (exponent.is(constant) && value == std::floor(value) && std::abs(value) <= 64) {
    return whole_power(base, static_cast<int>(value));
  }
  return std::nullopt;
}

bool is_negated(Term a) { return is_scaled(a) && a.operand(0).is(-1); }

std::optional<Term> simpler_square(Term a) {
  if (is_negated(a)) {
    return make(Operation::sqr, a.operand(1));
  }
  return a.is(Operation::abs) ? std::optional(a.operand(0) * a.operand(0)) : std::nullopt;
}

std::optional<Term> simpler_magnitude(Term a) {
  if (is_negated(a)) {
    return make(Operation::abs, a.operand(1));
  }
  if (is_scaled(a) && a.operand(1).is(Operation::abs)) {
    return std::abs(a.operand(0)->constant) * a.operand(1);
  }
  return a.is(Operation::abs) ? std::optional(a) : std::nullopt;
}

std::optional<Term> simpler(Operation operation, Term a, Term b, Term c) {
  switch (operation) {
    case negate:
      return -a;
    case add:
      return simpler_sum(a, b);
    case subtract:
      return simpler_difference(a, b);
    case multiply:
      return simpler_product(a, b);
    case divide:
      return simpler_quotient(a, b);
    case Operation::pow:
      return simpler_power(a, b);
    case Operation::sqr:
      return simpler_square(a);
    case Operation::abs:
      return simpler_magnitude(a);
    case choose:
      return a.is(constant) || b == c ? std::optional(a.is(0) ? c : b) : std::nullopt;
    default:
      return std::nullopt;
  }
}

constexpr unsigned bit_of(Input input) { return 1U << static_cast<int>(input); }

/// Among a term's inputs, for any component of a Direction.
constexpr unsigned change_bit = 1U << 31U;

int degree_of(Operation operation, Term a, Term b) {
  switch (operation) {
    case add:
    case subtract:
      return std::max(a->degree, b->degree);
    case multiply:
      return std::min(a->degree + b->degree, 3);
    case Operation::sqr:
      return std::min(2 * a->degree, 3);
    case divide:
      return b->degree == 0 ? a->degree : 3;
    default:
      return 3;
  }
}

}  // namespace

Term Graph::constant(double value) { return find_or_add({.constant = value}); }

Term Graph::variable(Variable variable) {
  const auto [input, index, is_change] = variable;
  const bool is_gradient = input == Input::p && !is_change;
  const bool is_array = input == Input::array || input == Input::array_slope;
  const unsigned coordinates =
      is_array ? (1U << setup_.dimension()) - 1 : (input == Input::x ? 1U << index : 0);
  return find_or_add({.operation = Operation::variable,
                      .variable = variable,
                      .inputs = is_change ? change_bit : bit_of(is_array ? Input::x : input),
                      .axes = is_gradient ? 1U << index : 0,
                      .degree = is_gradient ? 1 : 0,
                      .coordinates = is_change ? 0 : coordinates,
                      .is_interval = input >= Input::p_between});
}

Symbols Graph::symbols(std::initializer_list<Input> inputs) const {
  Symbols symbols = names_of(inputs, setup_.dimension());
  symbols.constants = setup_.parameters;
  symbols.terms = setup_.terms;
  if (std::ranges::count(inputs, Input::x) > 0) {
    int index = 0;
    for (const auto& array : setup_.arrays) {
      symbols.variables.emplace_back(array.first, Variable{Input::array, index++}.code());
    }
  }
  return symbols;
}

Term Graph::parse(std::string_view text, std::initializer_list<Input> inputs) {
  const Term term = add(Expression(text, symbols(inputs)));
  if (!std::isfinite(term->constant)) {
    throw InputError("its value is not finite");
  }
  return term;
}

Term Graph::add(const Expression& expression) {
  std::vector<Term> terms;
  for (const Expression::Node& node : expression.nodes()) {
    const auto [a, b, c] = node.operands;
    if (node.operation == Operation::constant) {
      terms.push_back(constant(node.constant));
    } else if (node.operation == Operation::variable) {
      terms.push_back(variable(Variable::from_code(node.variable)));
    } else {
      terms.push_back(make(node.operation, {terms[a], terms[b], terms[c]}));
    }
  }
  return terms.back();
}

Term Graph::make(Operation operation, std::array<Term, 3> operands) {
  std::fill(operands.begin() + operand_count(operation), operands.end(), Term(*this, 0));
  const auto [a, b, c] = operands;
  if (std::ranges::all_of(operands, [](Term term) { return term.is(Operation::constant); })) {
    return constant(apply(operation, a->constant, b->constant, c->constant));
  }
  if (const std::optional<Term> term = simpler(operation, a, b, c)) {
    return *term;
  }
  const unsigned axes = a->axes | b->axes | c->axes;
  return find_or_add({.operation = operation,
                      .operands = {a.id(), b.id(), c.id()},
                      .inputs = a->inputs | b->inputs | c->inputs,
                      .axes = axes,
                      .degree = axes == 0 ? 0 : degree_of(operation, a, b),
                      .coordinates = a->coordinates | b->coordinates | c->coordinates,
                      .is_interval = operation != magnitude &&
                                     (a->is_interval || b->is_interval || c->is_interval)});
}

Term Graph::find_or_add(const Term::Node& node) {
  const auto [entry, is_new] =
      ids_.try_emplace({node.operation, node.operands, std::bit_cast<std::uint64_t>(node.constant),
                        node.variable.code()},
                       static_cast<int>(nodes_.size()));
  if (is_new) {
    nodes_.push_back(node);
  }
  return {*this, entry->second};
}

// Depth first, which keeps few values alive at once. A long sum is too deep for recursion.
std::vector<Term> Term::parts() const {
  std::vector<Term> parts;
  std::unordered_set<int> seen{id_};
  std::vector<std::pair<Term, int>> path{{*this, 0}};
  while (!path.empty()) {
    auto& [term, next] = path.back();
    if (next == operand_count(term->operation)) {
      parts.push_back(term);
      path.pop_back();
    } else if (const Term inner = term.operand(next++); seen.insert(inner.id()).second) {
      path.emplace_back(inner, 0);
    }
  }
  return parts;
}

bool Term::is_in_x_alone() const {
  return ((*this)->inputs & ~bit_of(Input::spacing)) == bit_of(Input::x);
}

bool Term::is_uniform() const {
  return ((*this)->inputs & ~(bit_of(Input::t) | bit_of(Input::spacing) | bit_of(Input::alpha))) ==
         0;
}

Term Term::with(Input from, Input to) const {
  return with([&](Variable v) {
    return graph_->variable({v.input == from ? to : v.input, v.index, v.is_change});
  });
}

Term Term::with(const std::function<Term(Variable)>& replacement) const {
  std::unordered_map<int, Term> replaced;
  for (const Term part : parts()) {
    const auto [a, b, c] = part->operands;
    replaced[part.id()] =
        part.is(Operation::constant) ? part
        : part.is(Operation::variable)
            ? replacement(part->variable)
            : graph_->make(part->operation, {replaced[a], replaced[b], replaced[c]});
  }
  return replaced[id_];
}

}  // namespace hjlab::formula

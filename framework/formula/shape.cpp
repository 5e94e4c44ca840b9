// Convexity follows the composition rules of Grant, Boyd and Ye (2006).
#include <bit>
#include <unordered_map>

#include "hjlab/formula_calculus.hpp"
#include "ranges.hpp"

namespace hjlab::formula {
namespace {

using Op = Operation;

/// What is proved of a term, as a function of p.
struct Form {
  bool convex = false;
  bool concave = false;
  bool radial = false;
  bool separable = false;
  bool not_negative = false;
  /// A sum of squares of affine terms, so that its root is convex.
  bool squares = false;
  /// 1 if it is weight · pₖ, and 2 if it is weight · Σ pₖ² over its axes plus terms without p.
  int power = 0;
  Term weight = {};
  /// Its size is a multiple of a positive power of the size of the term with this id.
  int base = 0;
};

Form sum_form(Term f, const Form& a, const Form& b) {
  const bool adds = f.is(Op::add);
  const unsigned a_axes = f.operand(0)->axes, b_axes = f.operand(1)->axes;
  Form form{.convex = a.convex && (adds ? b.convex : b.concave),
            .concave = a.concave && (adds ? b.concave : b.convex),
            .radial = (a.radial && b_axes == 0) || (b.radial && a_axes == 0),
            .separable = a.separable && b.separable,
            .not_negative = adds && a.not_negative && b.not_negative,
            .squares = adds && a.squares && b.squares};
  if ((a.power == 2 || a_axes == 0) && (b.power == 2 || b_axes == 0)) {
    const Term second = b_axes == 0 ? a.weight : (adds ? b.weight : -b.weight);
    const Term first = a_axes == 0 ? second : a.weight;
    form.power = (a_axes & b_axes) == 0 && first == second ? 2 : 0;
    form.weight = first;
  }
  return form;
}

/// `a` times, or over, a `scale` without p.
Form scaled_form(const Form& a, Op operation, Term scale, const PartRanges& ranges) {
  const bool is_positive = ranges.is_never_negative(scale);
  const bool is_negative = ranges.is_never_positive(scale);
  return {.convex = (is_positive && a.convex) || (is_negative && a.concave),
          .concave = (is_positive && a.concave) || (is_negative && a.convex),
          .radial = a.radial,
          .separable = a.separable,
          .not_negative = is_positive && a.not_negative,
          .squares = is_positive && a.squares,
          .power = a.power,
          .weight = a.power == 0 ? Term() : make(operation, a.weight, scale),
          .base = a.base};
}

Form product_form(Term f, const Form& a, const Form& b, const PartRanges& ranges) {
  if (f.operand(1)->axes == 0) {
    return scaled_form(a, f->operation, f.operand(1), ranges);
  }
  if (f.is(Op::multiply) && f.operand(0)->axes == 0) {
    return scaled_form(b, Op::multiply, f.operand(0), ranges);
  }
  if (f.is(Op::multiply) && a.base == b.base && a.not_negative && b.not_negative) {
    return {.radial = a.radial && b.radial, .not_negative = true, .base = a.base};
  }
  const bool is_square =
      f.is(Op::multiply) && a.power == 1 && b.power == 1 && std::has_single_bit(f->axes);
  return is_square ? Form{.power = 2, .weight = a.weight * b.weight} : Form{};
}

Form even_form(Term f, const Form& a, int dimension, const PartRanges& ranges) {
  const Term inner = f.operand(0);
  const bool is_affine = inner->degree <= 1;
  const bool is_positive = a.not_negative || ranges.is_never_negative(inner);
  const bool is_negative = ranges.is_never_positive(inner);
  const bool is_square = f.is(Op::sqr) && a.power == 1;
  return {.convex = is_affine || (a.convex && is_positive) || (a.concave && is_negative),
          .radial = (a.radial && (is_positive || is_negative)) || (a.power == 1 && dimension == 1),
          .not_negative = true,
          .squares = f.is(Op::sqr) && is_affine,
          .power = is_square ? 2 : 0,
          .weight = is_square ? a.weight * a.weight : Term(),
          .base = a.base};
}

/// Only a base that is not negative has such a power.
bool is_fraction(Term exponent) {
  return exponent.is(Op::constant) && exponent->constant != std::floor(exponent->constant);
}

/// For a term that holds p.
Form composed_form(Term f, const std::array<Form, 3>& operands, int dimension,
                   const PartRanges& ranges) {
  const auto& [a, b, c] = operands;
  const bool b_is_free = f.operand(1)->axes == 0;
  const bool one_is_radial = (a.radial && b_is_free) || (b.radial && f.operand(0)->axes == 0);
  switch (f->operation) {
    case Op::variable:
      return {.power = 1, .weight = f.graph().constant(1)};
    case Op::add:
    case Op::subtract:
      return sum_form(f, a, b);
    case Op::multiply:
    case Op::divide:
      return product_form(f, a, b, ranges);
    case Op::sqr:
    case Op::abs:
      return even_form(f, a, dimension, ranges);
    case Op::choose:
      return {.radial = f.operand(0)->axes == 0 && (b.radial || b_is_free) &&
                        (c.radial || f.operand(2)->axes == 0)};
    case Op::sqrt:
      return {.convex = a.squares, .radial = a.radial, .not_negative = true, .base = a.base};
    case Op::exp:
      return {.convex = a.convex, .radial = a.radial, .not_negative = true};
    case Op::pow:
      return {.convex = a.convex && a.not_negative && f.operand(1)->constant >= 1,
              .radial = a.radial && b_is_free && (a.not_negative || is_fraction(f.operand(1))),
              .not_negative = a.not_negative};
    case Op::log:
    case Op::log1p:
    case Op::asinh:
    case Op::atan:
    case Op::tanh:
      return {.radial = a.radial};
    case Op::max:
      return {.convex = a.convex && b.convex,
              .radial = one_is_radial,
              .not_negative = a.not_negative || b.not_negative};
    case Op::min:
      return {.concave = a.concave && b.concave, .radial = one_is_radial};
    default:
      return {};
  }
}

}  // namespace

Term without_squared_roots(Term formula) {
  std::unordered_map<int, Term> plain{{0, formula.graph().constant(0)}};
  for (const Term f : formula.parts()) {
    const auto operand = [&](int which) { return plain.at(f->operands[which]); };
    Term rewritten = f;
    if (f->axes != 0 && !f.is(Op::variable)) {
      rewritten = f.is(Op::sqr) && operand(0).is(Op::sqrt)
                      ? operand(0).operand(0)
                      : make(f->operation, operand(0), operand(1), operand(2));
    }
    plain[f.id()] = rewritten;
  }
  return plain.at(formula.id());
}

Shape plain_shape(Term hamiltonian, int dimension) {
  hamiltonian = without_squared_roots(hamiltonian);
  const PartRanges ranges(hamiltonian);
  std::unordered_map<int, Form> forms;
  for (const Term f : hamiltonian.parts()) {
    const auto [a, b, c] = f->operands;
    Form form = f->axes == 0 ? Form{.not_negative = ranges.is_never_negative(f)}
                             : composed_form(f, {forms[a], forms[b], forms[c]}, dimension, ranges);
    form.convex |= f->degree <= 1;
    form.concave |= f->degree <= 1;
    form.separable |= std::popcount(f->axes) <= 1;
    form.squares |= f->axes == 0 && form.not_negative;
    form.radial |= form.power == 2 && f->axes == (1U << dimension) - 1;
    form.base = form.base == 0 ? f.id() : form.base;
    forms[f.id()] = form;
  }
  const Form& form = forms[hamiltonian.id()];
  if (form.radial) {
    return Shape::radial;
  }
  if (form.convex || form.concave) {
    return form.convex ? Shape::convex : Shape::concave;
  }
  return form.separable ? Shape::separable : Shape::general;
}

}  // namespace hjlab::formula

// Convexity follows the composition rules of Grant, Boyd and Ye (2006).
#include <bit>
#include <unordered_map>

#include "hjlab/formula_calculus.hpp"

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
  /// The axes, if it is the sum of their p² and of terms without p; else 0.
  unsigned squared_axes = 0;
};

Form sum_form(Term f, const Form& a, const Form& b) {
  const bool adds = f.is(Op::add);
  const bool a_is_free = f.operand(0)->axes == 0, b_is_free = f.operand(1)->axes == 0;
  const bool joins = adds && (a_is_free || a.squared_axes != 0) &&
                     (b_is_free || b.squared_axes != 0) && (a.squared_axes & b.squared_axes) == 0;
  return {.convex = a.convex && (adds ? b.convex : b.concave),
          .concave = a.concave && (adds ? b.concave : b.convex),
          .radial = (a.radial && b_is_free) || (b.radial && a_is_free),
          .separable = a.separable && b.separable,
          .not_negative = adds && a.not_negative && b.not_negative,
          .squares = adds && a.squares && b.squares,
          .squared_axes = joins ? a.squared_axes | b.squared_axes : 0};
}

/// `a` times, or over, a `scale` without p.
Form scaled_form(const Form& a, Term scale, bool is_positive) {
  const bool is_negative = scale.is(Op::constant) && scale->constant < 0;
  return {.convex = (is_positive && a.convex) || (is_negative && a.concave),
          .concave = (is_positive && a.concave) || (is_negative && a.convex),
          .radial = a.radial,
          .separable = a.separable,
          .not_negative = is_positive && a.not_negative,
          .squares = is_positive && a.squares};
}

Form product_form(Term f, const Form& a, const Form& b) {
  if (f.operand(1)->axes == 0) {
    return scaled_form(a, f.operand(1), b.not_negative);
  }
  return f.is(Op::multiply) && f.operand(0)->axes == 0
             ? scaled_form(b, f.operand(0), a.not_negative)
             : Form{};
}

Form even_form(Term f, const Form& a, int dimension) {
  const bool is_affine = f.operand(0)->degree <= 1;
  const bool is_component = f.operand(0).is(Op::variable);
  return {.convex = is_affine || (a.convex && a.not_negative),
          .radial = (a.radial && a.not_negative) || (is_component && dimension == 1),
          .not_negative = true,
          .squares = f.is(Op::sqr) && is_affine,
          .squared_axes = f.is(Op::sqr) && is_component ? f->axes : 0};
}

Form composed_form(Term f, const Form& a, const Form& b, int dimension) {
  const bool b_is_free = f.operand(1)->axes == 0;
  const bool one_is_radial = (a.radial && b_is_free) || (b.radial && f.operand(0)->axes == 0);
  switch (f->operation) {
    case Op::constant:
      return {.not_negative = f->constant >= 0};
    case Op::add:
    case Op::subtract:
      return sum_form(f, a, b);
    case Op::multiply:
    case Op::divide:
      return product_form(f, a, b);
    case Op::sqr:
    case Op::abs:
      return even_form(f, a, dimension);
    case Op::sqrt:
      return {.convex = a.squares, .radial = a.radial, .not_negative = true};
    case Op::exp:
      return {.convex = a.convex, .radial = a.radial, .not_negative = true};
    case Op::pow:
      return {.convex = a.convex && a.not_negative && f.operand(1)->constant >= 1,
              .radial = a.radial && a.not_negative && b_is_free,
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

Shape plain_shape(Term hamiltonian, int dimension) {
  std::unordered_map<int, Form> forms;
  for (const Term f : hamiltonian.parts()) {
    Form form = composed_form(f, forms[f->operands[0]], forms[f->operands[1]], dimension);
    form.convex |= f->degree <= 1;
    form.concave |= f->degree <= 1;
    form.separable |= std::popcount(f->axes) <= 1;
    form.squares |= f->axes == 0 && form.not_negative;
    form.radial |= form.squared_axes == (1U << dimension) - 1;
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

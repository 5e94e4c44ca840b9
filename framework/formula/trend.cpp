// Whether a radial H rises with |p|. That hangs on the signs of its coefficients, which interval
// arithmetic over the whole domain can often prove.
#include <algorithm>
#include <unordered_map>

#include "hjlab/formula_calculus.hpp"
#include "hjlab/interval.hpp"

namespace hjlab::formula {
namespace {

Interval range_of(Variable variable, const Setup& setup) {
  switch (variable.input) {
    case Input::x:
      return {setup.axes[variable.index].lower, setup.axes[variable.index].upper};
    case Input::array: {
      const NodalArray& array = setup.arrays[variable.index].second;
      const auto [least, most] =
          std::minmax_element(array.values.get(), array.values.get() + array.size());
      return {*least, *most};
    }
    case Input::spacing:
      return {0, unbounded};
    default:
      return Interval::within(unbounded);
  }
}

struct Trend {
  Interval range = 0;
  /// It never falls as any one |p_k| grows.
  bool rises = true;
};

bool composes_rising(Term f, const Trend& a, const Trend& b) {
  const auto is_free = [&](int which) { return f.operand(which)->axes == 0; };
  const bool a_is_positive = a.range.lower[0] >= 0, b_is_positive = b.range.lower[0] >= 0;
  switch (f->operation) {
    case Operation::sqr:
    case Operation::abs:
      return f.operand(0).is(Operation::variable) || (a.rises && a_is_positive);
    case Operation::sqrt:
    case Operation::exp:
    case Operation::log:
    case Operation::log1p:
    case Operation::asinh:
    case Operation::atan:
    case Operation::tanh:
    case Operation::add:
    case Operation::min:
    case Operation::max:
      return a.rises && b.rises;
    case Operation::subtract:
      return a.rises && is_free(1);
    case Operation::multiply:
      return (is_free(0) && a_is_positive && b.rises) || (is_free(1) && b_is_positive && a.rises);
    case Operation::divide:
      return is_free(1) && b_is_positive && a.rises;
    case Operation::pow:
      return is_free(1) && b_is_positive && a.rises && a_is_positive;
    default:
      return false;
  }
}

}  // namespace

bool rises_with_norm(Term hamiltonian) {
  std::unordered_map<int, Trend> trends;
  for (const Term f : hamiltonian.parts()) {
    const Trend a = trends[f->operands[0]], b = trends[f->operands[1]], c = trends[f->operands[2]];
    const Interval range = f.is(Operation::constant) ? Interval(f->constant)
                           : f.is(Operation::variable)
                               ? range_of(f->variable, hamiltonian.graph().setup())
                               : apply(f->operation, a.range, b.range, c.range);
    // In this order, min and max also turn a NaN into no bound.
    trends[f.id()] = {{max(range.lower, -unbounded), min(range.upper, unbounded)},
                      f->axes == 0 || composes_rising(f, a, b)};
  }
  return trends[hamiltonian.id()].rises;
}

}  // namespace hjlab::formula

#include "ranges.hpp"

#include <algorithm>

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

}  // namespace

PartRanges::PartRanges(Term formula) : ends_{{0, {0, 0}}} {
  for (const Term f : formula.parts()) {
    const auto operand = [&](int which) {
      const auto [lower, upper] = ends_.at(f->operands[which]);
      return Interval(lower, upper);
    };
    const Interval range = f.is(Operation::constant) ? Interval(f->constant)
                           : f.is(Operation::variable)
                               ? range_of(f->variable, formula.graph().setup())
                               : apply(f->operation, operand(0), operand(1), operand(2));
    // In this order, min and max also turn a NaN into no bound.
    ends_[f.id()] = {max(range.lower, -unbounded)[0], min(range.upper, unbounded)[0]};
  }
}

}  // namespace hjlab::formula

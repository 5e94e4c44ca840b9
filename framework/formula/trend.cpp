// Whether a radial H rises with |p|. That hangs on the signs of its coefficients, which interval
// arithmetic over the whole domain can often prove.
#include <unordered_map>

#include "hjlab/formula_calculus.hpp"
#include "ranges.hpp"

namespace hjlab::formula {
namespace {

/// A term rises if it never falls as any one |p_k| grows.
bool composes_rising(Term f, bool a_rises, bool b_rises, const PartRanges& ranges) {
  const auto is_free = [&](int which) { return f.operand(which)->axes == 0; };
  const bool a_is_positive = ranges.is_never_negative(f.operand(0));
  const bool b_is_positive = ranges.is_never_negative(f.operand(1));
  switch (f->operation) {
    case Operation::sqr:
    case Operation::abs:
      return f.operand(0).is(Operation::variable) || (a_rises && a_is_positive);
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
      return a_rises && b_rises;
    case Operation::subtract:
      return a_rises && is_free(1);
    case Operation::multiply:
      return (is_free(0) && a_is_positive && b_rises) || (is_free(1) && b_is_positive && a_rises);
    case Operation::divide:
      return is_free(1) && b_is_positive && a_rises;
    case Operation::pow:
      return is_free(1) && b_is_positive && a_rises && a_is_positive;
    default:
      return false;
  }
}

}  // namespace

bool rises_with_norm(Term hamiltonian) {
  const PartRanges ranges(hamiltonian);
  std::unordered_map<int, bool> rises;
  for (const Term f : hamiltonian.parts()) {
    const bool a_rises = rises[f->operands[0]], b_rises = rises[f->operands[1]];
    rises[f.id()] = f->axes == 0 || composes_rising(f, a_rises, b_rises, ranges);
  }
  return rises[hamiltonian.id()];
}

}  // namespace hjlab::formula

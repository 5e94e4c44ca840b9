#include <unordered_map>

#include "hjlab/formula_calculus.hpp"

namespace hjlab::formula {
namespace {

using Op = Operation;
using Seed = std::function<Term(Variable)>;

Term square(Term a) { return make(Op::sqr, a); }
Term where(Term condition, Term a, Term b) { return make(Op::choose, condition, a, b); }
Term not_negative(Term a) { return make(Op::less_equal, a.graph().constant(0), a); }
Term positive(Term a) { return make(Op::less, a.graph().constant(0), a); }

/// a / b, and 0 where b is 0.
Term guarded_quotient(Term a, Term b) { return where(b, a / b, b.graph().constant(0)); }

/// The derivative of `f` from those of its operands.
Term chain_rule(Term f, Term da, Term db, Term dc) {
  const Term a = f.operand(0), b = f.operand(1);
  const Term zero = f.graph().constant(0), one = f.graph().constant(1);
  if (da.is(0) && db.is(0) && dc.is(0)) {
    return zero;
  }
  const auto by_order = [&](Term if_less, Term if_greater) {
    return where(make(Op::less, a, b), if_less,
                 where(make(Op::less, b, a), if_greater, 0.5 * (da + db)));
  };
  // clang-format off
  switch (f->operation) {
    case Op::add: return da + db;
    case Op::subtract: return da - db;
    case Op::multiply: return da * b + a * db;
    case Op::divide: return (da - f * db) / b;
    case Op::sqr: return 2 * (a * da);
    case Op::sqrt: return guarded_quotient(0.5 * da, f);
    case Op::abs: return make(Op::sign, a) * da;
    case Op::sin: return make(Op::cos, a) * da;
    case Op::cos: return -make(Op::sin, a) * da;
    case Op::tan: return (one + square(f)) * da;
    case Op::asin: return da / make(Op::sqrt, one - square(a));
    case Op::acos: return -da / make(Op::sqrt, one - square(a));
    case Op::atan: return da / (one + square(a));
    case Op::sinh: return make(Op::cosh, a) * da;
    case Op::cosh: return make(Op::sinh, a) * da;
    case Op::tanh: return (one - square(f)) * da;
    case Op::exp: return f * da;
    case Op::log: return da / a;
    case Op::log1p: return da / (one + a);
    case Op::asinh: return da / make(Op::sqrt, one + square(a));
    case Op::atan2: return guarded_quotient(b * da - a * db, square(a) + square(b));
    case Op::min: return by_order(da, db);
    case Op::max: return by_order(db, da);
    case Op::choose: return where(a, db, dc);
    case Op::pow:
      return where(da, b * make(Op::pow, a, b - one) * da, zero) +
             where(f, f * make(Op::log, a) * db, zero);
    default: return zero;
  }
  // clang-format on
}

/// Where `holds`, u ≥ 0 and the squared derivative of √u is at most `bound`.
struct RootLimit {
  Term bound;
  Term holds;
};

/// A quadratic u ≥ 0 has (∂√u)² ≤ ∂²u / 2. It is never negative if its matrix in (p, 1) has
/// positive pivots, the last of which may be 0.
RootLimit quadratic_limit(Term u, int axis) {
  Graph& graph = u.graph();
  std::vector<std::vector<Term>> upper = quadratic_form(u);
  const std::size_t n = upper.size() - 1;
  Term holds = graph.constant(1);
  for (std::size_t k = 0; k < n; ++k) {
    holds = holds * positive(upper[k][k]);
    for (std::size_t i = k + 1; i <= n; ++i) {
      for (std::size_t j = i; j <= n; ++j) {
        upper[i][j] = upper[i][j] - upper[k][i] * upper[k][j] / upper[k][k];
      }
    }
  }
  const Variable along{Input::p, axis};
  return {0.5 * derivative(derivative(u, along), along), holds * not_negative(upper[n][n])};
}

class Differentiation {
 public:
  /// With `limited_axis`, the derivatives of square roots are clamped to their RootLimit.
  Differentiation(Term formula, const Seed& seed, std::optional<int> limited_axis = {}) {
    for (const Term f : formula.parts()) {
      Term slope = f.is(Op::variable)
                       ? seed(f->variable)
                       : chain_rule(f, of(f.operand(0)), of(f.operand(1)), of(f.operand(2)));
      if (limited_axis && f.is(Op::sqrt) && !slope.is(0)) {
        slope = norm_slope(f.operand(0)).value_or(clamped(slope, f.operand(0), *limited_axis));
      }
      slopes_[f.id()] = slope;
      if (limited_axis) {
        limits_[f.id()] = root_limit(f);
      }
    }
  }

  Term of(Term f) const { return f.is(Op::constant) ? f.graph().constant(0) : slopes_.at(f.id()); }

 private:
  /// The slope of √u in closed form, if u is a sum of squares of which only one varies, linearly.
  std::optional<Term> norm_slope(Term u) const {
    std::optional<Term> varying;
    Term rest = u.graph().constant(0);
    std::vector<Term> open{u};
    // A longer sum is no norm of p.
    for (int visits = 0; !open.empty() && visits < 64; ++visits) {
      const Term part = open.back();
      open.pop_back();
      const bool is_weighted = part.is(Op::multiply) && part.operand(0)->constant > 0;
      const Term bare = is_weighted ? part.operand(1) : part;
      if (part.is(Op::add)) {
        open.insert(open.end(), {part.operand(1), part.operand(0)});
      } else if (of(part).is(0) && (bare.is(Op::sqr) || bare->constant > 0)) {
        rest = rest + part;
      } else if (!varying && bare.is(Op::sqr) && bare.operand(0)->degree == 1) {
        varying = part;
      } else {
        return std::nullopt;
      }
    }
    if (!varying || !open.empty()) {
      return std::nullopt;
    }
    const bool is_bare = varying->is(Op::sqr);
    const double root = is_bare ? 1 : std::sqrt(varying->operand(0)->constant);
    const Term a = (is_bare ? *varying : varying->operand(1)).operand(0);
    return (root * of(a)) * make(Op::norm_slope, root * a, rest);
  }

  Term clamped(Term slope, Term u, int axis) const {
    const auto within = [](Term value, const RootLimit& limit) {
      const Term most = make(Op::sqrt, limit.bound);
      return where(limit.holds, make(Op::max, make(Op::min, value, most), -most), value);
    };
    const RootLimit of_terms = limits_.at(u.id());
    // A term such as px·py is negative for some p, though the whole is not.
    const bool may_fail = of_terms.holds.is(0) || of_terms.holds->axes != 0;
    const Term first = within(slope, of_terms);
    return may_fail && u->degree == 2 ? within(first, quadratic_limit(u, axis)) : first;
  }

  /// For sums of squares, by the Cauchy–Schwarz inequality.
  RootLimit root_limit(Term u) const {
    const Term zero = u.graph().constant(0);
    if (u.is(Op::sqr)) {
      return {square(of(u.operand(0))), u.graph().constant(1)};
    }
    if (u->axes == 0) {
      return {zero, not_negative(u)};
    }
    const auto limit = [&](int which) { return limits_.at(u.operand(which).id()); };
    if (u.is(Op::add) || u.is(Op::max) || u.is(Op::min)) {
      return {make(u.is(Op::add) ? Op::add : Op::max, limit(0).bound, limit(1).bound),
              limit(0).holds * limit(1).holds};
    }
    if ((u.is(Op::multiply) || u.is(Op::divide)) && u.operand(1)->axes == 0) {
      return {make(u->operation, limit(0).bound, u.operand(1)), limit(0).holds * limit(1).holds};
    }
    if (u.is(Op::multiply) && u.operand(0)->axes == 0) {
      return {u.operand(0) * limit(1).bound, limit(0).holds * limit(1).holds};
    }
    return {zero, of(u).is(0) ? not_negative(u) : zero};
  }

  std::unordered_map<int, Term> slopes_;
  std::unordered_map<int, RootLimit> limits_;
};

Term array_slope(Graph& graph, Variable array, int axis) {
  return graph.variable({Input::array_slope, array.index * max_dimension + axis});
}

Seed unit_along(Graph& graph, Variable by) {
  return [&graph, by](Variable v) {
    return v.input == Input::array && by.input == Input::x
               ? array_slope(graph, v, by.index)
               : graph.constant(v.code() == by.code() ? 1 : 0);
  };
}

}  // namespace

Term derivative(Term formula, Variable by) {
  return Differentiation(formula, unit_along(formula.graph(), by)).of(formula);
}

Term change(Term formula) {
  Graph& graph = formula.graph();
  const auto seed = [&](Variable v) {
    if (v.input == Input::array) {
      Term sum = graph.constant(0);
      for (int axis = 0; axis < graph.setup().dimension(); ++axis) {
        sum = sum + array_slope(graph, v, axis) * graph.variable({Input::x, axis, true});
      }
      return sum;
    }
    const bool is_fixed = v.input == Input::t || v.input == Input::spacing;
    return is_fixed ? graph.constant(0) : graph.variable({v.input, v.index, true});
  };
  return Differentiation(formula, seed).of(formula);
}

std::vector<std::vector<Term>> quadratic_form(Term quadratic) {
  Graph& graph = quadratic.graph();
  const auto at_origin = [&](Term term) {
    return term.with(
        [&](Variable v) { return v.input == Input::p ? graph.constant(0) : graph.variable(v); });
  };
  std::vector<Variable> p;
  for (int k = 0; k < max_dimension; ++k) {
    if ((quadratic->axes >> k & 1U) != 0) {
      p.push_back({Input::p, k});
    }
  }
  const std::size_t n = p.size();
  std::vector<std::vector<Term>> matrix(n + 1, std::vector<Term>(n + 1));
  for (std::size_t i = 0; i < n; ++i) {
    const Term half_slope = 0.5 * derivative(quadratic, p[i]);
    for (std::size_t j = i; j < n; ++j) {
      matrix[i][j] = matrix[j][i] = derivative(half_slope, p[j]);
    }
    matrix[i][n] = matrix[n][i] = at_origin(half_slope);
  }
  matrix[n][n] = at_origin(quadratic);
  return matrix;
}

Term speed_for_intervals(Term hamiltonian, int axis) {
  const Seed seed = unit_along(hamiltonian.graph(), {Input::p, axis});
  return Differentiation(hamiltonian, seed, axis).of(hamiltonian);
}

// Plain factors are taken out, so that they need no interval arithmetic and can be stored.
Term largest_magnitude(Term formula) {
  Term factor = formula.graph().constant(1);
  while (formula->is_interval && formula.is(Op::multiply)) {
    const int plain = formula.operand(0)->is_interval ? 1 : 0;
    if (formula.operand(plain)->is_interval) {
      break;
    }
    factor = factor * formula.operand(plain);
    formula = formula.operand(1 - plain);
  }
  return make(Op::abs, factor) * make(formula->is_interval ? Op::magnitude : Op::abs, formula);
}

}  // namespace hjlab::formula

// Godunov's Hamiltonian of a sum is the sum of those of its parts, if they share no axis.
//
// A convex part is the largest v·p over a set of velocities v. By the minimax theorem, its Godunov
// Hamiltonian is then the largest Σ vₖ pₖ with each pₖ taken from the side that vₖ comes from.
#include "godunov_terms.hpp"

#include <algorithm>
#include <bit>
#include <limits>
#include <unordered_map>

#include "hjlab/formula_calculus.hpp"

namespace hjlab::formula {
namespace {

using Op = Operation;
using TermMatrix = std::vector<std::vector<Term>>;

/// A general ellipsoid has 3ⁿ candidates, which beyond this costs far more than Lax–Friedrichs.
constexpr std::size_t most_ellipsoid_axes = 3;

Term select(Term condition, Term a, Term b) { return make(Op::choose, condition, a, b); }
Term larger(Term a, Term b) { return make(Op::max, a, b); }
Term smaller(Term a, Term b) { return make(Op::min, a, b); }
Term is_above(Term a, double limit) { return make(Op::less, a.graph().constant(limit), a); }
Term not_a_number(Graph& graph) { return graph.constant(std::numeric_limits<double>::quiet_NaN()); }

/// H = rest + Σ weight · term, where no term is a sum, or a multiple, of others that hold p.
struct WeightedSum {
  Term rest;
  std::vector<std::pair<Term, Term>> terms_and_weights;
};

WeightedSum as_weighted_sum(Term h) {
  const Term zero = h.graph().constant(0);
  WeightedSum sum{zero, {}};
  std::unordered_map<int, Term> weights{{h.id(), h.graph().constant(1)}};
  const auto add = [&](Term term, Term weight) {
    Term& total = weights.try_emplace(term.id(), zero).first->second;
    total = total + weight;
  };
  const std::vector<Term> parts = h.parts();
  for (auto at = parts.rbegin(); at != parts.rend(); ++at) {
    if (!weights.contains(at->id())) {
      continue;
    }
    const Term term = *at, weight = weights.at(term.id());
    const Term a = term.operand(0), b = term.operand(1);
    if (term->axes == 0) {
      sum.rest = sum.rest + weight * term;
    } else if (term.is(Op::add) || term.is(Op::subtract)) {
      add(a, weight);
      add(b, term.is(Op::add) ? weight : -weight);
    } else if ((term.is(Op::multiply) || term.is(Op::divide)) && b->axes == 0) {
      add(a, make(term->operation, weight, b));
    } else if (term.is(Op::multiply) && a->axes == 0) {
      add(b, weight * a);
    } else if (!weight.is(0)) {
      sum.terms_and_weights.emplace_back(term, weight);
    }
  }
  return sum;
}

/// Whether its form proves that f(λp) = λ f(p) for every λ > 0.
bool is_homogeneous(Term formula) {
  constexpr double none = std::numeric_limits<double>::quiet_NaN();
  std::unordered_map<int, double> degrees;
  for (const Term f : formula.parts()) {
    const auto degree = [&](int which) { return degrees[f->operands[which]]; };
    // The constant 0 has every degree.
    const auto common = [&](int i, int j) {
      const bool is_zero = f.operand(i).is(0);
      return is_zero || f.operand(j).is(0) || degree(i) == degree(j) ? degree(is_zero ? j : i)
                                                                     : none;
    };
    const auto composed = [&] {
      switch (f->operation) {
        // clang-format off
        case Op::variable: return 1.0;
        case Op::abs: return degree(0);
        case Op::sqr: return 2 * degree(0);
        case Op::sqrt: return degree(0) / 2;
        case Op::sign: return 0 * degree(0);
        case Op::multiply: return degree(0) + degree(1);
        case Op::divide: return degree(0) - degree(1);
        case Op::add: case Op::subtract: case Op::min: case Op::max: return common(0, 1);
        case Op::less: case Op::less_equal: return 0 * common(0, 1);
        case Op::choose: return 0 * degree(0) + common(1, 2);
        default: return none;
          // clang-format on
      }
    };
    const double found = f->axes == 0 ? 0 : composed();
    degrees[f.id()] = found;
  }
  return degrees[formula.id()] == 1;
}

/// H's slope along one axis, on either side of 0.
struct Slopes {
  Term left;
  Term right;
};

Term godunov_on_axis(Slopes slopes, Term minus, Term plus) {
  const Term zero = minus.graph().constant(0);
  if (slopes.left == slopes.right) {
    return larger(zero, slopes.left) * minus + smaller(zero, slopes.left) * plus;
  }
  const auto h = [&](Term p) { return select(is_above(p, 0), slopes.right, slopes.left) * p; };
  const Term inner = select(make(Op::equal, is_above(minus, 0), is_above(plus, 0)), h(plus), zero);
  return select(make(Op::less_equal, minus, plus), smaller(smaller(h(minus), inner), h(plus)),
                larger(larger(h(minus), inner), h(plus)));
}

/// weight · √(qᵀ matrix q), where q holds p along `axes`, and then 1.
struct Root {
  std::vector<int> axes;
  TermMatrix matrix;
  Term weight;

  bool is_diagonal() const {
    for (std::size_t i = 0; i < matrix.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        if (!matrix[i][j].is(0)) {
          return false;
        }
      }
    }
    return true;
  }
};

/// A multiple of |p| gets the unit matrix, so that several of them can be added.
Root root_of(Term square, Term weight) {
  Root root{{}, quadratic_form(square), weight};
  for (int axis = 0; axis < max_dimension; ++axis) {
    if ((square->axes >> axis & 1U) != 0) {
      root.axes.push_back(axis);
    }
  }
  const std::size_t n = root.axes.size();
  const Term first = root.matrix[0][0];
  bool is_round = root.is_diagonal() && root.matrix[n][n].is(0);
  for (std::size_t i = 0; i < n; ++i) {
    is_round = is_round && root.matrix[i][i] == first;
  }
  for (std::size_t i = 0; is_round && i < n; ++i) {
    root.matrix[i][i] = square.graph().constant(1);
  }
  root.weight = is_round ? weight * make(Op::sqrt, first) : weight;
  return root;
}

/// The velocities centre + scale · C z with |z| ≤ 1, where C Cᵀ is a Root's matrix. The component
/// after those of the axes belongs to q = 1.
class Ellipsoid {
 public:
  /// Each vector has an entry for every axis of the root. `scale` is not negative.
  Ellipsoid(TermMatrix matrix, Term scale, std::vector<Term> centre, std::vector<Term> minus,
            std::vector<Term> plus)
      : graph_(scale.graph()),
        axes_(centre.size()),
        matrix_(std::move(matrix)),
        scale_(scale),
        centre_(std::move(centre)),
        minus_(std::move(minus)),
        plus_(std::move(plus)) {
    centre_.push_back(zero());
    minus_.push_back(graph_.constant(1));
    plus_.push_back(graph_.constant(1));
  }

  /// For a diagonal matrix and no centre: the formula of Rouy and Tourin (1992).
  Term aligned_godunov() const {
    Term square = matrix_[axes_][axes_];
    for (std::size_t k = 0; k < axes_; ++k) {
      const Term upwind = larger(zero(), larger(minus_[k], -plus_[k]));
      square = square + matrix_[k][k] * (upwind * upwind);
    }
    return scale_ * make(Op::sqrt, square);
  }

  /// The upwinded v·p is linear between the planes vₖ = 0. So it is largest at a point where one of
  /// those linear functions is, on the ellipsoid or on its section with some of the planes.
  Term godunov() const {
    const Section whole = section(0);
    Term largest = largest_on(whole);
    for (unsigned planes = 1; planes < 1U << axes_; ++planes) {
      const Section cut = section(planes);
      largest = select(cut.exists, larger(largest_on(cut), largest), largest);
    }
    return select(whole.is_real, largest, not_a_number(graph_));
  }

 private:
  /// An ellipsoid again, in the components that are `free`.
  struct Section {
    std::vector<std::size_t> free;
    std::vector<Term> centre;
    /// The columns of scale · C.
    TermMatrix columns;
    Term radius;
    Term exists;
    /// Whether the matrix is positive semidefinite.
    Term is_real;
  };

  Term zero() const { return graph_.constant(0); }

  /// Cholesky's elimination, with the components that vanish first: each fixes one component of z.
  Section section(unsigned planes) const {
    const Term one = graph_.constant(1);
    Section found{{}, centre_, {}, one, one, one};
    std::vector<std::size_t> order;
    for (std::size_t k = 0; k <= axes_; ++k) {
      if ((planes >> k & 1U) != 0) {
        order.push_back(k);
      } else if (k < axes_ || !matrix_[k][k].is(0)) {
        found.free.push_back(k);
      }
    }
    order.insert(order.end(), found.free.begin(), found.free.end());

    TermMatrix rest = matrix_;
    Term radius_squared = one;
    for (auto k = order.begin(); k != order.end(); ++k) {
      const Term pivot = rest[*k][*k], size = matrix_[*k][*k];
      found.is_real = found.is_real * make(Op::less_equal, -1e-9 * size, pivot);
      // A flat ellipsoid leaves a pivot of the size of rounding.
      const Term inverse =
          select(make(Op::less, 1e-14 * size, pivot), one / make(Op::sqrt, pivot), zero());
      std::vector<Term> column(axes_ + 1, zero());
      for (auto i = k; i != order.end(); ++i) {
        column[*i] = rest[*i][*k] * inverse;
        for (auto j = k + 1; j <= i; ++j) {
          rest[*i][*j] = rest[*i][*j] - column[*i] * column[*j];
        }
      }
      std::ranges::transform(column, column.begin(), [&](Term entry) { return scale_ * entry; });
      if ((planes >> *k & 1U) == 0) {
        found.columns.push_back(column);
        continue;
      }
      const Term z = -found.centre[*k] / column[*k];
      found.exists = found.exists * is_above(column[*k], 0);
      radius_squared = radius_squared - z * z;
      for (auto i = k + 1; i != order.end(); ++i) {
        found.centre[*i] = found.centre[*i] + column[*i] * z;
      }
    }
    found.exists = found.exists * make(Op::less_equal, zero(), radius_squared);
    found.radius = make(Op::sqrt, radius_squared);
    return found;
  }

  /// The upwinded v·p at the point z of a section.
  Term upwinded(const Section& cut, const std::vector<Term>& z) const {
    Term sum = zero();
    for (const std::size_t k : cut.free) {
      Term v = cut.centre[k];
      for (std::size_t j = 0; j < z.size(); ++j) {
        v = v + cut.columns[j][k] * z[j];
      }
      sum = sum + v * select(is_above(v, 0), minus_[k], plus_[k]);
    }
    return sum;
  }

  /// The z at which v·p is largest, with p⁺ in the free components whose bit `sides` has.
  std::vector<Term> farthest(const Section& cut, unsigned sides) const {
    std::vector<Term> z;
    Term square = zero();
    for (const std::vector<Term>& column : cut.columns) {
      Term along = zero();
      for (std::size_t n = 0; n < cut.free.size(); ++n) {
        const std::size_t k = cut.free[n];
        along = along + column[k] * ((sides >> n & 1U) != 0 ? plus_[k] : minus_[k]);
      }
      z.push_back(along);
      square = square + along * along;
    }
    // Below this, the square has lost digits.
    const Term factor =
        select(is_above(square, 1e-290), cut.radius / make(Op::sqrt, square), zero());
    std::ranges::transform(z, z.begin(), [&](Term along) { return along * factor; });
    return z;
  }

  Term largest_on(const Section& cut) const {
    if (cut.free.size() <= 1) {
      return cut.free.empty() ? zero()
                              : larger(upwinded(cut, {cut.radius}), upwinded(cut, {-cut.radius}));
    }
    const std::size_t free_axes = cut.free.size() - (cut.free.back() == axes_ ? 1 : 0);
    Term largest = upwinded(cut, farthest(cut, 0));
    for (unsigned sides = 1; sides < 1U << free_axes; ++sides) {
      largest = larger(upwinded(cut, farthest(cut, sides)), largest);
    }
    return largest;
  }

  Graph& graph_;
  std::size_t axes_;
  TermMatrix matrix_;
  Term scale_;
  std::vector<Term> centre_, minus_, plus_;
};

/// Of a root plus the linear terms along its axes. Where its weight is negative, −H is convex, and
/// Ĥ is the negative of that one's with p⁻ and p⁺ exchanged.
std::optional<Term> godunov_of_root(const Root& root, const std::vector<Slopes>& slopes) {
  Graph& graph = root.weight.graph();
  const Term is_concave = is_above(-root.weight, 0);
  const auto signed_like_weight = [&](Term term) { return select(is_concave, -term, term); };
  std::vector<Term> centre, minus, plus;
  for (const int axis : root.axes) {
    if (slopes[axis].left != slopes[axis].right) {
      return std::nullopt;
    }
    const Term from = graph.variable({Input::p_minus, axis});
    const Term to = graph.variable({Input::p_plus, axis});
    centre.push_back(signed_like_weight(slopes[axis].left));
    minus.push_back(select(is_concave, to, from));
    plus.push_back(select(is_concave, from, to));
  }
  const bool is_aligned =
      root.is_diagonal() && std::ranges::all_of(centre, [](Term w) { return w.is(0); });
  if (!is_aligned && root.axes.size() > most_ellipsoid_axes) {
    return std::nullopt;
  }
  const Ellipsoid velocities(root.matrix, make(Op::abs, root.weight), centre, minus, plus);
  return signed_like_weight(is_aligned ? velocities.aligned_godunov() : velocities.godunov());
}

/// Adds a root to one of the same matrix, or else to the list.
void add_root(std::vector<Root>& roots, Root root) {
  const auto same = std::ranges::find_if(roots, [&](const Root& other) {
    return other.axes == root.axes && other.matrix == root.matrix;
  });
  if (same == roots.end()) {
    roots.push_back(std::move(root));
  } else {
    same->weight = same->weight + root.weight;
  }
}

}  // namespace

std::optional<Term> godunov(Term hamiltonian) {
  Graph& graph = hamiltonian.graph();
  const int dimension = graph.setup().dimension();
  const WeightedSum sum = as_weighted_sum(without_squared_roots(hamiltonian));
  std::vector<Slopes> slopes(dimension, {graph.constant(0), graph.constant(0)});
  std::vector<Root> roots;
  for (const auto& [term, weight] : sum.terms_and_weights) {
    if (std::has_single_bit(term->axes) && is_homogeneous(term)) {
      const auto at = [&graph, term = term](double p) {
        return term.with([&](Variable v) {
          return v.input == Input::p ? graph.constant(p) : graph.variable(v);
        });
      };
      Slopes& own = slopes[std::countr_zero(term->axes)];
      own = {own.left + weight * -at(-1), own.right + weight * at(1)};
    } else if (term.is(Op::sqrt) && term.operand(0)->degree == 2) {
      add_root(roots, root_of(term.operand(0), weight));
    } else {
      return std::nullopt;
    }
  }

  Term total = sum.rest;
  std::vector<bool> is_in_root(dimension);
  for (const Root& root : roots) {
    const std::optional<Term> part = godunov_of_root(root, slopes);
    if (!part ||
        std::ranges::any_of(root.axes, [&](int axis) -> bool { return is_in_root[axis]; })) {
      return std::nullopt;
    }
    std::ranges::for_each(root.axes, [&](int axis) { is_in_root[axis] = true; });
    total = total + *part;
  }
  Term all_sides = graph.constant(0);
  for (int axis = 0; axis < dimension; ++axis) {
    const Term minus = graph.variable({Input::p_minus, axis});
    const Term plus = graph.variable({Input::p_plus, axis});
    total = is_in_root[axis] ? total : total + godunov_on_axis(slopes[axis], minus, plus);
    all_sides = all_sides + minus + plus;
  }
  // Comparisons would drop a NaN among the gradients.
  return select(make(Op::equal, all_sides, all_sides), total, not_a_number(graph));
}

}  // namespace hjlab::formula

// The Lax–Friedrichs formula as terms, so that one program computes it together with H.
#pragma once

#include "hjlab/formula_calculus.hpp"

namespace hjlab::formula {

/// For each axis the largest |bound|, with that component of p between its two sides and the
/// others in `others`.
inline std::vector<Term> largest_speeds(const std::vector<Term>& bounds, Input others) {
  std::vector<Term> speeds;
  speeds.reserve(bounds.size());
  for (int axis = 0; axis < std::ssize(bounds); ++axis) {
    speeds.push_back(largest_magnitude(bounds[axis].with([&](Variable v) {
      const Input range = v.index == axis ? Input::p_between : others;
      return bounds[axis].graph().variable({v.input == Input::p ? range : v.input, v.index});
    })));
  }
  return speeds;
}

/// H((p⁻ + p⁺)/2) − Σ α (p⁺ − p⁻)/2, followed by the α.
inline std::vector<Term> lax_friedrichs(Term h, std::vector<Term> alpha) {
  Graph& graph = h.graph();
  const auto minus = [&](int axis) { return graph.variable({Input::p_minus, axis}); };
  const auto plus = [&](int axis) { return graph.variable({Input::p_plus, axis}); };
  const Term at_mean = h.with([&](Variable v) {
    return v.input == Input::p ? make(Operation::mean, minus(v.index), plus(v.index))
                               : graph.variable(v);
  });
  Term dissipation = graph.constant(0);
  for (int axis = 0; axis < std::ssize(alpha); ++axis) {
    dissipation = dissipation + alpha[axis] * (plus(axis) - minus(axis));
  }
  alpha.insert(alpha.begin(), at_mean - 0.5 * dissipation);
  return alpha;
}

}  // namespace hjlab::formula

#pragma once

#include "hjlab/formula_graph.hpp"

namespace hjlab::formula {

/// κ |∇φ| = Δφ − nᵀ(∇²φ) n, where n is the unit normal and κ the sum of the principal curvatures.
///
/// Where ∇φ vanishes there is no normal. A step δ away, ∇φ = (∇²φ) δ, so the normals round such a
/// point give n nᵀ the mean (∇²φ)² / tr (∇²φ)². That is exact at the centre of a sphere, on the
/// axis of a cylinder and in the middle of a slab.
inline Term curvature_flow(Graph& graph) {
  const int dimension = graph.setup().dimension();
  const Term zero = graph.constant(0);
  const auto p = [&](int i) { return graph.variable({Input::p, i}); };
  const auto a = [&](int i, int j) {
    return graph.variable({Input::hessian, hessian_index(i, j)});
  };
  Term laplacian = zero, norm_squared = zero, along_gradient = zero;
  Term trace_of_square = zero, trace_of_cube = zero;
  for (int i = 0; i < dimension; ++i) {
    laplacian = laplacian + a(i, i);
    norm_squared = norm_squared + p(i) * p(i);
    for (int j = 0; j <= i; ++j) {
      Term square = zero;
      for (int k = 0; k < dimension; ++k) {
        square = square + a(i, k) * a(k, j);
      }
      const Term entry = (i == j ? 1 : 2) * a(i, j);
      along_gradient = along_gradient + entry * (p(i) * p(j));
      trace_of_cube = trace_of_cube + entry * square;
      trace_of_square = i == j ? trace_of_square + square : trace_of_square;
    }
  }
  // ∇φ vanishes within a millionth of a cell, whatever the units of φ and x.
  const Term h = graph.variable({Input::spacing});
  const Term has_normal = make(Operation::less, 1e-12 * (h * h) * trace_of_square, norm_squared);
  const Term above = make(Operation::choose, has_normal, along_gradient, trace_of_cube);
  const Term below = make(Operation::choose, has_normal, norm_squared, trace_of_square);
  return dimension == 1 ? zero : make(Operation::choose, below, laplacian - above / below, zero);
}

}  // namespace hjlab::formula

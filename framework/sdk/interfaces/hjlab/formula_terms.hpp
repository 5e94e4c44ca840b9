// FormulaTerms: formulas as a graph, in which a term that many others share is held only once.
#pragma once

#include <string>
#include <vector>

namespace hjlab {

struct FormulaTerm {
  /// With operands, a function or an operator of the formula language, such as "sin" or "+".
  /// Without, a whole formula, such as "px" or "2*r + 1". If it is empty, the term is `constant`.
  std::string operation = {};
  /// Places in the list of terms.
  std::vector<int> operands = {};
  double constant = 0;
  /// The name by which formulas read it, or none.
  std::string name = {};

  friend bool operator==(const FormulaTerm&, const FormulaTerm&) = default;
};

/// In a manifest, an object whose values are formulas.
using FormulaTerms = std::vector<FormulaTerm>;

}  // namespace hjlab

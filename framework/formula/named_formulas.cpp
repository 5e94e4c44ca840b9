// A graph of terms as text that stays linear in its size: one short formula for each term.
#include <algorithm>

#include "expression_vocabulary.hpp"
#include "hjlab/expression.hpp"
#include "hjlab/text.hpp"

namespace hjlab {
namespace {

/// A start for new names, with which no name or formula among the terms can clash.
std::string unused_prefix(const FormulaTerms& terms) {
  std::string prefix = "_node";
  const auto holds_prefix = [&](const FormulaTerm& term) {
    return term.name.starts_with(prefix) || term.operation.find(prefix) != std::string::npos;
  };
  while (std::ranges::any_of(terms, holds_prefix)) {
    prefix += '_';
  }
  return prefix;
}

std::string formula_of(const FormulaTerm& term, const Words& operands) {
  if (operands.empty()) {
    return term.operation.empty() ? number_text(term.constant) : term.operation;
  }
  const bool is_infix =
      std::ranges::count(vocabulary::infixes, term.operation, &vocabulary::Infix::symbol) > 0;
  return is_infix && operands.size() == 2 ? join(operands, " " + term.operation + " ")
                                          : term.operation + "(" + join(operands, ", ") + ")";
}

}  // namespace

std::vector<std::pair<std::string, std::string>> as_named_formulas(const FormulaTerms& terms) {
  const std::string prefix = unused_prefix(terms);
  const auto name_at = [&](int place) {
    const std::string& name = terms.at(place).name;
    return name.empty() ? prefix + std::to_string(place) : name;
  };
  std::vector<std::pair<std::string, std::string>> formulas;
  for (int place = 0; place < std::ssize(terms); ++place) {
    Words operands;
    std::ranges::transform(terms[place].operands, std::back_inserter(operands), name_at);
    formulas.emplace_back(name_at(place), formula_of(terms[place], operands));
  }
  return formulas;
}

}  // namespace hjlab

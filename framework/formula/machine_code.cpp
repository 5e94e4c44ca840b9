#include "machine_code.hpp"

#include <algorithm>

#include "assembler.hpp"

namespace hjlab::formula {

bool MachineCode::can_compute(Term term) {
  return !term->is_interval && !term.is_uniform() && can_assemble(term->operation);
}

MachineCode::MachineCode(std::span<const Term> operations, std::span<const Term> inputs,
                         std::span<const Term> outputs) {
  const auto index_in = [](std::span<const Term> terms, Term term) {
    const auto found = std::ranges::find(terms, term);
    return found == terms.end() ? -1 : static_cast<int>(found - terms.begin());
  };
  const auto place_of = [&](Term term) -> Place {
    if (term.is(Operation::constant)) {
      return {.kind = Place::Kind::constant, .constant = term->constant};
    }
    if (const int input = index_in(inputs, term); input >= 0) {
      return {term.is_uniform() ? Place::Kind::uniform : Place::Kind::array, input};
    }
    return {Place::Kind::result, index_in(operations, term)};
  };
  for (const Term term : operations) {
    Line& line = lines_.emplace_back(Line{term->operation});
    for (int k = 0; k < operand_count(term->operation); ++k) {
      line.operands[k] = place_of(term.operand(k));
    }
    if (const int output = index_in(outputs, term); output >= 0) {
      line.array = static_cast<int>(inputs.size()) + output;
    }
  }
}

void MachineCode::run(const double* const* arrays, std::size_t count) const {
  std::call_once(is_made_, [&] { code_ = assemble(lines_); });
  // The loops that read the results may take wider vectors than this one does.
  const std::size_t whole_vectors = (count + vector_width - 1) / vector_width * vector_width;
  reinterpret_cast<AssembledLoop>(const_cast<void*>(code_.get()))(arrays, whole_vectors);
}

}  // namespace hjlab::formula

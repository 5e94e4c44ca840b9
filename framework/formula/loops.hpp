// The vector loops that a Program is made of, and the choice of one for a term.
#pragma once

#include "hjlab/formula_graph.hpp"

namespace hjlab::formula {

/// A step's result. The two are the same field unless it is an interval.
struct Operand {
  Field lower;
  Field upper;
};

inline constexpr std::size_t max_operands = 3;
using Loop = void (*)(const Operand* const* operands, std::size_t count, double* lower,
                      double* upper);

struct Instruction {
  Loop loop = nullptr;
  std::vector<Term> operands = {};
};

/// The loop that computes `term`. It may take in those inner operations for which `is_private`
/// holds, so that their results never go to memory.
Instruction instruction_for(Term term, const std::function<bool(Term)>& is_private);

/// The interval between two plain operands.
void between_loop(const Operand* const* operands, std::size_t count, double* lower, double* upper);

}  // namespace hjlab::formula

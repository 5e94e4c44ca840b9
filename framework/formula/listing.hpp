// Listing: the steps that compute some formulas, in order, and the arrays that each step writes.
#pragma once

#include "hjlab/formula_program.hpp"
#include "loops.hpp"
#include "machine_code.hpp"

namespace hjlab::formula {

struct Step {
  /// The results of machine code are the `written` steps that follow it.
  enum class Source { constant, variable, stored, loop, machine_code, written };

  Source source = Source::loop;
  Loop loop = nullptr;
  std::shared_ptr<const MachineCode> code = {};
  /// Earlier steps.
  std::vector<int> operands = {};
  /// Whether it has one value for a whole batch, whatever the arguments.
  bool is_uniform = false;
  /// Temporary arrays, which are reused once their values are no longer needed. They are the same
  /// unless the result is an interval.
  int lower = 0;
  int upper = 0;
  Variable variable = {};
  int stored = 0;
  std::array<double, padding> constant = {};
};

struct Listing {
  Listing() = default;
  /// The `stored` terms are read, and not computed.
  Listing(const std::vector<Term>& formulas, const StoredTerms* stored, bool fuses);

  std::vector<Step> steps;
  /// The step of each formula.
  std::vector<int> results;
  std::size_t arrays = 1;
};

}  // namespace hjlab::formula

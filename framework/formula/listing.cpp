#include "listing.hpp"

#include <algorithm>
#include <unordered_map>

namespace hjlab::formula {
namespace {

/// What the formulas need, each term after its operands. Depth first, which keeps few values
/// alive at once; a long sum is too deep for recursion.
template <class Operands>
std::vector<Term> in_order(const std::vector<Term>& formulas, Operands operands_of) {
  std::vector<Term> order;
  std::vector<std::pair<Term, bool>> open;
  std::unordered_map<int, bool> is_visited;
  for (const Term formula : formulas) {
    open.emplace_back(formula, false);
    while (!open.empty()) {
      const auto [term, is_ready] = open.back();
      open.pop_back();
      if (is_ready) {
        order.push_back(term);
        continue;
      }
      if (!std::exchange(is_visited[term.id()], true)) {
        open.emplace_back(term, true);
        const std::vector<Term> operands = operands_of(term);
        for (auto at = operands.rbegin(); at != operands.rend(); ++at) {
          open.emplace_back(*at, false);
        }
      }
    }
  }
  return order;
}

class ArrayPool {
 public:
  int take() {
    if (free_.empty()) {
      return count++;
    }
    const int array = free_.back();
    free_.pop_back();
    return array;
  }

  void give_back(const Step& step) {
    if (step.lower != 0) {
      free_.push_back(step.lower);
    }
    if (step.upper != step.lower) {
      free_.push_back(step.upper);
    }
  }

  /// Array 0 stands for none.
  int count = 1;

 private:
  std::vector<int> free_;
};

/// Whether a variable's values must be worked out, and are not among the arguments.
bool is_computed(Variable variable) {
  return variable.input == Input::t ||
         (variable.input >= Input::spacing && variable.input != Input::p_box);
}

bool needs_array(Term term) { return !term.is(Operation::variable) || is_computed(term->variable); }

/// One loop over the points, or a leaf.
struct Pass {
  /// More than one are machine code.
  std::vector<Term> terms;
  std::vector<Term> inputs;
};

bool holds(const std::vector<Term>& terms, Term term) {
  return std::ranges::find(terms, term) != terms.end();
}

/// Gathers the terms that `can_join` into runs. Any other goes before the open run, unless it reads
/// from it. Constants are no inputs of a run, since they are written into its code.
template <class Operands, class CanJoin>
std::vector<Pass> as_passes(const std::vector<Term>& order, Operands operands_of,
                            CanJoin can_join) {
  std::vector<Pass> passes;
  Pass run;
  const auto close_run = [&] {
    if (run.terms.size() == 1) {
      run.inputs = operands_of(run.terms.front());
    }
    if (!run.terms.empty()) {
      passes.push_back(std::exchange(run, {}));
    }
  };
  for (const Term term : order) {
    const std::vector<Term> operands = operands_of(term);
    if (!can_join(term)) {
      if (std::ranges::any_of(operands, [&](Term operand) { return holds(run.terms, operand); })) {
        close_run();
      }
      passes.push_back({{term}, operands});
      continue;
    }
    if (run.terms.size() == MachineCode::max_operations ||
        run.inputs.size() + operands.size() > MachineCode::max_inputs) {
      close_run();
    }
    std::ranges::copy_if(operands, std::back_inserter(run.inputs), [&](Term operand) {
      return !operand.is(Operation::constant) && !holds(run.terms, operand) &&
             !holds(run.inputs, operand);
    });
    run.terms.push_back(term);
  }
  close_run();
  return passes;
}

std::optional<int> stored_index(const StoredTerms* stored, Term term) {
  return stored != nullptr ? stored->find(term) : std::nullopt;
}

/// A step that needs no loop, or else `otherwise`, with its arrays.
Step step_for(Term term, const StoredTerms* stored, Step otherwise, ArrayPool& pool) {
  Step step = std::move(otherwise);
  step.is_uniform = term.is_uniform();
  if (const std::optional<int> index = stored_index(stored, term)) {
    step.source = Step::Source::stored;
    step.stored = *index;
  } else if (term.is(Operation::constant)) {
    step.source = Step::Source::constant;
    step.constant.fill(term->constant);
  } else {
    step.source = term.is(Operation::variable) ? Step::Source::variable : step.source;
    step.variable = term->variable;
    step.lower = needs_array(term) ? pool.take() : 0;
    step.upper = step.lower != 0 && term->is_interval ? pool.take() : step.lower;
  }
  return step;
}

/// Also finds each term's `instructions`.
std::vector<Pass> passes_for(const std::vector<Term>& formulas, const StoredTerms* stored,
                             bool fuses, std::unordered_map<int, Instruction>& instructions) {
  const auto is_leaf = [&](Term term) {
    return operand_count(term->operation) == 0 || stored_index(stored, term);
  };
  const auto own_operands = [&](Term term) {
    std::vector<Term> operands;
    for (int k = 0; !is_leaf(term) && k < operand_count(term->operation); ++k) {
      operands.push_back(term.operand(k));
    }
    return operands;
  };
  std::unordered_map<int, int> readers;
  for (const Term term : in_order(formulas, own_operands)) {
    std::ranges::for_each(own_operands(term), [&](Term operand) { ++readers[operand.id()]; });
  }
  const auto is_private = [&](Term term) { return fuses && readers[term.id()] == 1; };
  const auto loop_operands = [&](Term term) {
    const auto [entry, is_new] = instructions.try_emplace(term.id());
    if (is_new && !is_leaf(term)) {
      entry->second = instruction_for(term, is_private);
    }
    return entry->second.operands;
  };
  return as_passes(in_order(formulas, loop_operands), loop_operands, [&](Term term) {
    return fuses && !is_leaf(term) && MachineCode::can_compute(term);
  });
}

}  // namespace

Listing::Listing(const std::vector<Term>& formulas, const StoredTerms* stored, bool fuses) {
  std::unordered_map<int, Instruction> instructions;
  const std::vector<Pass> passes = passes_for(formulas, stored, fuses, instructions);
  std::unordered_map<int, int> uses;
  std::ranges::for_each(formulas, [&](Term formula) { ++uses[formula.id()]; });
  for (const Pass& pass : passes) {
    std::ranges::for_each(pass.inputs, [&](Term input) { ++uses[input.id()]; });
  }

  std::unordered_map<int, int> step_of;
  ArrayPool pool;
  for (const auto& [terms, inputs] : passes) {
    std::vector<Term> outputs;
    std::ranges::copy_if(terms, std::back_inserter(outputs),
                         [&](Term term) { return uses[term.id()] > 0; });
    std::vector<int> operands;
    std::ranges::transform(inputs, std::back_inserter(operands),
                           [&](Term input) { return step_of.at(input.id()); });
    Step work{.loop = instructions[terms.front().id()].loop, .operands = operands};
    if (terms.size() > 1) {
      steps.push_back({.source = Step::Source::machine_code,
                       .code = std::make_shared<const MachineCode>(terms, inputs, outputs),
                       .operands = operands});
      work = {.source = Step::Source::written};
    }
    for (const Term term : outputs) {
      step_of[term.id()] = static_cast<int>(steps.size());
      steps.push_back(step_for(term, stored, work, pool));
    }
    // Only after the outputs have theirs: a loop would overwrite a uniform operand.
    for (const Term input : inputs) {
      if (--uses[input.id()] == 0) {
        pool.give_back(steps[step_of.at(input.id())]);
      }
    }
  }
  for (const Term formula : formulas) {
    results.push_back(step_of.at(formula.id()));
  }
  arrays = static_cast<std::size_t>(pool.count);
}

}  // namespace hjlab::formula

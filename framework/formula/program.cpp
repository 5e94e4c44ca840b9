#include <algorithm>

#include "array_input.hpp"
#include "hjlab/formula_program.hpp"
#include "listing.hpp"

namespace hjlab::formula {
namespace {

Field filled_with(double value, double* array) {
  std::fill_n(array, padding, value);
  return Field::uniform(array);
}

/// Runs a loop. What is the same at every point, such as sin(t), is computed once.
Operand run_loop(Loop loop, const Operand* const* operands, std::size_t operand_count,
                 std::size_t count, double* lower, double* upper) {
  bool is_uniform = true;
  for (std::size_t k = 0; k < operand_count; ++k) {
    is_uniform = is_uniform && operands[k]->lower.is_uniform() && operands[k]->upper.is_uniform();
  }
  loop(operands, is_uniform ? padding : count, lower, upper);
  return is_uniform ? Operand{Field::uniform(lower), Field::uniform(upper)} : Operand{lower, upper};
}

/// Runs the machine code of step `n`, and sets the values of the `written` steps after it.
template <class ArrayOf>
void run_code(const std::vector<Step>& steps, std::size_t n, std::size_t count, Operand* values,
              Scratch& scratch, ArrayOf array_of) {
  const std::vector<int>& inputs = steps[n].operands;
  const bool is_uniform =
      std::ranges::all_of(inputs, [&](int input) { return values[input].lower.is_uniform(); });
  const Scratch::Scope scope(scratch);
  std::array<const double*, MachineCode::max_inputs + MachineCode::max_operations> arrays;
  const double** next = arrays.data();
  for (const int input : inputs) {
    const Field field = values[input].lower;
    *next = field.data();
    // The code expects a value for each point wherever there can be one.
    if (field.is_uniform() && !steps[input].is_uniform && !is_uniform) {
      double* spread = scratch.take();
      map_into(spread, count, [value = field[0]] { return value; });
      *next = spread;
    }
    ++next;
  }
  for (std::size_t k = n + 1; k < steps.size() && steps[k].source == Step::Source::written; ++k) {
    const double* array = *next++ = array_of(k);
    values[k].lower = values[k].upper = is_uniform ? Field::uniform(array) : Field(array);
  }
  steps[n].code->run(arrays.data(), is_uniform ? padding : count);
}

/// A thread's working memory.
struct Workspace {
  Scratch scratch;
  std::vector<Operand> values;
  std::vector<double*> arrays;
};

Workspace& workspace() {
  thread_local Workspace own;
  return own;
}

}  // namespace

struct Program::Listings {
  Listing plain;
  Listing with_stored;
  const Problem* owner = nullptr;
  std::vector<ArrayInput> arrays;

  Operand variable(Variable v, const Arguments& at, double* lower, double* upper) const {
    const auto both = [](Field field) { return Operand{field, field}; };
    switch (v.input) {
      case Input::x:
        return both((v.is_change ? at.direction->x : at.points.x)[v.index]);
      case Input::phi:
        return both(v.is_change ? at.direction->phi : at.points.phi);
      case Input::p:
        return both((v.is_change ? at.direction->p : *at.p)[v.index]);
      case Input::hessian:
        return both((v.is_change ? at.direction->hessian : *at.hessian)[v.index]);
      case Input::p_minus:
        return both(at.ends->from[v.index]);
      case Input::p_plus:
        return both(at.ends->to[v.index]);
      case Input::alpha:
        return both((*at.alpha)[v.index]);
      case Input::array:
        arrays[v.index].evaluate(at.points, lower);
        return both(lower);
      case Input::array_slope:
        arrays[v.index / max_dimension].evaluate_slope(at.points, v.index % max_dimension, lower);
        return both(lower);
      case Input::p_box:
        return {at.box->lower[v.index], at.box->upper[v.index]};
      case Input::p_between: {
        const Operand from = both(at.ends->from[v.index]), to = both(at.ends->to[v.index]);
        const std::array ends{&from, &to};
        return run_loop(between_loop, ends.data(), 2, at.points.count, lower, upper);
      }
      case Input::t_span:
        return {filled_with(min(at.points.t, at.until), lower),
                filled_with(max(at.points.t, at.until), upper)};
      default:
        return both(filled_with(v.input == Input::t ? at.points.t : at.points.spacing, lower));
    }
  }

  /// Leaves each step's value in `work`. The last step writes to `out` and `upper`, if given.
  const Listing& run(const Arguments& at, Workspace& work, Scratch& scratch, double* out,
                     double* upper) const {
    const double* const* stored =
        owner != nullptr ? at.points.stored_terms(*owner).data() : nullptr;
    // A table holds all of a problem's terms or none.
    const bool has_table = stored != nullptr && stored[0] != nullptr;
    const Listing& listing = has_table ? with_stored : plain;
    work.values.resize(std::max(work.values.size(), listing.steps.size()));
    work.arrays.resize(std::max(work.arrays.size(), listing.arrays));
    Operand* const values = work.values.data();
    double** const arrays = work.arrays.data();
    std::generate(arrays + 1, arrays + listing.arrays, [&] { return scratch.take(); });
    const std::size_t last = listing.steps.size() - 1;
    const auto array_of = [&](std::size_t n) {
      return n == last && out != nullptr ? out : arrays[listing.steps[n].lower];
    };

    for (std::size_t n = 0; n <= last; ++n) {
      const Step& step = listing.steps[n];
      switch (step.source) {
        case Step::Source::constant:
          values[n] = {Field::uniform(step.constant.data()), Field::uniform(step.constant.data())};
          break;
        case Step::Source::stored:
          // NOLINTNEXTLINE(clang-analyzer-core.NullDereference): `plain` has no such step.
          values[n] = {stored[step.stored], stored[step.stored]};
          break;
        case Step::Source::variable:
          values[n] = variable(step.variable, at, arrays[step.lower], arrays[step.upper]);
          break;
        case Step::Source::machine_code:
          run_code(listing.steps, n, at.points.count, values, scratch, array_of);
          break;
        case Step::Source::written:
          break;
        case Step::Source::loop: {
          // Operands that the loop does not read repeat the first.
          std::array<const Operand*, max_operands> operands{};
          for (std::size_t k = 0; k < max_operands; ++k) {
            operands[k] = values + step.operands[k < step.operands.size() ? k : 0];
          }
          double* const first = array_of(n);
          double* const second =
              step.upper == step.lower ? first : (first == out ? upper : arrays[step.upper]);
          values[n] = run_loop(step.loop, operands.data(), step.operands.size(), at.points.count,
                               first, second);
        }
      }
    }
    return listing;
  }
};

Program::Program(const std::vector<Term>& formulas, const StoredTerms* stored, bool fuses) {
  Listings listings{.plain = {formulas, nullptr, fuses}, .with_stored = {}, .arrays = {}};
  if (stored != nullptr && !stored->terms().empty()) {
    listings.with_stored = {formulas, stored, fuses};
    listings.owner = &stored->owner();
  }
  const Setup& setup = formulas.front().graph().setup();
  for (const auto& array : setup.arrays) {
    listings.arrays.emplace_back(array.second, setup.axes);
  }
  listings_ = std::make_shared<const Listings>(std::move(listings));
}

void Program::run(const Arguments& arguments, double* out, double* upper) const {
  if (arguments.points.count == 0) {
    return;
  }
  Workspace& work = workspace();
  const Scratch::Scope scope(work.scratch);
  const Listing& listing = listings_->run(arguments, work, work.scratch, out, upper);
  const Operand result = work.values[listing.results.front()];
  const auto deliver = [&](Field from, double* to) {
    if (to != nullptr && (from.data() != to || from.is_uniform())) {
      map_into(
          to, arguments.points.count, [](Real value) { return value; }, from);
    }
  };
  deliver(result.upper, upper);
  deliver(result.lower, out);
}

void Program::run(const Arguments& arguments, Scratch& scratch, Field* results) const {
  Workspace& work = workspace();
  for (const int step : listings_->run(arguments, work, scratch, nullptr, nullptr).results) {
    *results++ = work.values[step].lower;
  }
}

}  // namespace hjlab::formula

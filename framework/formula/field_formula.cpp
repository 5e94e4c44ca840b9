#include "hjlab/field_formula.hpp"

#include <algorithm>
#include <unordered_set>

#include "hjlab/formula_calculus.hpp"
#include "hjlab/formula_program.hpp"

namespace hjlab {
namespace {

using formula::Input;
using formula::Program;

void check_name(const std::string& key, const std::string& name, int dimension) {
  using enum Input;
  for (const auto& taken :
       formula::names_of({x, t, phi, p, hessian, spacing, initial}, dimension).variables) {
    if (taken.first == name) {
      throw ParameterError(key, "this is the name of a variable");
    }
  }
  try {
    if (Expression(name, {.variables = {{name, 0}}}).uses(0)) {
      return;
    }
  } catch (const InputError&) {
    // The message below says more.
  }
  throw ParameterError(key, "a name is made of letters, digits and _, and starts with a letter");
}

void check_array(const std::string& key, const NodalArray& array, std::size_t dimension) {
  const std::string source = array.file.empty() ? "" : array.file + ": ";
  if (array.shape.size() != dimension) {
    throw ParameterError(key, source + "its shape is " + array.shape_text() +
                                  ", but the domain has " + std::to_string(dimension) +
                                  (dimension == 1 ? " axis" : " axes"));
  }
  for (std::size_t axis = 0; axis < dimension; ++axis) {
    if (array.shape[axis] < 2) {
      throw ParameterError(key, source + "its shape is " + array.shape_text() + ", but axis " +
                                    std::to_string(axis + 1) + " needs at least 2 nodes");
    }
  }
  const double* values = array.values.get();
  if (values == nullptr) {
    throw ParameterError(key, "it has no values");
  }
  const double* end = values + array.size();
  const double* bad = std::find_if(values, end, [](double value) { return !std::isfinite(value); });
  if (bad != end) {
    throw ParameterError(key, source + "the value at " +
                                  array.index_text(static_cast<std::size_t>(bad - values)) +
                                  (std::isnan(*bad) ? " is NaN" : " is infinite"));
  }
}

}  // namespace

struct FieldFormula::Programs {
  bool uses_t = false;
  Program value, rate, range;
  PerAxis<Program> slope;
};

FieldFormula::FieldFormula(std::string_view text, const Setup& setup) {
  formula::Graph graph(setup);
  const formula::Term term = graph.parse(text, {Input::x, Input::t, Input::spacing});
  Programs programs{.uses_t = term.reads(Input::t),
                    .value = Program(term),
                    .rate = Program(derivative(term, {Input::t})),
                    .range = Program(term.with(Input::t, Input::t_span)),
                    .slope = {}};
  for (int axis = 0; axis < setup.dimension(); ++axis) {
    programs.slope[axis] = Program(derivative(term, {Input::x, axis}));
  }
  programs_ = std::make_shared<const Programs>(std::move(programs));
}

bool FieldFormula::uses_t() const { return programs_->uses_t; }

void FieldFormula::evaluate(const Points& points, double* out) const {
  programs_->value.run({points}, out);
}

void FieldFormula::evaluate_slope(const Points& points, int axis, double* out) const {
  programs_->slope[axis].run({points}, out);
}

void FieldFormula::evaluate_rate(const Points& points, double* out) const {
  programs_->rate.run({points}, out);
}

void FieldFormula::evaluate_range(const Points& points, double until, double* lower,
                                  double* upper) const {
  programs_->range.run({.points = points, .until = until}, lower, upper);
}

void bind_inputs(Setup& setup, const NamedNumbers& parameters, const NodalArrays& arrays,
                 const FormulaTerms& terms) {
  std::unordered_set<std::string> names;
  for (const auto& parameter : parameters) {
    check_name("parameters." + parameter.first, parameter.first, setup.dimension());
    names.insert(parameter.first);
  }
  for (const auto& [name, array] : arrays) {
    const std::string key = "arrays." + name;
    check_name(key, name, setup.dimension());
    if (!names.insert(name).second) {
      throw ParameterError(key, "a parameter or another array has this name");
    }
    check_array(key, array, setup.axes.size());
  }
  for (const FormulaTerm& term : terms) {
    if (term.name.empty()) {
      continue;
    }
    check_name("terms." + term.name, term.name, setup.dimension());
    if (!names.insert(term.name).second) {
      throw ParameterError("terms." + term.name,
                           "a parameter, an array or another term has this name");
    }
  }
  setup.terms = terms.empty() ? nullptr : std::make_shared<const FormulaTerms>(terms);
  setup.parameters = parameters;
  setup.arrays = arrays;
}

}  // namespace hjlab

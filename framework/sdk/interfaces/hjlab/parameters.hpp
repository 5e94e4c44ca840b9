// A parameter is declared once, by binding a name to a member whose initial value is the default.
// Validation, `hjlab describe` and the JSON Schema all read that declaration.
#pragma once

#include <array>
#include <deque>
#include <limits>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "hjlab/formula_terms.hpp"
#include "hjlab/nodal_array.hpp"

namespace hjlab {

using Numbers = std::vector<double>;
/// In a manifest, one word or a list of them.
using Words = std::vector<std::string>;
/// In a manifest, a list of [lower, upper].
using Ranges = std::vector<std::array<double, 2>>;
/// In a manifest, an object whose values are numbers.
using NamedNumbers = std::vector<std::pair<std::string, double>>;
/// In a manifest, a list of points such as [x, y].
using PositionList = std::vector<Numbers>;

using Value = std::variant<bool, int, double, std::string, Numbers, Words, Ranges, NamedNumbers,
                           NodalArrays, PositionList, FormulaTerms>;

struct Parameter {
  std::string name;
  std::string help;
  std::variant<bool*, int*, double*, std::string*, Numbers*, Words*, Ranges*, NamedNumbers*,
               NodalArrays*, PositionList*, FormulaTerms*>
      member;

  // Limits on a number, or on each number of a list.
  double lowest = -std::numeric_limits<double>::infinity();
  double highest = std::numeric_limits<double>::infinity();
  bool excludes_lowest = false;
  /// The length that a list must have, or 0 for any.
  std::size_t length = 0;
  /// The words allowed, or none for any text.
  Words choices = {};
  bool must_sum_to_one = false;
  bool is_required = false;
  /// The host resolves it against the manifest's folder.
  bool is_path = false;

  Parameter& between(double from, double to);
  Parameter& at_least(double from);
  Parameter& positive();
  Parameter& one_of(Words words);
  /// A list as long as the default, of positive numbers that sum to 1.
  Parameter& weights();
  Parameter& required();
  Parameter& path();

  /// `value` with the member's type, and its words spelt as the choices are. A whole number may
  /// stand for any number, and one word for a list. Throws ParameterError if it is not allowed.
  Value checked(Value value) const;

  Value get() const;
  /// `value` must hold the member's type.
  void set(const Value& value) const;
};

/// Throws InputError, with the range, unless the value is finite and lies in it.
void require_in_range(double value, double lowest, double highest);
void require_positive(double value);
/// The choice that `word` names, in any letter case. Throws InputError, with the nearest spelling.
const std::string& chosen_word(const std::string& word, const Words& choices);

class Parameters {
 public:
  template <class T>
  Parameter& add(const char* name, T& member, const char* help) {
    return append(name, help, &member);
  }
  const std::deque<Parameter>& all() const { return all_; }

 private:
  Parameter& append(const char* name, const char* help, decltype(Parameter::member) member);

  std::deque<Parameter> all_;
};

}  // namespace hjlab

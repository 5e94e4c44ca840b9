#include "api/named_plugin.hpp"

#include <algorithm>
#include <numeric>

#include "hjlab/text.hpp"

namespace hjlab {
namespace {

/// As in a manifest, a whole number may stand for any number, and one word for a list.
Value converted(const Value& value, const Parameter& parameter) {
  if (std::holds_alternative<int>(value) && std::holds_alternative<double*>(parameter.member)) {
    return static_cast<double>(std::get<int>(value));
  }
  if (std::holds_alternative<std::string>(value) &&
      std::holds_alternative<Words*>(parameter.member)) {
    return Words{std::get<std::string>(value)};
  }
  return value;
}

/// Throws InputError for a value that the parameter's declaration does not allow.
struct Limits {
  const Parameter& parameter;

  void operator()(double number) const {
    if (!std::isfinite(number) || number < parameter.lowest || number > parameter.highest ||
        (parameter.excludes_lowest && number == parameter.lowest)) {
      throw InputError(number_text(number) + " is out of range; see hjlab describe");
    }
  }
  void operator()(int number) const { (*this)(static_cast<double>(number)); }
  void operator()(const std::string& word) const {
    if (!parameter.choices.empty() && !contains(parameter.choices, word)) {
      throw InputError('"' + word + "\" is not one of " + join(parameter.choices, ", "));
    }
  }
  void operator()(const Words& words) const { std::ranges::for_each(words, *this); }
  void operator()(const Numbers& numbers) const {
    std::ranges::for_each(numbers, *this);
    if (parameter.length != 0 && numbers.size() != parameter.length) {
      throw InputError("expected " + std::to_string(parameter.length) + " numbers");
    }
    if (parameter.must_sum_to_one &&
        std::abs(std::accumulate(numbers.begin(), numbers.end(), -1.0)) > 1e-12) {
      throw InputError("the weights do not sum to 1");
    }
  }
  void operator()(const Ranges& ranges) const {
    for (const auto& [lower, upper] : ranges) {
      (*this)(lower);
      (*this)(upper);
      if (lower >= upper) {
        throw InputError("the lower end must be below the upper");
      }
    }
  }
  void operator()(const NamedNumbers& numbers) const {
    std::ranges::for_each(numbers, *this, &NamedNumbers::value_type::second);
  }
  void operator()(const PositionList& points) const { std::ranges::for_each(points, *this); }
  void operator()(bool /*flag*/) const {}
  void operator()(const NodalArrays& /*arrays*/) const {}
  void operator()(const FormulaTerms& /*terms*/) const {}
};

}  // namespace

PluginChoice choose(const Registry& registry, Kind kind, const Named& named) {
  PluginChoice choice{&registry.get(kind, named.name), named.parameters};
  const DeclaredPlugin declared(*choice.entry);
  for (const Parameter& parameter : declared.parameters.all()) {
    bool is_given = false;
    try {
      for (auto& [name, value] : choice.parameters) {
        if (name == parameter.name) {
          is_given = true;
          value = converted(value, parameter);
          if (value.index() != parameter.get().index()) {
            throw InputError("the value has another type; see hjlab describe");
          }
          std::visit(Limits{parameter}, value);
        }
      }
      if (parameter.is_required && !is_given) {
        throw InputError("it must be given");
      }
    } catch (const InputError& error) {
      throw InputError(named.name + "." + parameter.name + ": " + error.what());
    }
  }
  return choice;
}

}  // namespace hjlab

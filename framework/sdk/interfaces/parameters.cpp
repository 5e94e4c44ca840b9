#include "hjlab/parameters.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <type_traits>

#include "hjlab/error.hpp"
#include "hjlab/text.hpp"

namespace hjlab {
namespace {

/// Holds a value, or the part of it that `key` names, to a parameter's declaration.
struct ValueCheck {
  const Parameter& parameter;
  std::string key;

  ValueCheck item(std::size_t index) const {
    return {parameter, key + "[" + std::to_string(index) + "]"};
  }
  template <class Check>
  void locate(Check check) const {
    try {
      check();
    } catch (const InputError& error) {
      throw ParameterError(key, error.what());
    }
  }
  template <class List>
  void items(List& list) const {
    for (std::size_t n = 0; n < list.size(); ++n) {
      item(n)(list[n]);
    }
  }

  void operator()(double& number) const {
    locate([&] {
      if (parameter.excludes_lowest) {
        require_positive(number);
      }
      require_in_range(number, parameter.lowest, parameter.highest);
    });
  }
  void operator()(int& whole) const {
    double number = whole;
    (*this)(number);
  }
  void operator()(std::string& word) const {
    if (!parameter.choices.empty()) {
      locate([&] { word = chosen_word(word, parameter.choices); });
    }
  }
  void operator()(Words& words) const { words.size() == 1 ? (*this)(words[0]) : items(words); }
  void operator()(Numbers& numbers) const {
    items(numbers);
    if (parameter.length != 0 && numbers.size() != parameter.length) {
      throw ParameterError(key, "expected " + std::to_string(parameter.length) +
                                    " numbers, found " + std::to_string(numbers.size()));
    }
    const double total = std::accumulate(numbers.begin(), numbers.end(), 0.0);
    if (parameter.must_sum_to_one && std::abs(total - 1) > 1e-12) {
      throw ParameterError(key, "the weights sum to " +
                                    number_text(std::round(total * 1e13) / 1e13) +
                                    ", not 1; a fraction may be written as \"1/3\"");
    }
  }
  void operator()(std::array<double, 2>& range) const {
    items(range);
    if (range[0] >= range[1]) {
      throw ParameterError(key, "the lower end must be below the upper");
    }
  }
  void operator()(Ranges& ranges) const { items(ranges); }
  void operator()(PositionList& points) const { items(points); }
  void operator()(NamedNumbers& numbers) const {
    for (auto& [name, number] : numbers) {
      ValueCheck{parameter, key + "." + name}(number);
    }
  }
  /// The other types have no limits.
  void operator()(auto& /*value*/) const {}
};

}  // namespace

void require_in_range(double value, double lowest, double highest) {
  if (!std::isfinite(value)) {
    throw InputError("its value is not finite");
  }
  if (value < lowest || value > highest) {
    throw InputError(number_text(value) + " is out of range: it must be " +
                     (std::isinf(highest)
                          ? "at least " + number_text(lowest)
                          : "from " + number_text(lowest) + " to " + number_text(highest)));
  }
}

void require_positive(double value) {
  if (!(value > 0)) {
    throw InputError(number_text(value) + " is out of range: it must be positive");
  }
}

const std::string& chosen_word(const std::string& word, const Words& choices) {
  const auto found =
      std::ranges::find_if(choices, [&](const auto& choice) { return same_name(choice, word); });
  if (found == choices.end()) {
    throw InputError("unknown choice \"" + word + "\"" + suggestion(word, choices));
  }
  return *found;
}

Value Parameter::checked(Value value) const {
  if (const int* whole = std::get_if<int>(&value);
      whole && std::holds_alternative<double*>(member)) {
    value = static_cast<double>(*whole);
  }
  if (const auto* word = std::get_if<std::string>(&value);
      word && std::holds_alternative<Words*>(member)) {
    value = Words{*word};
  }
  if (value.index() != member.index()) {
    throw ParameterError(name, "the value has another type; see hjlab describe");
  }
  std::visit(ValueCheck{*this, name}, value);
  return value;
}

Parameter& Parameter::between(double from, double to) {
  highest = to;
  return at_least(from);
}

Parameter& Parameter::at_least(double from) {
  lowest = from;
  return *this;
}

Parameter& Parameter::positive() {
  excludes_lowest = true;
  return at_least(0);
}

Parameter& Parameter::one_of(Words words) {
  choices = std::move(words);
  return *this;
}

Parameter& Parameter::weights() {
  length = std::get<Numbers*>(member)->size();
  must_sum_to_one = true;
  return positive();
}

Parameter& Parameter::required() {
  is_required = true;
  return *this;
}

Parameter& Parameter::path() {
  is_path = true;
  return *this;
}

Value Parameter::get() const {
  return std::visit([](const auto* bound) { return Value(*bound); }, member);
}

void Parameter::set(const Value& value) const {
  std::visit([&](auto* bound) { *bound = std::get<std::remove_pointer_t<decltype(bound)>>(value); },
             member);
}

Parameter& Parameters::append(const char* name, const char* help,
                              decltype(Parameter::member) member) {
  all_.push_back({.name = name, .help = help, .member = member});
  return all_.back();
}

}  // namespace hjlab

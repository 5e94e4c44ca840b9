#include "study/manifest/plugin_reader.hpp"

#include <cmath>
#include <filesystem>
#include <limits>
#include <numeric>

#include "hjlab/text.hpp"
#include "study/manifest/npy_file.hpp"

namespace hjlab {
namespace {

/// Reads a value of the type that a parameter is bound to.
struct ValueReader {
  const Node& node;
  const Parameter& parameter;
  const std::string& folder;

  double number(const Node& item) const {
    if (parameter.excludes_lowest) {
      item.positive();
    }
    return item.number(parameter.lowest, parameter.highest);
  }

  std::string word(const Node& item) const {
    if (!parameter.choices.empty()) {
      return item.word(parameter.choices);
    }
    // A constant formula may be written without quotes.
    const bool is_number =
        !item.is_text() && !item.is_boolean() && !item.is_list() && !item.is_object();
    return is_number ? number_text(item.number()) : item.text();
  }

  Value operator()(const bool* /*type*/) const { return node.boolean(); }
  Value operator()(const double* /*type*/) const { return number(node); }

  Value operator()(const int* /*type*/) const {
    number(node);
    using Limits = std::numeric_limits<int>;
    return static_cast<int>(node.integer(Limits::min(), Limits::max()));
  }

  Value operator()(const std::string* /*type*/) const {
    if (parameter.is_path) {
      return node.text().empty() ? "" : read_path(node, folder);
    }
    return word(node);
  }

  Value operator()(const Numbers* /*type*/) const {
    Numbers numbers;
    for (const Node& item : node.items()) {
      numbers.push_back(number(item));
    }
    if (parameter.length != 0 && numbers.size() != parameter.length) {
      node.fail("expected " + std::to_string(parameter.length) + " numbers, found " +
                std::to_string(numbers.size()));
    }
    const double total = std::accumulate(numbers.begin(), numbers.end(), 0.0);
    if (parameter.must_sum_to_one && std::abs(total - 1) > 1e-12) {
      node.fail("the weights sum to " + number_text(std::round(total * 1e13) / 1e13) +
                ", not 1; a fraction may be written as \"1/3\"");
    }
    return numbers;
  }

  Value operator()(const Words* /*type*/) const {
    Words words;
    for (const Node& item : node.is_list() ? node.items() : std::vector{node}) {
      words.push_back(word(item));
    }
    return words;
  }

  Value operator()(const Ranges* /*type*/) const {
    Ranges ranges;
    for (const Node& item : node.items()) {
      if (!item.is_list() || item.items().size() != 2) {
        item.fail("expected [lower, upper]");
      }
      ranges.push_back({number(item.items()[0]), number(item.items()[1])});
      if (ranges.back()[0] >= ranges.back()[1]) {
        item.fail("the lower end must be below the upper");
      }
    }
    return ranges;
  }

  Value operator()(const NamedNumbers* /*type*/) const {
    NamedNumbers numbers;
    for (const auto& [name, item] : node.members()) {
      numbers.emplace_back(name, number(item));
    }
    return numbers;
  }

  Value operator()(const NodalArrays* /*type*/) const {
    NodalArrays arrays;
    for (const auto& [name, item] : node.members()) {
      const std::string path = read_path(item, folder);
      arrays.emplace_back(name, item.locate([&] { return read_npy(path); }));
    }
    return arrays;
  }

  Value operator()(const FormulaTerms* /*type*/) const {
    if (const FormulaTerms* held = node.is_text() ? ArraysInMemory::terms(node.text()) : nullptr) {
      return *held;
    }
    FormulaTerms terms;
    for (const auto& [name, item] : node.members()) {
      terms.push_back({.operation = word(item), .name = name});
      if (name.empty() || terms.back().operation.empty()) {
        item.fail("a term needs a name and a formula");
      }
    }
    return terms;
  }

  Value operator()(const PositionList* /*type*/) const {
    PositionList positions;
    for (const Node& item : node.items()) {
      if (!item.is_list()) {
        item.fail("expected a point in brackets of its own, as in [[0, 0]]");
      }
      Numbers& position = positions.emplace_back();
      for (const Node& coordinate : item.items()) {
        position.push_back(number(coordinate));
      }
    }
    return positions;
  }
};

}  // namespace

PluginChoice read_plugin(const Node& node, Kind kind, const Registry& registry,
                         const std::string& folder) {
  const Node name = node.is_object() ? node.at("name") : node;
  const std::string text = name.text();
  PluginChoice choice{&name.locate([&]() -> const Entry& { return registry.get(kind, text); })};

  const DeclaredPlugin declared(*choice.entry);
  if (node.is_object()) {
    Words keys{"name"};
    for (const Parameter& parameter : declared.parameters.all()) {
      keys.push_back(parameter.name);
    }
    node.allow_keys(keys);
  }
  for (const Parameter& parameter : declared.parameters.all()) {
    const std::optional<Node> given = node.is_object() ? node.find(parameter.name) : std::nullopt;
    if (!given && parameter.is_required) {
      node.fail(choice.entry->name + " needs the parameter \"" + parameter.name + "\"");
    }
    choice.parameters.emplace_back(
        parameter.name, given ? std::visit(ValueReader{*given, parameter, folder}, parameter.member)
                              : parameter.get());
  }
  try {
    choice.make_plugin();
  } catch (const ParameterError& error) {
    throw InputError(node.path() + "." + error.key() + ": " + error.what());
  } catch (const std::exception& error) {
    node.fail(error.what());
  }
  return choice;
}

PluginChoice default_choice(const Entry& entry) {
  PluginChoice choice{&entry};
  const DeclaredPlugin declared(entry);
  for (const Parameter& parameter : declared.parameters.all()) {
    choice.parameters.emplace_back(parameter.name, parameter.get());
  }
  return choice;
}

std::string read_path(const Node& node, const std::string& folder) {
  if (ArraysInMemory::find(node.text()) != nullptr) {
    return node.text();
  }
  return std::filesystem::absolute(std::filesystem::path(folder) / node.text());
}

}  // namespace hjlab

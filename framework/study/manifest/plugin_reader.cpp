#include "study/manifest/plugin_reader.hpp"

#include <filesystem>
#include <limits>

#include "hjlab/text.hpp"
#include "study/manifest/npy_file.hpp"

namespace hjlab {
namespace {

/// Reads a value of the type that a parameter is bound to. PluginChoice holds it to its limits.
struct ValueReader {
  const Node& node;
  const Parameter& parameter;
  const std::string& folder;

  static std::string word(const Node& item) {
    // A constant formula may be written without quotes.
    const bool is_number =
        !item.is_text() && !item.is_boolean() && !item.is_list() && !item.is_object();
    return is_number ? number_text(item.number()) : item.text();
  }

  Value operator()(const bool* /*type*/) const { return node.boolean(); }
  Value operator()(const double* /*type*/) const { return node.number(); }

  Value operator()(const int* /*type*/) const {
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
      numbers.push_back(item.number());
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
      ranges.push_back({item.items()[0].number(), item.items()[1].number()});
    }
    return ranges;
  }

  Value operator()(const NamedNumbers* /*type*/) const {
    NamedNumbers numbers;
    for (const auto& [name, item] : node.members()) {
      numbers.emplace_back(name, item.number());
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
        position.push_back(coordinate.number());
      }
    }
    return positions;
  }
};

}  // namespace

PluginChoice read_parameters(const Node& node, Kind kind, const Registry& registry,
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
    if (given) {
      choice.parameters.emplace_back(
          parameter.name, std::visit(ValueReader{*given, parameter, folder}, parameter.member));
    }
  }
  return choice;
}

PluginChoice read_plugin(const Node& node, Kind kind, const Registry& registry,
                         const std::string& folder) {
  const PluginChoice given = read_parameters(node, kind, registry, folder);
  return blaming_parameters(node, [&] {
    given.make_plugin();
    return given.filled_in();
  });
}

std::string read_path(const Node& node, const std::string& folder) {
  if (ArraysInMemory::find(node.text()) != nullptr) {
    return node.text();
  }
  return std::filesystem::absolute(std::filesystem::path(folder) / node.text());
}

}  // namespace hjlab

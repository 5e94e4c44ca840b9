#include "study/manifest/node.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "hjlab/expression.hpp"
#include "hjlab/text.hpp"

namespace hjlab {

void Node::fail(const std::string& cause) const {
  throw InputError(path_.empty() ? cause : path_ + ": " + cause);
}

void Node::wrong_type(const std::string& wanted) const {
  const std::string found = is_object() ? "an object"
                            : is_list() ? "a list"
                                        : json_->dump(-1, ' ', true).substr(0, 60);
  fail("expected " + wanted + ", found " + found);
}

bool Node::is_object() const { return json_->is_object(); }
bool Node::is_list() const { return json_->is_array(); }
bool Node::is_text() const { return json_->is_string(); }
bool Node::is_boolean() const { return json_->is_boolean(); }

std::vector<std::pair<std::string, Node>> Node::members() const {
  if (!is_object()) {
    wrong_type("an object");
  }
  std::vector<std::pair<std::string, Node>> result;
  for (auto member = json_->begin(); member != json_->end(); ++member) {
    const std::string& key = member.key();
    result.emplace_back(key, Node(*member, path_.empty() ? key : path_ + "." + key));
  }
  return result;
}

void Node::allow_keys(const Words& keys) const {
  for (const auto& [key, value] : members()) {
    if (std::ranges::none_of(keys,
                             [&name = key](const auto& known) { return same_name(known, name); })) {
      value.fail("unknown key" + suggestion(key, keys));
    }
  }
}

std::optional<Node> Node::find(const std::string& key) const {
  std::optional<Node> found;
  for (const auto& [name, value] : members()) {
    if (same_name(name, key) && !value.json().is_null()) {
      if (found) {
        value.fail("this key appears twice, also as " + found->path() + "; keep one");
      }
      found = value;
    }
  }
  return found;
}

Node Node::at(const std::string& key) const {
  const std::optional<Node> found = find(key);
  if (!found) {
    fail("the key \"" + key + "\" is required");
  }
  return *found;
}

std::vector<Node> Node::items() const {
  if (!is_list()) {
    wrong_type("a list");
  }
  std::vector<Node> result;
  for (const Json& item : *json_) {
    result.emplace_back(item, path_ + "[" + std::to_string(result.size()) + "]");
  }
  return result;
}

std::vector<Node> Node::one_or_more() const {
  if (is_list() && json_->empty()) {
    fail("the list is empty");
  }
  return is_list() ? items() : std::vector{*this};
}

double Node::number() const {
  if (!json_->is_number() && !is_text()) {
    wrong_type("a number");
  }
  const double value =
      is_text() ? locate([&] { return evaluate_constant(text()); }) : json_->get<double>();
  if (!std::isfinite(value)) {
    fail("its value is not finite");
  }
  return value;
}

double Node::number(double lowest, double highest) const {
  const double value = number();
  locate([&] { require_in_range(value, lowest, highest); });
  return value;
}

double Node::positive() const {
  const double value = number();
  locate([&] { require_positive(value); });
  return value;
}

std::int64_t Node::integer(double lowest, double highest) const {
  const double value = number(lowest, highest);
  if (value != std::floor(value)) {
    fail("expected a whole number, found " + number_text(value));
  }
  return static_cast<std::int64_t>(value);
}

bool Node::boolean() const {
  if (is_text()) {
    return word({"true", "false"}) == "true";
  }
  if (!is_boolean()) {
    wrong_type("true or false");
  }
  return json_->get<bool>();
}

std::string Node::text() const {
  if (!is_text()) {
    wrong_type("a string");
  }
  const auto& value = json_->get_ref<const std::string&>();
  if (value.find('\0') != std::string::npos) {
    fail("the text holds a zero character");
  }
  return value;
}

std::string Node::word(const Words& choices) const {
  const std::string given = text();
  return locate([&] { return chosen_word(given, choices); });
}

}  // namespace hjlab

#include "study/manifest/key.hpp"

#include <fmt/format.h>

#include <cmath>
#include <nlohmann/json.hpp>

namespace hjlab {
namespace {

void read_absent(const Key& key, const Node& parent) {
  if (key.is_required) {
    parent.at(key.name);
  }
  if (key.if_absent) {
    key.if_absent(parent);
  }
}

void put_in_keys(Json& schema, const Keys& keys) {
  if (schema == "#keys") {
    schema = keys_schema(keys);
  } else if (schema.is_structured()) {
    for (Json& part : schema) {
      put_in_keys(part, keys);
    }
  }
}

}  // namespace

Key required(Key key) {
  key.is_required = true;
  return key;
}

void read_keys(const Keys& keys, const Node& object) {
  Words names;
  for (const Key& key : keys) {
    names.push_back(key.name);
  }
  object.allow_keys(names);
  for (const Key& key : keys) {
    if (const std::optional<Node> value = object.find(key.name)) {
      key.type.read(*value);
    } else {
      read_absent(key, object);
    }
  }
}

Json write_keys(const Keys& keys) {
  Json object = Json::object();
  for (const Key& key : keys) {
    if (Json value = key.type.write(); !value.is_null()) {
      object[key.name] = std::move(value);
    }
  }
  return object;
}

Json default_value(const Key& key) {
  const bool has_plain_default = key.fallback.empty() && !key.is_required && key.type.keys.empty();
  return has_plain_default ? key.type.write() : Json();
}

Json keys_schema(const Keys& keys) {
  Json object{{"type", "object"}, {"additionalProperties", false}};
  for (const Key& key : keys) {
    Json schema = parse_json(key.type.schema);
    put_in_keys(schema, key.type.keys);
    schema["description"] = key.help + (key.fallback.empty() ? "" : ". Default: " + key.fallback);
    if (Json value = default_value(key); !value.is_null()) {
      schema["default"] = std::move(value);
    }
    object["properties"][key.name] = std::move(schema);
    if (key.is_required) {
      object["required"].push_back(key.name);
    }
  }
  return object;
}

double NumberRange::read(const Node& node) const {
  return is_positive ? node.positive() : node.number(lowest, highest);
}

std::string NumberRange::schema(const std::string& type) const {
  return fmt::format(R"({{"type": ["{}", "string"]{}{}{}}})", type,
                     is_positive ? R"(, "exclusiveMinimum": 0)" : "",
                     std::isfinite(lowest) ? fmt::format(R"(, "minimum": {})", lowest) : "",
                     std::isfinite(highest) ? fmt::format(R"(, "maximum": {})", highest) : "");
}

KeyType number_type(double& member, NumberRange range) {
  return {range.schema(), [&member, range](const Node& node) { member = range.read(node); },
          [&member, range] {
            const bool is_given = std::isfinite(member) && member >= range.lowest &&
                                  (member > 0 || !range.is_positive);
            return is_given ? Json(member) : Json();
          }};
}

KeyType number_type(std::optional<double>& member, NumberRange range) {
  return {range.schema(), [&member, range](const Node& node) { member = range.read(node); },
          [&member] { return member ? Json(*member) : Json(); }};
}

KeyType integer_type(int& member, NumberRange range) {
  return {range.schema("integer"),
          [&member, range](const Node& node) {
            member = static_cast<int>(node.integer(range.lowest, range.highest));
          },
          [&member] { return Json(member); }};
}

KeyType flag_type(bool& member) {
  return {R"({"enum": [true, false, "true", "false"]})",
          [&member](const Node& node) { member = node.boolean(); },
          [&member] { return Json(member); }};
}

KeyType text_type(std::string& member, bool keeps_empty) {
  return {
      R"({"type": "string"})", [&member](const Node& node) { member = node.text(); },
      [&member, keeps_empty] { return keeps_empty || !member.empty() ? Json(member) : Json(); }};
}

KeyType indexed_word_type(const Words& choices, std::function<void(std::size_t)> set,
                          std::function<std::size_t()> get) {
  return {Json{{"enum", choices}}.dump(),
          [choices, set = std::move(set)](const Node& node) {
            set(std::ranges::find(choices, node.word(choices)) - choices.begin());
          },
          [choices, get = std::move(get)] { return Json(choices.at(get())); }};
}

KeyType word_type(std::string& member, const Words& choices) {
  return indexed_word_type(
      choices, [&member, choices](std::size_t index) { member = choices[index]; },
      [&member, choices] { return std::ranges::find(choices, member) - choices.begin(); });
}

KeyType section_type(const Keys& keys) {
  return {R"("#keys")", [keys](const Node& node) { read_keys(keys, node); },
          [keys] { return write_keys(keys); }, keys};
}

KeyType checked(KeyType type, std::function<void(const Node&)> check) {
  type.read = [read = std::move(type.read), check = std::move(check)](const Node& node) {
    read(node);
    check(node);
  };
  return type;
}

std::string one_or_list_schema(const std::string& item, int least) {
  return fmt::format(
      R"({{"if": {{"type": "array"}}, "then": {{"minItems": {1}, "items": {0}}}, "else": {0}}})",
      item, least);
}

std::string definition_schema(const std::string& name) {
  // Draft 7 ignores whatever stands beside a "$ref", such as a description.
  return R"({"allOf": [{"$ref": "#/definitions/)" + name + R"("}]})";
}

}  // namespace hjlab

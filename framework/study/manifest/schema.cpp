#include "study/manifest/schema.hpp"

#include <nlohmann/json.hpp>

#include "study/manifest/manifest_keys.hpp"

namespace hjlab {
namespace {

Json scheme_schema(const Keys& keys) {
  Json object = keys_schema(keys);
  for (Json& part : object["properties"]) {
    part = or_sweep(part);
  }
  Json bare_name;
  for (const std::string kind : {"reconstructor", "discretisation"}) {
    object["anyOf"].push_back({{"required", Words{kind}}});
    bare_name["anyOf"].push_back({{"$ref", "#/definitions/" + kind}});
  }
  return {{"if", {{"type", "object"}}}, {"then", std::move(object)}, {"else", bare_name}};
}

void add_rows(const Keys& keys, const std::string& prefix, std::vector<Words>& rows) {
  for (const Key& key : keys) {
    const Json value = default_value(key);
    const std::string fallback = value.is_null() ? key.fallback : value.dump();
    rows.push_back({prefix + key.name, key.is_required ? "required" : fallback, key.help});
    add_rows(key.type.keys, prefix + key.name + (key.name == "schemes" ? "[]." : "."), rows);
  }
}

}  // namespace

Json or_sweep(const Json& value) {
  const Json values{{"type", "array"}, {"items", value}, {"minItems", 1}};
  Json schema;
  for (const char* note : {"description", "default"}) {
    if (value.contains(note)) {
      schema[note] = value[note];
    }
  }
  schema["if"] = {{"type", "object"}, {"required", Words{"sweep"}}};
  schema["then"] = {{"additionalProperties", false}, {"properties", {{"sweep", values}}}};
  schema["else"] = value;
  return schema;
}

Json manifest_schema() {
  KeyContext context;
  const Keys keys = manifest_keys(context);
  Json root = parse_json(R"json({
    "$schema": "http://json-schema.org/draft-07/schema#",
    "title": "hjlab manifest, format 1",
    "description": "Any number may be a constant formula in a string, such as \"0.5/pi^2\".",
    "dependencies": {"mesh": {"not": {"anyOf": [{"required": ["grid"]}, {"required": ["initial"]}]}}},
    "if": {"required": ["cases"]}
  })json");
  root.update(keys_schema(keys));
  // A case and the rest make a whole only together, so either may hold a part of a problem.
  Json& problem = root["properties"]["problem"];
  Json whole{{"required", root["required"]}, {"properties", {{"problem", problem}}}};
  problem.erase("allOf");
  root.erase("required");
  root["else"] = std::move(whole);

  Json one_case{{"type", "object"}, {"additionalProperties", false}, {"required", Words{"name"}}};
  for (const Key& key : keys) {
    if (key.name == "schemes") {
      root["definitions"]["scheme"] = scheme_schema(key.type.keys);
    }
    const Json same{{"$ref", "#/properties/" + key.name}};
    if (key.name != "cases") {
      one_case["properties"][key.name] = key.name == "mesh" ? keys_schema(key.type.keys) : same;
    }
  }
  root["definitions"]["case"] = std::move(one_case);
  return root;
}

std::vector<Words> manifest_key_table() {
  KeyContext context;
  std::vector<Words> rows;
  add_rows(manifest_keys(context), "", rows);
  return rows;
}

}  // namespace hjlab

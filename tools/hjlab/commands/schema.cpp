#include <nlohmann/json.hpp>

#include "command.hpp"
#include "manuals/plugin_facts.hpp"
#include "study/manifest/manifest_keys.hpp"
#include "study/manifest/schema.hpp"

namespace hjlab {
namespace {

Json list_of(const Json& item, std::size_t length = 0) {
  Json list{{"type", "array"}, {"items", item}};
  if (length > 0) {
    list["minItems"] = list["maxItems"] = length;
  }
  return list;
}

/// The schema for the type that a parameter is bound to. It follows manifest/plugin_reader.cpp.
struct TypeSchema {
  const Parameter& parameter;
  bool sweeps;

  Json number(const char* type = "number") const {
    Json schema{{"type", Words{type, "string"}}};
    if (parameter.lowest > -infinity) {
      schema[parameter.excludes_lowest ? "exclusiveMinimum" : "minimum"] = parameter.lowest;
    }
    if (parameter.highest < infinity) {
      schema["maximum"] = parameter.highest;
    }
    return schema;
  }

  Json word() const {
    return parameter.choices.empty() ? Json{{"type", "string"}} : Json{{"enum", parameter.choices}};
  }

  Json operator()(const bool* /*type*/) const { return {{"enum", {true, false, "true", "false"}}}; }
  Json operator()(const int* /*type*/) const { return number("integer"); }
  Json operator()(const double* /*type*/) const { return number(); }
  Json operator()(const Numbers* /*type*/) const { return list_of(number(), parameter.length); }
  Json operator()(const Ranges* /*type*/) const { return list_of(list_of(number(), 2)); }

  Json operator()(const std::string* /*type*/) const {
    const bool may_be_number = parameter.choices.empty() && !parameter.is_path;
    return may_be_number ? Json{{"type", Words{"string", "number"}}} : word();
  }

  Json operator()(const Words* /*type*/) const {
    return {{"anyOf", Json::array({word(), list_of(word())})}};
  }

  Json operator()(const PositionList* /*type*/) const { return list_of(list_of(number())); }

  Json operator()(const NodalArrays* /*type*/) const {
    const Json path{{"type", "string"}};
    return {{"type", "object"}, {"additionalProperties", sweeps ? or_sweep(path) : path}};
  }

  Json operator()(const FormulaTerms* /*type*/) const {
    const Json formula{{"type", Words{"string", "number"}}};
    return {{"type", "object"}, {"additionalProperties", sweeps ? or_sweep(formula) : formula}};
  }

  Json operator()(const NamedNumbers* /*type*/) const {
    return {{"type", "object"}, {"additionalProperties", sweeps ? or_sweep(number()) : number()}};
  }
};

/// The object form of one plugin.
Json parameters_schema(const Entry& entry, bool sweeps) {
  const DeclaredPlugin declared(entry);
  Json schema{{"description", entry.summary},
              {"additionalProperties", false},
              {"properties", {{"name", true}}}};
  for (const Parameter& parameter : declared.parameters.all()) {
    Json value = is_boundary_parameter(parameter)
                     ? parse_json(boundary_schema())
                     : std::visit(TypeSchema{parameter, sweeps}, parameter.member);
    value["description"] = parameter.help;
    if (parameter.is_required) {
      schema["required"].push_back(parameter.name);
    } else {
      value["default"] = value_json(parameter.get());
    }
    schema["properties"][parameter.name] = sweeps ? or_sweep(value) : value;
  }
  return schema;
}

/// An empty "enum" is not a valid schema.
Json one_of(const Words& names) { return names.empty() ? Json(false) : Json{{"enum", names}}; }

/// A plugin's name, or an object with its name and parameters.
Json kind_schema(const Registry& registry, Kind kind, bool sweeps) {
  Words names;
  Words names_that_suffice;
  Json object{{"required", Words{"name"}}};
  for_each_sound_plugin(registry, kind, [&](const Entry& entry) {
    const Json parameters = parameters_schema(entry, sweeps);
    const Json is_named{{"required", Words{"name"}},
                        {"properties", {{"name", {{"const", entry.name}}}}}};
    object["allOf"].push_back({{"if", is_named}, {"then", parameters}});
    names.push_back(entry.name);
    if (!parameters.contains("required")) {
      names_that_suffice.push_back(entry.name);
    }
  });
  object["properties"]["name"] = sweeps ? or_sweep(one_of(names)) : one_of(names);
  return {{"if", {{"type", "object"}}}, {"then", object}, {"else", one_of(names_that_suffice)}};
}

int schema(const Invocation& invocation) {
  const Registry registry = invocation.load_plugins();
  Json root = manifest_schema();
  Json& definitions = root["definitions"];
  for (const Kind kind : all_kinds) {
    definitions[kind_name(kind)] = kind_schema(registry, kind, false);
  }
  for (const Kind kind : {Kind::reconstructor, Kind::numerical_hamiltonian, Kind::integrator,
                          Kind::limiter, Kind::driver, Kind::discretisation, Kind::boundary}) {
    definitions["swept-" + kind_name(kind)] = kind_schema(registry, kind, true);
  }
  print(json_text(root));
  return exit_done;
}

}  // namespace

Command schema_command() {
  return {"schema",
          "Print the JSON Schema of a manifest, with every plugin's parameters",
          "",
          {plugin_path_option()},
          schema};
}

}  // namespace hjlab

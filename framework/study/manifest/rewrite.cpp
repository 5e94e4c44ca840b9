#include "study/manifest/rewrite.hpp"

#include <charconv>
#include <nlohmann/json.hpp>

#include "hjlab/text.hpp"
#include "study/manifest/encoding.hpp"

namespace hjlab {
namespace {

/// The names of a formula's parameters and arrays are the user's, and their letter case counts.
bool holds_users_names(const std::string& key) {
  return same_name(key, "parameters") || same_name(key, "arrays");
}

Json& descend(Json& parent, const std::string& key, bool is_users_name = false) {
  if (parent.is_array()) {
    std::size_t index = 0;
    const auto [end, error] = std::from_chars(key.data(), key.data() + key.size(), index);
    if (error != std::errc() || end != key.data() + key.size() || index >= parent.size()) {
      throw InputError("\"" + key + "\" is not an index into a list of " +
                       std::to_string(parent.size()) + "; the first is 0");
    }
    return parent[index];
  }
  if (parent.is_string()) {
    // A plugin given by name gains a parameter.
    parent = Json{{"name", parent}};
  }
  if (!parent.is_object() && !parent.is_null()) {
    throw InputError("there is a plain value where \"" + key + "\" should go");
  }
  for (auto member = parent.begin(); !is_users_name && member != parent.end(); ++member) {
    if (same_name(member.key(), key)) {
      return *member;
    }
  }
  return parent[key];
}

Json override_value(const std::string& text) {
  if (text.find_first_of("[{\"") == 0 || Json::accept(text)) {
    return parse_json(text);
  }
  return text;
}

void apply_override(Json& root, const std::string& given) {
  const std::string assignment = to_utf8(given);
  const std::size_t equals = assignment.find('=');
  if (equals == std::string::npos || equals == 0 || equals > 200) {
    throw InputError("expected KEY.PATH=VALUE");
  }
  Json* target = &root;
  std::string key;
  for (std::size_t at = 0; (at = assignment.find_first_not_of(".[]", at)) < equals;) {
    const std::size_t end = assignment.find_first_of(".[]=", at);
    const bool is_users_name = holds_users_names(key);
    key = assignment.substr(at, end - at);
    target = &descend(*target, key, is_users_name);
    at = end;
  }
  *target = override_value(assignment.substr(equals + 1));
}

/// A scheme given by its name can then take overrides like any other.
void spell_out_schemes(Json& root, const Registry* registry) {
  for (auto member = root.begin(); root.is_object() && member != root.end(); ++member) {
    if (same_name(member.key(), "schemes") && member->is_string()) {
      *member = Json::array({*member});
    }
    if (same_name(member.key(), "schemes") && member->is_array()) {
      for (Json& scheme : *member) {
        if (scheme.is_string()) {
          const bool is_whole = registry != nullptr && names_discretisation(*registry, scheme);
          scheme = Json{{is_whole ? "discretisation" : "reconstructor", scheme}};
        }
      }
    }
  }
}

void erase_key(Json& object, const std::string& key) {
  for (auto member = object.begin(); member != object.end();) {
    member = same_name(member.key(), key) ? object.erase(member) : std::next(member);
  }
}

/// Whether `top` adds to `base`, rather than naming another plugin.
bool adds_to(const Node& base, const Node& top) {
  if (!top.is_object() || !(base.is_object() || base.is_text())) {
    return false;
  }
  const std::optional<Node> name = top.find("name");
  const std::optional<Node> base_name = base.is_text() ? base : base.find("name");
  return !name || (base_name && name->is_text() && base_name->is_text() &&
                   same_name(name->text(), base_name->text()));
}

void merge_members(Json& base, const Node& top) {
  const bool has_own_names = holds_users_names(top.path().substr(top.path().rfind('.') + 1));
  for (const auto& [key, value] : top.members()) {
    if (has_own_names) {
      base[key] = value.json();
      continue;
    }
    top.find(key);  // Refuses a key that is given twice.
    Json& target = descend(base, key);
    // These have several forms, whose keys must not be mixed.
    const bool is_whole = same_name(key, "boundary") || same_name(key, "schemes");
    if (!is_whole && adds_to(Node(target, key), value)) {
      merge_members(target, value);
    } else {
      target = value.json();
    }
  }
}

struct Sweep {
  std::string key;
  Json* target;
  Json values;
};

void find_sweeps(Json& json, const std::string& path, std::vector<Sweep>& sweeps) {
  for (auto member = json.begin(); json.is_object() && member != json.end(); ++member) {
    const Node node(*member, path + "." + member.key());
    if (const auto values = node.is_object() ? node.find("sweep") : std::nullopt) {
      node.allow_keys({"sweep"});
      if (values->items().empty()) {
        values->fail("the list is empty");
      }
      sweeps.push_back({member.key(), &*member, values->json()});
    } else {
      find_sweeps(*member, node.path(), sweeps);
    }
  }
}

std::string label_text(const Json& value) {
  std::string text = value.dump();
  std::erase(text, '"');
  return text;
}

}  // namespace

Json shared_by_cases(const Node& root) {
  Json json = root.json();
  erase_key(json, "cases");
  erase_key(json, "description");
  return json;
}

Json laid_over(const Node& root, const Node& entry) {
  Json json = root.json();
  if (entry.find("mesh")) {
    erase_key(json, "grid");
  }
  if (entry.find("grid")) {
    erase_key(json, "mesh");
  }
  merge_members(json, entry);
  return json;
}

bool names_discretisation(const Registry& registry, const std::string& name) {
  return registry.find(Kind::reconstructor, name) == nullptr &&
         registry.find(Kind::discretisation, name) != nullptr;
}

void apply_overrides(Json& root, const Words& overrides, const Registry* registry) {
  for (const std::string& assignment : overrides) {
    spell_out_schemes(root, registry);
    try {
      apply_override(root, assignment);
    } catch (const InputError& error) {
      throw InputError("--set " + assignment + ": " + error.what());
    }
  }
}

void with_overrides(std::string_view bytes, const Words& overrides,
                    const std::function<void(const Node&)>& use) {
  Json root = parse_json(bytes);
  apply_overrides(root, overrides);
  use(Node(root, ""));
}

void for_each_sweep_value(const Node& scheme, std::size_t limit,
                          const std::function<void(const Node&, const std::string&)>& use) {
  Json variant = scheme.json();
  std::vector<Sweep> sweeps;
  find_sweeps(variant, scheme.path(), sweeps);
  std::size_t combinations = 1;
  for (const Sweep& sweep : sweeps) {
    combinations *= sweep.values.size();
    if (combinations > limit) {
      scheme.fail("its sweeps give more than " + std::to_string(limit) + " schemes");
    }
  }
  for (std::size_t n = 0; n < combinations; ++n) {
    Words settings;
    std::size_t stride = combinations;
    for (const Sweep& sweep : sweeps) {
      stride /= sweep.values.size();
      *sweep.target = sweep.values[n / stride % sweep.values.size()];
      settings.push_back(sweep.key + "=" + label_text(*sweep.target));
    }
    use(Node(variant, scheme.path()), join(settings, ", "));
  }
}

}  // namespace hjlab

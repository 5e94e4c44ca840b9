#include <nlohmann/json.hpp>

#include "hjlab/expression.hpp"
#include "study/manifest/manifest.hpp"

namespace hjlab {

Json value_json(const Value& value) {
  if (const auto* named = std::get_if<NamedNumbers>(&value)) {
    Json object = Json::object();
    for (const auto& [name, number] : *named) {
      object[name] = number;
    }
    return object;
  }
  const auto as_json = []<class T>(const T& held) {
    if constexpr (std::same_as<T, NodalArrays>) {
      Json object = Json::object();
      for (const auto& [name, array] : held) {
        object[name] = array.file.empty() ? "(in memory)" : array.file;
      }
      return object;
    } else if constexpr (std::same_as<T, FormulaTerms>) {
      const std::vector<std::pair<std::string, std::string>> formulas = as_named_formulas(held);
      // Inserting one key at a time would search all the earlier ones.
      return Json(Json::object_t(formulas.begin(), formulas.end()));
    } else {
      return Json(held);
    }
  };
  return std::visit(as_json, value);
}

std::string value_text(const Value& value) { return value_json(value).dump(); }

}  // namespace hjlab

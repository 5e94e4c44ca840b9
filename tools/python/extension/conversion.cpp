#include "conversion.hpp"

#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "hjlab/error.hpp"

namespace hjlab::python {
namespace {

bool is_instance(nb::handle value, const char* module, const char* type) {
  return nb::isinstance(value, nb::module_::import_(module).attr(type));
}

Json number_json(nb::handle value, const std::string& place) {
  const double number = nb::cast<double>(nb::float_(value));
  if (!std::isfinite(number)) {
    throw InputError(place + ": the number must be finite");
  }
  const bool is_whole = PyIndex_Check(value.ptr()) != 0 && std::abs(number) < 0x1p53;
  return is_whole ? Json(static_cast<std::int64_t>(number)) : Json(number);
}

}  // namespace

std::vector<std::size_t> shape_of(const InputArray& array) {
  return {array.shape_ptr(), array.shape_ptr() + array.ndim()};
}

OutputArray to_numpy(std::vector<double> values, const std::vector<std::size_t>& shape) {
  using Values = std::vector<double>;
  auto* kept = new Values(std::move(values));
  const nb::capsule owner(kept, [](void* held) noexcept { delete static_cast<Values*>(held); });
  return {kept->data(), shape.size(), shape.data(), owner};
}

NodalArray borrowed(const InputArray& array) {
  const auto owner = std::make_shared<InputArray>(array);
  return {.shape = shape_of(array), .values = {owner, array.data()}};
}

FormulaTerms to_terms(nb::handle value) {
  FormulaTerms terms;
  for (const nb::handle node : value.attr("nodes")) {
    terms.push_back({nb::cast<std::string>(node[0]), nb::cast<std::vector<int>>(node[1]),
                     nb::cast<double>(node[2]), nb::cast<std::string>(node[3])});
  }
  return terms;
}

Json to_json(nb::handle value, ArraysInMemory& arrays, const std::string& place) {
  constexpr std::size_t longest_place = 1000;
  if (place.size() > longest_place) {
    throw InputError(place.substr(0, 60) + "…: it is nested too deeply, or contains itself");
  }
  if (value.is_none()) {
    return nullptr;
  }
  if (nb::isinstance<nb::str>(value)) {
    return nb::cast<std::string>(value);
  }
  if (nb::isinstance<nb::list>(value) || nb::isinstance<nb::tuple>(value)) {
    Json list = Json::array();
    for (const nb::handle item : value) {
      list.push_back(to_json(item, arrays, place + "[" + std::to_string(list.size()) + "]"));
    }
    return list;
  }
  if (is_instance(value, "collections.abc", "Mapping")) {
    Json object = Json::object();
    for (const nb::handle key : value) {
      const auto name = nb::cast<std::string>(nb::str(key));
      object[name] = to_json(value[key], arrays, place + (place.empty() ? "" : ".") + name);
    }
    return object;
  }
  if (nb::isinstance<nb::bool_>(value) || is_instance(value, "numpy", "bool_")) {
    return static_cast<bool>(nb::bool_(value));
  }
  if (is_instance(value, "numbers", "Real")) {
    return number_json(value, place);
  }
  if (is_instance(value, "os", "PathLike")) {
    return nb::cast<std::string>(value.attr("__fspath__")());
  }
  if (InputArray array; nb::try_cast(value, array, false)) {
    return arrays.add(borrowed(array));
  }
  throw InputError(place + ": expected text, a number, a list or a dict, found " +
                   nb::inst_name(value).c_str());
}

nb::str to_text(const std::string& bytes) {
  return nb::steal<nb::str>(
      PyUnicode_DecodeUTF8(bytes.data(), static_cast<Py_ssize_t>(bytes.size()), "replace"));
}

}  // namespace hjlab::python

// Python's values as the libraries take them, and back. All of it needs the GIL.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include <span>
#include <vector>

#include "hjlab/formula_terms.hpp"
#include "study/manifest/json.hpp"
#include "study/manifest/npy_file.hpp"

namespace hjlab::python {

namespace nb = nanobind;

using InputArray = nb::ndarray<const double, nb::c_contig, nb::device::cpu>;
using OutputArray = nb::ndarray<nb::numpy, double>;

inline std::span<const double> values_of(const InputArray& array) {
  return {array.data(), array.size()};
}
std::vector<std::size_t> shape_of(const InputArray& array);

/// Takes over `values`, with no copy.
OutputArray to_numpy(std::vector<double> values, const std::vector<std::size_t>& shape);

/// The array lives as long as any formula that reads it.
NodalArray borrowed(const InputArray& array);

/// The graph of a hjlab._tracing.TracedTerms.
FormulaTerms to_terms(nb::handle value);

/// Dicts, lists, text and numbers. An array of doubles becomes its name in `arrays`.
Json to_json(nb::handle value, ArraysInMemory& arrays, const std::string& place = "");

/// A path in a message need not be UTF-8.
nb::str to_text(const std::string& bytes);

}  // namespace hjlab::python

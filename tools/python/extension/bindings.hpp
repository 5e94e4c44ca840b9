// The parts of hjlab._core. hjlab/_core.pyi has their signatures.
#pragma once

// Every file must see the same conversions.
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/variant.h>
#include <nanobind/stl/vector.h>

#include "conversion.hpp"
#include "hjlab/registry.hpp"

namespace hjlab::python {

void bind_distance(nb::module_& module);
void bind_run(nb::module_& module);
void bind_study(nb::module_& module);
void bind_verify(nb::module_& module);
void bind_view(nb::module_& module);

/// The plugins that the program would find. Libraries that were skipped become Python warnings.
std::shared_ptr<const Registry> load_plugins(const Words& folders);

}  // namespace hjlab::python

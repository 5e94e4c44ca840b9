// Instances of hjlab.Scheme, as plugins.
#pragma once

#include "bindings.hpp"
#include "watch.hpp"

namespace hjlab::python {

struct HostedSchemes {
  /// It also has a plugin for each instance.
  std::shared_ptr<const Registry> registry;
  /// With those plugins' names in place of the instances.
  nb::object tree;
  /// The instance of each name.
  nb::dict instances;
};

/// `tree` is a manifest or a part of one. `watch` hears of the schemes' exceptions. It may be null,
/// and must otherwise outlive their runs.
HostedSchemes host_schemes(nb::handle tree, const Words& plugin_path, Watch* watch);

}  // namespace hjlab::python

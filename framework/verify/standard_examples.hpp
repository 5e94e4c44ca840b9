// The study of `hjlab compare`: one plugin in the standard examples, beside the usual choices.
#pragma once

#include "study/manifest/manifest.hpp"

namespace hjlab::check {

struct StandardExamples {
  Manifest study;
  /// A sentence for each run that was refused, and so left out. The description has them too.
  Words refusals;
};

/// `subject` is a plugin as a manifest gives it, or a scheme that names a discretisation. Each of
/// `settings` is KEY.PATH=VALUE, for a parameter of the plugin or else for every example. Throws
/// InputError.
StandardExamples comparison(const Registry& registry, const Json& subject, const Words& settings);

}  // namespace hjlab::check

// From what a manifest says to the recipes of its runs.
#pragma once

#include "study/manifest/manifest.hpp"

namespace hjlab {

/// Appends the modifiers that it stands for.
void add_modifiers(const Reachability& reachability, kernel::Recipe& recipe);

/// What all its runs share: the problem, the boundaries, the modifiers, the times, and the mesh
/// before it is refined. Throws InputError.
kernel::Recipe shared_recipe(const Manifest& manifest);

/// That, with a scheme at one level.
kernel::Recipe recipe_at(kernel::Recipe shared, const Manifest& manifest,
                         const SchemeChoice& scheme, std::size_t level);

/// That of the manifest's reference run. Throws InputError if it would solve another problem.
kernel::Recipe reference_recipe(kernel::Recipe shared, const Manifest& manifest);

}  // namespace hjlab

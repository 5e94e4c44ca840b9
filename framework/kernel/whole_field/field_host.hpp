// The kernel's side of a FieldScheme.
#pragma once

#include "hjlab/recipe.hpp"

namespace hjlab::whole_field {

/// Lets a FieldScheme serve in a run of this recipe, whose defaults are filled in. It does nothing
/// to any other discretisation.
Discretisation& hosted(Discretisation& discretisation, const kernel::Recipe& recipe);

}  // namespace hjlab::whole_field

// Work on a batch of points that is the same on grids and triangles.
#pragma once

#include "hjlab/finite.hpp"
#include "hjlab/method.hpp"

namespace hjlab {

/// Raises `speeds` to max |∂H/∂p| over the batch and the box, along each axis.
void include_speeds(const ProblemBatch& batch, const FieldBox& box, PerAxis<double>& speeds);
/// Raises the first of `largest` to the problem's diffusivity over the batch and the box.
void include_diffusivity(const ProblemBatch& batch, const FieldBox& box, PerAxis<double>& largest);
/// Either of those two.
using IncludeLimits = decltype(&include_speeds);

std::vector<const Modifier*> modifiers_with(bool ModifierTraits::*trait, const Method& method);

/// Lets each modifier change the h of φ_t = −h, and the same for each evolved derivative.
void modify_rates(const std::vector<const Modifier*>& modifiers, const ProblemBatch& batch,
                  Field& h, std::span<Field> derivative_rates);

}  // namespace hjlab

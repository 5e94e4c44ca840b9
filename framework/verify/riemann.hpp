// Whether a scheme reaches the viscosity solution of riemann-1d, whose H is not convex.
#pragma once

#include "verify/examination.hpp"

namespace hjlab::check {

/// With global and local Lax–Friedrichs. Where it misses, a cure is tried too.
Finding reconstructor_on_riemann_problem(const Registry& registry,
                                         const PluginChoice& reconstructor);
/// With first-order differences.
Finding hamiltonian_on_riemann_problem(const Registry& registry, const PluginChoice& hamiltonian);

}  // namespace hjlab::check

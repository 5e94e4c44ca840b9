#pragma once

#include "steady_problem.hpp"

namespace hjlab::sweeping {

/// φ by fast marching, with no rim.
Numbers marched(const SteadyProblem& problem, const Numbers& slowness, int order);

/// It shares a library with fast sweeping, whose view of a steady problem it takes.
void add_fast_marching(Catalog& catalog);

}  // namespace hjlab::sweeping

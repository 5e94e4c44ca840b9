// Laws that exact solutions keep. They need no other run, and see what all grids get wrong alike.
#pragma once

#include "evidence.hpp"

namespace hjlab::trust {

void check_laws(const Evidence& evidence, kernel::Findings& findings);

}  // namespace hjlab::trust

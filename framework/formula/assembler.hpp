// AVX instructions for the lines of a MachineCode, through Xbyak. Where that cannot be had, no
// operation can be assembled.
#pragma once

#include "machine_code.hpp"

namespace hjlab::formula {

using AssembledLoop = void (*)(const double* const* arrays, std::size_t count);

bool can_assemble(Operation operation);
/// The address of an AssembledLoop. Its memory is never writable and executable at once.
std::shared_ptr<const void> assemble(const std::vector<MachineCode::Line>& lines);

}  // namespace hjlab::formula

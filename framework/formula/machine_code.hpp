// MachineCode: a run of simple operations as one vector loop, with their results in registers.
// Each is the instruction that its own loop would use, so no bit of a result changes.
#pragma once

#include <memory>
#include <mutex>
#include <span>

#include "hjlab/formula_graph.hpp"

namespace hjlab::formula {

class MachineCode {
 public:
  /// A longer run would gain nothing, and would keep more arrays than the cache holds.
  static constexpr std::size_t max_inputs = 24, max_operations = 96;

  /// An operand.
  struct Place {
    enum class Kind { array, uniform, constant, result };
    Kind kind = Kind::array;
    /// Among the inputs, or among the operations.
    int index = 0;
    double constant = 0;
  };

  struct Line {
    Operation operation;
    std::array<Place, 3> operands = {};
    /// The array that receives the result, or −1.
    int array = -1;
  };

  /// False for every term in a build without AVX or Xbyak, or if the system forbids new code.
  static bool can_compute(Term term);

  /// `operations` read constants, `inputs` and one another, and `outputs` are among them.
  MachineCode(std::span<const Term> operations, std::span<const Term> inputs,
              std::span<const Term> outputs);

  /// `arrays` are the inputs and then the outputs. An input whose term is uniform holds one vector.
  void run(const double* const* arrays, std::size_t count) const;

 private:
  std::vector<Line> lines_;
  // Most of a problem's formulas are never run, so the code is made at the first call.
  mutable std::once_flag is_made_;
  mutable std::shared_ptr<const void> code_;
};

}  // namespace hjlab::formula

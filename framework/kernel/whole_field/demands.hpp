// Demands: what the user asked of a run, so that no scheme can ignore it without a word.
#pragma once

#include "hjlab/field_scheme.hpp"
#include "hjlab/recipe.hpp"

namespace hjlab::whole_field {

class Demands {
 public:
  /// A plugin is asked for if it, or one of its parameters, is not the default.
  explicit Demands(const kernel::Recipe& recipe);

  /// Throws InputError if the run needs one of the parts that its scheme leaves out.
  void require_met(const Method& method, const Grid& grid, const RunParts& left_out) const;

 private:
  bool reconstructor_, limiter_, hamiltonian_, integrator_;
};

}  // namespace hjlab::whole_field

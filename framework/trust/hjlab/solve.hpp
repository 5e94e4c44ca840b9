// Solves on the caller's array. Link with hjlab::kernel.
//
//     hjlab::solve(problem, phi, {101, 101}, {.boundary = {{"outflow"}}});
//
// It writes no file and sets no signal handler. For more than this, see run.hpp.
#pragma once

#include <functional>
#include <span>

#include "hjlab/grid.hpp"
#include "hjlab/named.hpp"
#include "hjlab/safeguards.hpp"

namespace hjlab {

/// A plugin with no name takes the default that a manifest has.
struct SolveOptions {
  Named reconstructor = {default_choice::on_grid.reconstructor};
  Named hamiltonian = {default_choice::on_grid.hamiltonian};
  Named integrator = {default_choice::integrator};
  Named limiter = {};
  Named driver = {};
  /// None for the problem's; one for all faces; one for each axis; or a lower and an upper for
  /// each.
  std::vector<Named> boundary = {};
  std::vector<Named> modifiers = {};
  Centering centering = Centering::node;
  /// While this is the default, a discretisation keeps its own.
  double cfl = default_choice::cfl;
  double step_power = 1;
  /// A fixed step, or 0.
  double step = 0;
  double max_step = infinity;
  /// Folders that are searched for plugins before the usual ones.
  Words plugin_path = {};
  /// Is called after each step, with the time and φ. The run stops if it returns false.
  std::function<bool(double, std::span<const double>)> watch = {};
  Named discretisation = {};
  trust::Options safeguards = {};
};

struct SolveResult {
  double time = 0;
  std::int64_t steps = 0;
  bool is_steady = false;
  /// Reasons to doubt the result.
  Words warnings = {};
  /// What else a reader should know, and numbers that describe the run.
  Words notes = {};
  NamedNumbers figures = {};
};

/// Takes `phi`, which has this shape in C order, from the problem's start to its end. Throws
/// InputError for what cannot be solved, and std::runtime_error if the run fails; `phi` is then
/// unchanged.
SolveResult solve(const Problem& problem, std::span<double> phi,
                  const std::vector<std::size_t>& shape, const SolveOptions& options = {});
/// The same for a problem that is a plugin, such as "formula".
SolveResult solve(const Named& problem, std::span<double> phi,
                  const std::vector<std::size_t>& shape, const SolveOptions& options = {});

}  // namespace hjlab

#include "whole_field/demands.hpp"

namespace hjlab::whole_field {
namespace {

bool changes_phi(const Modifier& modifier, const Method& method, const Grid& grid) {
  const ModifierTraits traits = modifier.traits();
  const bool only_keeps = !traits.kept_fields.empty() && !traits.changes_solution;
  return traits.changes_rate || traits.rewrites || (traits.constrains && !only_keeps) ||
         !modifier.pinned_points(method.problem, grid.layout()).empty();
}

}  // namespace

Demands::Demands(const kernel::Recipe& recipe) {
  kernel::Recipe plain = recipe;
  plain.scheme = {};
  const kernel::Scheme usual = kernel::with_defaults(plain).scheme;
  const auto is_chosen = [&](PluginChoice kernel::Scheme::*part) {
    const PluginChoice& choice = recipe.scheme.*part;
    return choice.entry != (usual.*part).entry ||
           choice.filled_in().parameters != (usual.*part).parameters;
  };
  reconstructor_ = is_chosen(&kernel::Scheme::reconstructor);
  limiter_ = is_chosen(&kernel::Scheme::limiter);
  hamiltonian_ = is_chosen(&kernel::Scheme::hamiltonian);
  integrator_ = is_chosen(&kernel::Scheme::integrator);
}

void Demands::require_met(const Method& method, const Grid& grid, const RunParts& left_out) const {
  const std::string& name = method.discretisation->plugin_name();
  const auto refuse_if = [&](bool is_ignored, const std::string& kind, const Plugin* plugin) {
    if (is_ignored && plugin != nullptr) {
      throw InputError(name + " uses no " + kind + ", so " + plugin->plugin_name() +
                       " would have no effect; leave it out");
    }
  };
  refuse_if(left_out.reconstructor && reconstructor_, "reconstructor", &method.reconstructor);
  refuse_if(left_out.reconstructor && limiter_, "limiter of one-sided gradients", method.limiter);
  refuse_if(left_out.hamiltonian && hamiltonian_, "numerical Hamiltonian", &method.hamiltonian);
  refuse_if(left_out.integrator && integrator_, "integrator", &method.integrator);
  if (left_out.second_order && method.setup.diffusivity > 0) {
    throw InputError(name + " leaves out the problem's second-order term; choose a scheme that " +
                     "gives the rate of φ to an integrator, or one that treats the term itself");
  }
  for (const Modifier* modifier : method.modifiers) {
    if (left_out.modifiers && changes_phi(*modifier, method, grid)) {
      throw InputError("the modifier " + modifier->plugin_name() +
                       " acts on φ at the grid's points, and cannot reach the unknowns of " + name);
    }
  }
}

}  // namespace hjlab::whole_field

// A discretisation is checked by runs alone, so that any kind of scheme can be.
#pragma once

#include "verify/trial.hpp"

namespace hjlab::check {

/// The examined discretisation, with the plugins and the cfl that go with it.
class WholeScheme {
 public:
  explicit WholeScheme(const Examination& examination);

  /// That trial, with this scheme.
  Trial in(Trial trial) const;
  Trial on(const std::string& problem) const;
  /// On a periodic box from the origin to `sides`. `exact` may be empty.
  Trial on_formula(const std::string& hamiltonian, const std::string& initial,
                   const std::string& exact, double end, const Numbers& sides = {1}) const;

  double cfl() const { return scheme_.cfl.value_or(default_choice::cfl); }
  int order() const { return order_; }
  /// Its own order or the integrator's, whichever is lower: what steps in proportion to h allow.
  int joint_order() const { return std::min(order_, integrator_order_); }
  /// "5 declared", and by whom if not by the scheme.
  std::string declaration() const;
  const Registry& registry() const { return registry_; }

 private:
  const Registry& registry_;
  kernel::Scheme scheme_;
  int order_;
  int integrator_order_;
  bool declares_order_;
};

// discretisation_orders.cpp
Finding order_in_space(const WholeScheme& scheme);
Finding order_in_time(const WholeScheme& scheme);
Finding order_in_plane(const WholeScheme& scheme);
Finding order_with_general_h(const WholeScheme& scheme);
Finding order_with_inflow(const WholeScheme& scheme);

}  // namespace hjlab::check

// FieldScheme: the base of a discretisation that is written on whole arrays, as one that needs
// whole lines, Δt, unknowns of its own or values between nodes is. It overrides rate(), step() or
// both:
//
//     Array rate(const Array& phi, const On& on) const override {
//       return -on.flux(on.one_sided(phi));
//     }
//
// The kernel calls its members on the thread that makes or steps the run, and one at a time. They
// keep nothing between calls, since steps are retried and resumed: what must last belongs in u.
#pragma once

#include "hjlab/on.hpp"

namespace hjlab {

/// Parts of a run.
struct RunParts {
  /// With the limiter.
  bool reconstructor = false;
  bool hamiltonian = false;
  bool integrator = false;
  /// The problem's G.
  bool second_order = false;
  /// Modifiers that change or pin φ, which cannot reach a scheme's own unknowns.
  bool modifiers = false;
};

struct FieldTraits {
  /// What it never uses. A run that asks for one of these is refused before it starts. Without this
  /// declaration, it is refused when the first step shows it.
  RunParts leaves_out = {};
  /// It treats G itself, and stably for any step, so G neither joins its rate nor limits Δt.
  bool is_implicit = false;
  /// For the estimate of memory: the unknowns at each point of the grid, and how many arrays of
  /// that size it holds at once.
  double unknowns = 1;
  double arrays = 16;
};

class FieldScheme : public Discretisation {
 public:
  virtual FieldTraits field_traits(int /*dimension*/) const { return {}; }
  /// Throws InputError, with the reason, for a run that it would get wrong.
  virtual void require(const Method& /*method*/, const Grid& /*grid*/) const {}

  /// The unknowns u, on any box. By default they are φ on the grid.
  virtual Array start(const On& on) const { return on.initial(); }
  /// φ on the grid. Unless it is `u` itself, the unknowns count as the scheme's own.
  virtual Array values(const Array& u, const On& /*on*/) const { return u; }
  /// du/dt. If u is φ, the kernel adds G, unless this called on.second_order().
  virtual Array rate(const Array& u, const On& on) const;
  /// u at the time on.t() + dt.
  virtual Array step(const Array& u, double dt, const On& on) const { return on.integrate(u, dt); }
  /// max |∂H/∂p| along each axis, which sets Δt.
  virtual PerAxis<double> max_speed(const Array& /*u*/, const On& on) const {
    return on.max_speed(on.range());
  }

  /// For the kernel, which answers the three members below through `host`.
  void attach(std::unique_ptr<const Discretisation> host) { host_ = std::move(host); }
  Footprint footprint(const Method& method, const Domain& domain) const final;
  void accept(const Method& method, const Domain& domain) const final;
  std::unique_ptr<Semidiscretisation> discretise(const Method& method,
                                                 const Domain& domain) const final;
  /// For the kernel: Array::recycle_memory() in the plugin's own copy of the SDK.
  virtual std::shared_ptr<void> recycle_memory() const { return Array::recycle_memory(); }

 private:
  const Discretisation& host() const;

  std::unique_ptr<const Discretisation> host_;
};

}  // namespace hjlab

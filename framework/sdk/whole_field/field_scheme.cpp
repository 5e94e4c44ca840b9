#include "hjlab/field_scheme.hpp"

namespace hjlab {

Array FieldScheme::rate(const Array& /*u*/, const On& /*on*/) const {
  throw std::logic_error("the integrator needs its rate; define rate(), or a step() of its own");
}

const Discretisation& FieldScheme::host() const {
  if (!host_) {
    throw std::logic_error(plugin_name() + " works only as the discretisation of a run");
  }
  return *host_;
}

Footprint FieldScheme::footprint(const Method& method, const Domain& domain) const {
  return host().footprint(method, domain);
}

void FieldScheme::accept(const Method& method, const Domain& domain) const {
  host().accept(method, domain);
}

std::unique_ptr<Semidiscretisation> FieldScheme::discretise(const Method& method,
                                                            const Domain& domain) const {
  return host().discretise(method, domain);
}

}  // namespace hjlab

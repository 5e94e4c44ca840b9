#include "whole_field/field_host.hpp"

#include "grid/method_of_lines.hpp"
#include "whole_field/field_system.hpp"

namespace hjlab::whole_field {
namespace {

class FieldHost final : public Discretisation {
 public:
  FieldHost(const FieldScheme& scheme, const kernel::Recipe& recipe)
      : scheme_(scheme), demands_(recipe) {}

  DiscretisationTraits traits() const override { return scheme_.traits(); }

  Footprint footprint(const Method& method, const Domain& domain) const override {
    const FieldTraits own = scheme_.field_traits(method.setup.dimension());
    Footprint footprint = MethodOfLines().footprint(method, domain);
    const double unknown_bytes = footprint.points * own.unknowns * sizeof(double);
    footprint.state_bytes += own.unknowns > 1 ? unknown_bytes : 0;
    footprint.other_bytes += own.arrays * unknown_bytes;
    return footprint;
  }

  void accept(const Method& method, const Domain& domain) const override {
    const std::string& name = scheme_.plugin_name();
    if (method.driver->needs_whole_field()) {
      throw InputError("the driver " + method.driver->plugin_name() +
                       " changes φ by itself, and would never call " + name);
    }
    if (components_of(domain.grid(method.setup), method) > 1) {
      throw InputError(method.reconstructor.plugin_name() + " evolves ∇φ too, which " + name +
                       " does not carry; choose a reconstructor of φ alone");
    }
    demands_.require_met(method, domain.grid(method.setup),
                         scheme_.field_traits(method.setup.dimension()).leaves_out);
    MethodOfLines().accept(method, domain);
    scheme_.blame([&] { scheme_.require(method, domain.grid(method.setup)); });
  }

  std::unique_ptr<Semidiscretisation> discretise(const Method& method,
                                                 const Domain& domain) const override {
    return std::make_unique<FieldSystem>(scheme_, method, domain, demands_);
  }

 private:
  const FieldScheme& scheme_;
  Demands demands_;
};

}  // namespace

Discretisation& hosted(Discretisation& discretisation, const kernel::Recipe& recipe) {
  if (auto* scheme = dynamic_cast<FieldScheme*>(&discretisation)) {
    scheme->attach(std::make_unique<FieldHost>(*scheme, recipe));
  }
  return discretisation;
}

}  // namespace hjlab::whole_field

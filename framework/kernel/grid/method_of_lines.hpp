// MethodOfLines: the default discretisation on grids. It is the one that can span several ranks.
#pragma once

#include "hjlab/communicator.hpp"
#include "hjlab/discretisation.hpp"

namespace hjlab {

class MethodOfLines final : public Discretisation {
 public:
  DiscretisationTraits traits() const override { return {}; }
  Footprint footprint(const Method& method, const Domain& domain) const override {
    return footprint_on(1, method, domain);
  }
  void accept(const Method& method, const Domain& domain) const override;
  std::unique_ptr<Semidiscretisation> discretise(const Method& method,
                                                 const Domain& domain) const override {
    return discretise_on(Communicator::alone(), method, domain);
  }
  std::vector<Published> published(const Method& method) const override;

  static bool can_split(int ranks, const Method& method, const Domain& domain);
  /// Summed over the ranks.
  static Footprint footprint_on(int ranks, const Method& method, const Domain& domain);
  static std::unique_ptr<Semidiscretisation> discretise_on(const Communicator& ranks,
                                                           const Method& method,
                                                           const Domain& domain);
};

}  // namespace hjlab

// A discretisation is checked by runs.
#include <fmt/format.h>

#include "verify/trial.hpp"

namespace hjlab::check {
namespace {

Finding smooth_order(const Examination& examination) {
  const Trial usual = Trial::of(examination.registry, Named{"burgers-1d"}).with(examination.plugin);
  const int declared = kernel::Preparation(usual.recipe).order();
  const Trial trial = usual.for_order(declared);
  const Outcome coarse = trial.run(80), fine = trial.run(160);
  const double measured = order_between(coarse, fine);
  return {measured > declared - 0.7 ? Status::pass : Status::fail,
          fmt::format("order {:.1f} on burgers-1d, {} declared (L1 error {:.1e} at N = 160)",
                      measured, declared, fine.l1),
          {{"error", fine.l1}, {"order", measured}, {"expected", declared}}};
}

}  // namespace

void examine_discretisation(Examination& examination) {
  if (examination.plugin.make<Discretisation>()->traits().geometry == Geometry::triangles) {
    return examine_on_mesh(examination);
  }
  examination.run("smooth run", [&] { return smooth_order(examination); });
}

}  // namespace hjlab::check

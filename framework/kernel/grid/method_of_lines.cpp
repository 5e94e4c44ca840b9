#include "grid/method_of_lines.hpp"

#include "grid/grid_discretisation.hpp"
#include "hjlab/text.hpp"

namespace hjlab {
namespace {

void require_on_grid(const Grid& grid, const FixedPoint& fixed) {
  for (int axis = 0; axis < grid.dimension(); ++axis) {
    const std::ptrdiff_t index = grid.nearest(axis, fixed.x[axis]);
    const double miss = abs(grid.coordinate(axis, index) - fixed.x[axis]);
    if (index < 0 || index >= grid.box().extent[axis] || miss > 1e-6 * grid.spacing()[axis]) {
      throw InputError("the problem fixes φ at " +
                       tuple_text(std::span(fixed.x).first(grid.dimension())) +
                       ", which is not a grid point; choose a resolution and centering that "
                       "put a point there");
    }
  }
}

GridValues given_initial_values(const Domain& domain, const Grid& grid) {
  return domain.initial ? domain.initial(grid) : nullptr;
}

}  // namespace

void MethodOfLines::accept(const Method& method, const Domain& domain) const {
  const Grid grid = domain.grid(method.setup);
  const int halo = halo_of(method);
  for (int axis = 0; axis < grid.dimension(); ++axis) {
    if (!grid.is_periodic(axis) && grid.box().extent[axis] <= halo) {
      throw InputError("axis " + std::to_string(axis + 1) + " has a boundary, so " +
                       method.reconstructor.plugin_name() + " needs at least " +
                       std::to_string(halo + 1) + " points along it");
    }
  }
  for (const FixedPoint& fixed : method.pinned_points(grid.layout())) {
    require_on_grid(grid, fixed);
  }
  const GridValues given = given_initial_values(domain, grid);
  if (method.setup.initial_needs_grid) {
    method.problem.accept_initial(given ? gathered(grid.box(), given) : Numbers());
  }
}

std::vector<Published> MethodOfLines::published(const Method& method) const {
  const std::vector<PublishedField> fields = published_fields(method);
  return {fields.begin(), fields.end()};
}

bool MethodOfLines::can_split(int ranks, const Method& method, const Domain& domain) {
  return arrange_ranks(domain.grid(method.setup), halo_of(method), ranks).has_value();
}

Footprint MethodOfLines::footprint_on(int ranks, const Method& method, const Domain& domain) {
  const Grid grid = domain.grid(method.setup);
  const int halo = halo_of(method);
  const auto arrangement = arrange_ranks(grid, halo, ranks);
  double points = 1;
  double stored = 1;
  for (int axis = 0; axis < grid.dimension(); ++axis) {
    const auto extent = static_cast<double>(grid.box().extent[axis]);
    const int parts = arrangement ? (*arrangement)[axis] : 1;
    points *= extent;
    stored *= extent + (parts > 1 ? 2 * halo * parts : 0);
  }
  constexpr double tile_lists_per_point = 0.1;
  return {points, stored * components_of(grid, method) * sizeof(double),
          points * tile_lists_per_point +
              stored * StoredTermArrays::bytes_per_point(method.traits, grid.dimension())};
}

std::unique_ptr<Semidiscretisation> MethodOfLines::discretise_on(const Communicator& ranks,
                                                                 const Method& method,
                                                                 const Domain& domain) {
  const Grid grid = domain.grid(method.setup);
  GridValues initial;
  ranks.together([&] { initial = given_initial_values(domain, grid); });
  return std::make_unique<GridDiscretisation>(grid, method, ranks, std::move(initial));
}

}  // namespace hjlab

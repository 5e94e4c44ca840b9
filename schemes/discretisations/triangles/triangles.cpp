// The method of lines on triangles, with the unknowns and the stencils of Zhu and Qiu (2013).
#include "edges.hpp"
#include "triangle_discretisation.hpp"

namespace hjlab::triangles {
namespace {

/// A mesh that is split this often is fine enough for any stencil.
constexpr int ample_refinements = 3;
/// The Mesh and the Layout.
constexpr double mesh_bytes_per_cell = 100;

Mesh coarsest_mesh(const Method& method, const Domain& domain) {
  Mesh mesh(*domain.mesh);
  pair_periodic_edges(mesh, method.setup.axes);
  return mesh;
}

Mesh refined(Mesh mesh, int refinements) {
  for (int split = 0; split < refinements; ++split) {
    mesh.refine();
  }
  return mesh;
}

void require_fit(const Method& method, const Domain& domain) {
  if (static_cast<double>(domain.resolution().front()) > max_cells) {
    throw InputError("a mesh can have at most 7e7 triangles");
  }
  const Mesh coarsest = coarsest_mesh(method, domain);
  for (const FixedPoint& fixed : method.pinned_points(coarsest.layout())) {
    cell_holding(coarsest, fixed);
  }
  wall_conditions(coarsest, method, domain.groups_cover_all);
  if (domain.refinements < ample_refinements) {
    const Mesh mesh = refined(coarsest, domain.refinements);
    const Patches patches(mesh);
    for (Id cell = 0; cell < mesh.size(); ++cell) {
      patches.around(cell);
    }
  }
}

struct Triangles : Discretisation {
  DiscretisationTraits traits() const override { return {.geometry = Geometry::triangles}; }

  Footprint footprint(const Method& method, const Domain& domain) const override {
    const auto cells = static_cast<double>(domain.resolution().front());
    return {cells, cells * 3 * sizeof(double),
            cells * (Sweep::bytes_per_cell(method) + mesh_bytes_per_cell)};
  }

  void accept(const Method& method, const Domain& domain) const override {
    try {
      require_fit(method, domain);
    } catch (const std::runtime_error& error) {
      throw InputError(domain.mesh_origin + ": " + error.what());
    }
  }

  std::unique_ptr<Semidiscretisation> discretise(const Method& method,
                                                 const Domain& domain) const override {
    return std::make_unique<TriangleDiscretisation>(
        refined(coarsest_mesh(method, domain), domain.refinements), method);
  }
};

}  // namespace
}  // namespace hjlab::triangles

HJLAB_PLUGIN(catalog) {
  catalog.add<hjlab::triangles::Triangles>(
      "triangles", "The method of lines on a mesh: φ at barycentres, and cell means of ∇φ");
}

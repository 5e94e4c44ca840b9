#include "grid/published.hpp"

namespace hjlab {

std::vector<PublishedField> published_fields(const Method& method) {
  std::vector<PublishedField> all;
  const int dimension = method.setup.dimension();
  int which = 0;
  for (const Published& its :
       static_cast<const GridReconstructor&>(method.reconstructor).published()) {
    for (int axis = 0; axis < (its.is_count ? 1 : dimension); ++axis) {
      const std::string suffix = its.is_count ? "" : axis_name(axis, dimension).insert(0, 1, '_');
      all.push_back({{its.name + suffix, its.is_count}, true, which, axis});
    }
    ++which;
  }
  which = 0;
  for (const Published& its : static_cast<const GridHamiltonian&>(method.hamiltonian).published()) {
    all.push_back({its, false, which++});
  }
  return all;
}

}  // namespace hjlab

// Distances, extensions, travel times and rays, on arrays.
#include "bindings.hpp"
#include "hjlab/travel_time.hpp"
#include "watch.hpp"

namespace hjlab::python {
namespace {

using Periodic = std::vector<bool>;
using Threads = std::optional<int>;

/// What `compute(lattice)` gives, on the grid of `array`.
OutputArray on_lattice(const InputArray& array, const Numbers& spacing, const Periodic& periodic,
                       Threads threads, nb::handle progress, const auto& compute) {
  const level_set::Lattice lattice{shape_of(array), spacing, periodic};
  std::vector<double> result;
  Watch(threads).run(progress, [&] { result = compute(lattice); });
  return to_numpy(std::move(result), lattice.shape);
}

/// The coordinates are on the last axis.
std::vector<Position> positions_of(const InputArray& points, std::size_t dimension) {
  std::vector<Position> positions(points.size() / dimension);
  for (std::size_t n = 0; n < positions.size(); ++n) {
    std::copy_n(points.data() + n * dimension, dimension, positions[n].begin());
  }
  return positions;
}

OutputArray distance_of(const InputArray& phi, const Numbers& spacing, const Periodic& periodic,
                        Threads threads) {
  return on_lattice(phi, spacing, periodic, threads, nb::none(), [&](const auto& lattice) {
    return level_set::signed_distance(lattice, values_of(phi));
  });
}

OutputArray extension_of(const InputArray& values, const InputArray& phi, const Numbers& spacing,
                         const Periodic& periodic, Threads threads) {
  return on_lattice(phi, spacing, periodic, threads, nb::none(), [&](const auto& lattice) {
    return level_set::extend(lattice, values_of(phi), values_of(values));
  });
}

OutputArray times_of(const InputArray& speed, const Numbers& spacing, const Periodic& periodic,
                     const InputArray& sources, const InputArray& front, int order, Threads threads,
                     const std::optional<nb::callable>& progress) {
  const level_set::Start start{positions_of(sources, speed.ndim()), values_of(front)};
  return on_lattice(speed, spacing, periodic, threads, progress ? nb::handle(*progress) : Py_None,
                    [&](const auto& lattice) {
                      return level_set::travel_time(lattice, values_of(speed), start, order);
                    });
}

OutputArray ray_of(const InputArray& times, const Numbers& spacing, const Periodic& periodic,
                   const InputArray& start) {
  const level_set::Lattice lattice{shape_of(times), spacing, periodic};
  const std::size_t dimension = times.ndim();
  std::vector<double> coordinates;
  Watch(1).run(nb::none(), [&] {
    for (const Position& x :
         level_set::ray(lattice, values_of(times), positions_of(start, dimension).at(0))) {
      std::copy_n(x.begin(), dimension, std::back_inserter(coordinates));
    }
  });
  const std::size_t count = coordinates.size() / dimension;
  return to_numpy(std::move(coordinates), {count, dimension});
}

}  // namespace

void bind_distance(nb::module_& module) {
  const nb::arg given, or_none = nb::arg().none();
  module.def("signed_distance", distance_of, given, given, given, or_none);
  module.def("extend", extension_of, given, given, given, given, or_none);
  module.def("travel_time", times_of, given, given, given, given, given, given, or_none, or_none);
  module.def("ray", ray_of);
}

}  // namespace hjlab::python

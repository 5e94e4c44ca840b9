#include "study/errors/reference_solution.hpp"

#include <algorithm>

#include "hjlab/finite.hpp"
#include "hjlab/run.hpp"
#include "hjlab/text.hpp"
#include "hjlab/workers.hpp"

namespace hjlab {
namespace {

Words with_errors(Words names, int dimension, const std::string& kind) {
  if (!kind.empty()) {
    names.insert(names.begin() + 1 + dimension, {kind, "error"});
  }
  return names;
}

}  // namespace

std::vector<double> exact_values(const Problem& problem, std::span<const Position> places,
                                 double t) {
  // Small batches, because an exact solution can be dear and the places few.
  constexpr std::size_t batch = 32;
  using Values = std::array<double, batch + padding>;
  const int dimension = problem.setup().dimension();
  std::vector<double> result(places.size());
  parallel_for((places.size() + batch - 1) / batch, [&](std::size_t n, int) {
    const std::size_t first = n * batch;
    Points points{.dimension = dimension, .count = std::min(batch, places.size() - first), .t = t};
    PerAxis<Values> x{};
    for (int axis = 0; axis < dimension; ++axis) {
      for (std::size_t i = 0; i < points.count; ++i) {
        x[axis][i] = places[first + i][axis];
      }
      points.x[axis] = x[axis].data();
    }
    Values values{};
    problem.blame([&] {
      problem.evaluate_exact(points, values.data());
      require_finite("the exact solution", points, values.data());
    });
    std::copy_n(values.begin(), points.count, &result[first]);
  });
  return result;
}

Words field_names(const Plan& part) {
  const std::string kind = ReferenceSolution(part).kind(part.manifest().end, true);
  Words names;
  for (const Case& run : part.cases()) {
    for (const std::string& name :
         with_errors(run.preparation->fields(), part.any_method().setup.dimension(), kind)) {
      if (!contains(names, name)) {
        names.push_back(name);
      }
    }
  }
  return names;
}

Words ComparedSolution::fields() const {
  return with_errors(own_.fields(), layout().dimension, kind_);
}

void ComparedSolution::read(const std::string& field, std::size_t first,
                            std::span<double> out) const {
  if (kind_.empty() || (field != kind_ && field != "error")) {
    return own_.read(field, first, out);
  }
  Numbers phi(out.size());
  own_.read("phi", first, phi);
  reference_.evaluate(layout(), time(), first, out);
  if (field == "error") {
    // In a wall, both are infinite.
    std::ranges::transform(phi, out, out.begin(),
                           [](double a, double b) { return a == b ? 0 : a - b; });
  }
}

std::string ReferenceSolution::kind(double t, bool is_final) const {
  if (part_.reference()) {
    return is_final ? "reference" : "";
  }
  const bool is_steady_solution = part_.problem().setup().steady_tolerance > 0;
  return part_.has_exact_at(t) && (is_final || !is_steady_solution) ? "exact" : "";
}

void ReferenceSolution::evaluate(const Layout& layout, double t, std::size_t first,
                                 std::span<double> out) {
  constexpr std::size_t piece = 16384;
  std::vector<Position> places;
  for (std::size_t done = 0; done < out.size(); done += piece) {
    places.assign(std::min(piece, out.size() - done), {});
    for (std::size_t i = 0; i < places.size(); ++i) {
      for (int axis = 0; axis < layout.dimension; ++axis) {
        places[i][axis] = layout.coordinate(first + done + i, axis);
      }
    }
    if (!part_.reference()) {
      const std::vector<double> values = exact_values(part_.problem(), places, t);
      std::copy(values.begin(), values.end(), &out[done]);
      continue;
    }
    if (values_.empty()) {
      run_reference();
    }
    const std::size_t children = values_.size() / layout.points();
    parallel_for(places.size(), [&](std::size_t i, int) {
      // The last of the cells into which a triangle is split has the same barycentre.
      out[done + i] = between_.grid.geometry == Geometry::triangles
                          ? values_[(first + done + i + 1) * children - 1]
                          : between_.value(values_, places[i], Interpolation::max_degree);
    });
  }
}

void ReferenceSolution::run_reference() {
  try {
    kernel::Run run(part_.reference());
    run.advance();
    between_ = Interpolation::on(run.layout(), run.method().setup);
    values_ = run.read("phi");
  } catch (const RunFailure& failure) {
    throw RunFailure(std::string("the reference run failed: ") + failure.what());
  }
}

}  // namespace hjlab

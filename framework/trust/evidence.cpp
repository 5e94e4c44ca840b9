#include "evidence.hpp"

#include <algorithm>

#include "faces.hpp"

namespace hjlab::trust {
namespace {

/// The run's own grid, unless that has too many points.
Grid view_of(const kernel::Run& run) {
  Grid grid = *run.grid();
  for (double factor = 2; grid.box().size() > most_samples; factor *= 2) {
    grid = grid_with(run, coarsened(run, factor, 4));
  }
  return grid;
}

Position typical_slopes(const Steepness& initial, const Steepness& present, const Grid& grid) {
  Position slopes{};
  for (int axis = 0; axis < grid.dimension(); ++axis) {
    slopes[axis] = max(initial.slopes[axis], present.slopes[axis]);
    if (slopes[axis] == 0) {
      const double rise = max(initial.rise, present.rise);
      slopes[axis] = rise > 0 ? rise / grid.spacing()[axis] : 1;
    }
  }
  return slopes;
}

}  // namespace

bool is_like_a_distance(const Samples& phi) {
  constexpr std::size_t count = 200;
  Numbers norms;
  for (std::size_t n = 0; n < count; ++n) {
    const auto at = static_cast<std::size_t>(spread(n) * static_cast<double>(phi.values.size()));
    double square = 0;
    for (const double slope : phi.gradient(phi.grid.box().point(at))) {
      square += sqr(slope);
    }
    norms.push_back(sqrt(square));
  }
  std::ranges::nth_element(norms, norms.begin() + count / 2);
  const double median = norms[count / 2];
  const auto is_near = [&](double norm) { return abs(norm - median) < 0.1 * median; };
  return static_cast<double>(std::ranges::count_if(norms, is_near)) > 0.6 * count;
}

void raise_figure(kernel::Findings& findings, const std::string& name, double value) {
  const auto known = std::ranges::find(findings.figures, name, &NamedNumbers::value_type::first);
  if (known == findings.figures.end() || known->second < value) {
    findings.set_figure(name, value);
  }
}

bool is_about_a_set(const Method& method) {
  return method.setup.reports_volume || method.setup.tube ||
         std::ranges::any_of(method.modifiers, [](const Modifier* modifier) {
           return modifier->traits().constrains || modifier->traits().rewrites;
         });
}

bool has_both_signs(const std::array<double, 2>& range, double margin) {
  return min(-range[0], range[1]) > margin * (range[1] - range[0]);
}

double scale_of_values(const std::array<double, 2>& initial, const std::array<double, 2>& present) {
  const double size = max(abs(present[0]), abs(present[1]));
  // A φ that is the same everywhere is measured by how far it has moved.
  const double range = present[1] - present[0] + initial[1] - initial[0] > 1e-9 * size
                           ? max(present[1] - present[0], 0.1 * (initial[1] - initial[0]))
                           : abs(present[0] - initial[0]);
  return std::max({range, 1e-9 * size, 1e-300});
}

std::vector<std::int64_t> coarsened(const kernel::Run& run, double factor, std::int64_t least) {
  std::vector<std::int64_t> intervals = run.recipe().domain.intervals;
  for (std::int64_t& count : intervals) {
    count = std::max<std::int64_t>(std::llround(static_cast<double>(count) / factor),
                                   std::min(count, least));
  }
  return intervals;
}

Grid grid_with(const kernel::Run& run, const std::vector<std::int64_t>& intervals) {
  return {run.method().setup.axes, intervals, run.grid()->centering()};
}

Start::Start(kernel::Run& run) : phi(sampled(run, view_of(run))) {
  if (run.layout().points() > Walls::most_points) {
    return;
  }
  const bool is_whole = have_same_points(phi.grid, *run.grid());
  run.show([&](const Solution& solution) {
    is_inside.resize(run.layout().points());
    const auto take = [&](std::size_t first, std::span<const double> values) {
      for (std::size_t n = 0; n < values.size(); ++n) {
        if (values[n] < 0) {
          is_inside[first + n] = true;
        }
      }
      if (!is_whole) {
        keep_small_parts(phi, *run.grid(), first, values);
      }
    };
    is_whole ? take(0, phi.values) : solution.read_in_pieces("phi", take);
  });
  if (!is_whole) {
    run.ranks().broadcast(std::as_writable_bytes(std::span(phi.values)));
  }
}

Steepness::Steepness(const Samples& phi) {
  for (int axis = 0; axis < phi.grid.dimension(); ++axis) {
    double largest = 0;
    std::size_t at = 0, beside = 0;
    for_each_edge(phi.grid, axis, [&](std::size_t n, std::size_t next) {
      const double difference = abs(phi.values[next] - phi.values[n]);
      if (difference > largest && difference < infinity) [[unlikely]] {
        largest = difference;
        at = n;
        beside = next;
      }
    });
    slopes[axis] = largest / phi.grid.spacing()[axis];
    if (slopes[axis] > slope) {
      slope = slopes[axis];
      where = at;
      is_at_front = (phi.values[at] < 0) != (phi.values[beside] < 0);
    }
    rise = max(rise, largest);
  }
}

Evidence::Evidence(kernel::Run& of, const Start& from, const Options& given)
    : run(of),
      method(of.method()),
      options(given),
      start(from),
      present(sampled(of, from.phi.grid)),
      initial_range(from.phi.range()),
      present_range(present.range()),
      initial_steepness(from.phi),
      present_steepness(present),
      slopes(typical_slopes(initial_steepness, present_steepness, present.grid)),
      initial_inside(from.phi, of.grid()->spacing()),
      inside(present, of.grid()->spacing()),
      scales{of.grid()->spacing(), scale_of_values(initial_range, present_range), inside.volume,
             inside.area},
      nature(of, slopes, scales.range),
      walls(of, nature, slopes),
      starts_as_distance(is_like_a_distance(from.phi)) {
  choose_limits();
}

void Evidence::choose_limits() {
  // Values that start with one sign can take the other by mistake, and that makes no front.
  const bool is_like_a_set = starts_as_distance || is_about_a_set(method);
  const bool has_front =
      has_both_signs(initial_range) || (is_like_a_set && has_both_signs(present_range, 0.02));
  const bool is_level_set = has_front && is_like_a_set;
  const bool front_moves_alone = has_front && nature.is_homogeneous;
  if (options.judge == Judge::automatic) {
    limits = {.judges_front = is_level_set || front_moves_alone,
              .judges_values = !(is_level_set && front_moves_alone)};
  } else {
    limits = {.judges_front = options.judge == Judge::front,
              .judges_values = options.judge == Judge::values};
  }
  limits.has_jump = run.follows_time() && method.pinned_points(run.layout()).empty() &&
                    initial_steepness.rise > 0.45 * (initial_range[1] - initial_range[0]) &&
                    present_steepness.rise > 0.1 * scales.range &&
                    std::ranges::max(run.recipe().domain.intervals) >= 16;
  box_limits = limits;
  // What enters through a face far from the front is seldom wanted of a function like x² + y² − 1.
  if (options.judge == Judge::automatic && front_moves_alone &&
      (is_level_set || is_clear_of_open_faces(method, start.phi))) {
    box_limits.judges_values = false;
  }
}

}  // namespace hjlab::trust

#include "faces.hpp"

#include <algorithm>

namespace hjlab::trust {
namespace {

/// Calls `work(batch, ∇φ)` on the points of a face, or on a spread of them if there are many.
template <class Work>
void on_face(const kernel::Run& run, const Samples& phi, Face face, Work work) {
  const Box layer = layer_at(phi.grid, face);
  const auto size = static_cast<double>(layer.size());
  std::vector<Index> points(std::min<std::size_t>(layer.size(), 256));
  for (std::size_t n = 0; n < points.size(); ++n) {
    points[n] =
        layer.point(points.size() == layer.size() ? n : static_cast<std::size_t>(spread(n) * size));
  }
  std::vector<Position> gradients(points.size());
  std::ranges::transform(points, gradients.begin(), [&](auto& at) { return phi.gradient(at); });
  const auto place = [&](std::size_t n) {
    Position x = position_of(phi.grid, points[n]);
    x[face.axis] = face.side < 0 ? phi.grid.axis(face.axis).lower : phi.grid.axis(face.axis).upper;
    return x;
  };
  const auto at_all_times = [&](ProblemBatch& batch, std::size_t /*first*/) {
    batch.points.phi = field_of(
        batch, [&](std::size_t n) { return phi.values[phi.grid.box().offset(points[n])]; });
    Fields p;
    for (int axis = 0; axis < batch.dimension(); ++axis) {
      p[axis] = field_of(batch, [&](std::size_t n) { return gradients[n][axis]; });
    }
    for (const double t : sample_times(run, run.method().traits.uses_t)) {
      const Scratch::Scope scope(batch.scratch);
      batch.points.t = t;
      work(batch, p);
    }
  };
  for_each_batch(run.method(), points.size(), 0, run.spacing(), place, at_all_times);
}

/// The inward speed where the normal slope is larger by `tilt`.
Field inward_speed(const ProblemBatch& batch, Fields p, Face face, Field tilt) {
  p[face.axis] = batch.map(std::plus<Real>(), p[face.axis], tilt);
  return batch.map([&](Real speed) { return -face.side * speed; }, batch.speed(p, face.axis));
}

bool diffuses_across(const ProblemBatch& batch, const Fields& p, Face face, double bend) {
  std::array<double*, 2> g{batch.scratch.take(), batch.scratch.take()};
  for (const int k : {0, 1}) {
    HessianFields hessian;
    hessian[hessian_index(face.axis, face.axis)] = batch.scratch.uniform(k == 0 ? -bend : bend);
    batch.problem.blame(
        [&] { batch.problem.evaluate_second_order(batch.points, p, hessian, g[k]); });
  }
  for (std::size_t n = 0; n < batch.points.count; ++n) {
    if (g[1][n] - g[0][n] > 1e-9 * bend * batch.setup.diffusivity) {
      return true;
    }
  }
  return false;
}

bool lets_in(const Evidence& evidence, const Samples& phi, Face face) {
  const double slope = evidence.slopes[face.axis];
  const double negligible = 1e-6 * evidence.nature.speeds[face.axis];
  bool enters = false;
  on_face(evidence.run, phi, face, [&](const ProblemBatch& batch, const Fields& p) {
    // A boundary that lets nothing in leaves a normal slope of 0, which any tilt turns inwards.
    for (const double tilt : {-0.03 * slope, 0.03 * slope}) {
      const Field speed = inward_speed(batch, p, face, batch.scratch.uniform(tilt));
      for (std::size_t n = 0; n < batch.points.count; ++n) {
        enters = enters || speed[n] > negligible;
      }
    }
    enters = enters || (batch.setup.diffusivity > 0 &&
                        diffuses_across(batch, p, face, slope / evidence.run.spacing()));
  });
  return enters;
}

double minmod(double a, double b) { return a * b > 0 ? (abs(a) < abs(b) ? a : b) : 0; }

}  // namespace

Box layer_at(const Grid& grid, Face face) {
  return grid.box().with(face.axis, face.side < 0 ? 0 : grid.box().extent[face.axis] - 1, 1);
}

std::vector<Face> open_faces(const Method& method) {
  std::vector<Face> faces;
  for (int axis = 0; axis < method.setup.dimension(); ++axis) {
    for (const int side : {-1, 1}) {
      if (method.face(axis, side).traits().is_open) {
        faces.push_back({axis, side});
      }
    }
  }
  return faces;
}

bool is_clear_of_open_faces(const Method& method, const Samples& phi) {
  double least = infinity;
  for (const Face face : open_faces(method)) {
    if (falls_outwards(phi, face)) {
      return false;
    }
    const Box layer = layer_at(phi.grid, face);
    for (std::size_t n = 0; n < layer.size(); ++n) {
      least = min(least, phi.values[phi.grid.box().offset(layer.point(n))]);
    }
  }
  const auto [lowest, highest] = phi.range();
  return least > 0.02 * (highest - lowest);
}

std::vector<Face> inflow_faces(const Evidence& evidence) {
  std::vector<Face> faces = open_faces(evidence.method);
  std::erase_if(faces, [&](Face face) {
    return !lets_in(evidence, evidence.present, face) &&
           !(evidence.run.follows_time() && lets_in(evidence, evidence.start.phi, face));
  });
  return faces;
}

double forced_drift(const kernel::Run& run) {
  const Setup& setup = run.method().setup;
  if (setup.initial_needs_grid) {
    return 0;
  }
  const std::vector<std::int64_t> intervals(setup.axes.size(), setup.dimension() < 4 ? 32 : 6);
  const Samples phi = initial_data(run, {setup.axes, intervals, Centering::node});
  if (!is_about_a_set(run.method()) && !is_like_a_distance(phi) &&
      !is_clear_of_open_faces(run.method(), phi)) {
    return 0;
  }
  const double steep = 100 * Steepness(phi).slope;
  double drift = 0;
  for (const Face face : open_faces(run.method())) {
    on_face(run, phi, face, [&](const ProblemBatch& batch, const Fields& p) {
      const Field own = inward_speed(batch, p, face, {});
      const Field falling = inward_speed(batch, p, face, batch.scratch.uniform(-steep));
      const Field rising = inward_speed(batch, p, face, batch.scratch.uniform(steep));
      for (std::size_t n = 0; n < batch.points.count; ++n) {
        if (own[n] > 0 && falling[n] > 0 && rising[n] > 0) {
          drift = max(drift, own[n] * abs(p[face.axis][n]));
        }
      }
    });
  }
  return drift;
}

bool falls_outwards(const Samples& phi, Face face) {
  const Box layer = layer_at(phi.grid, face);
  for (std::size_t n = 0; n < layer.size(); ++n) {
    const Index point = layer.point(n);
    if (phi.values[phi.grid.box().offset(point)] >= 0 &&
        face.side * phi.gradient(point)[face.axis] < 0) {
      return true;
    }
  }
  return false;
}

Samples initial_data(const kernel::Run& run, const Grid& grid) {
  const Method& method = run.method();
  Samples phi{grid, Numbers(grid.box().size())};
  if (const auto& given = run.recipe().domain.initial) {
    const Grid& own = *run.grid();
    const GridValues on_grid = resampled(given(own), own, grid);
    for (std::size_t n = 0; n < phi.values.size(); ++n) {
      phi.values[n] = on_grid(grid.box().point(n));
    }
    return phi;
  }
  for_each_batch(method, grid, method.setup.start_time, [&](ProblemBatch& batch, std::size_t at) {
    double* values = batch.scratch.take();
    method.problem.blame([&] { method.problem.evaluate_initial(batch.points, values); });
    std::copy_n(values, batch.points.count, &phi.values[at]);
  });
  return phi;
}

bool continue_beyond(Samples& phi, Face face, std::ptrdiff_t layers, int degree) {
  const Box& box = phi.grid.box();
  const Box layer = layer_at(phi.grid, face);
  const std::ptrdiff_t outwards = face.side * box.strides()[face.axis];
  const auto edge = [&](std::size_t line) {
    return &phi.values[box.offset(layer.point(line)) - layers * outwards];
  };
  bool is_constant = true, is_finite = true;
  for (std::size_t line = 0; line < layer.size(); ++line) {
    const double* f = edge(line);
    for (std::ptrdiff_t j = 1; j <= layers && std::isfinite(f[0]); ++j) {
      is_constant = is_constant && f[j * outwards] == f[outwards];
      is_finite = is_finite && std::isfinite(f[j * outwards]);
    }
  }
  if (is_finite && !is_constant) {
    return false;
  }
  const auto [least, most] = phi.range();
  const std::ptrdiff_t inner = box.extent[face.axis] - 2 * layers;
  for (std::size_t line = 0; line < layer.size(); ++line) {
    double* f = edge(line);
    // Newton's form, with only those differences that their inner neighbours bear out.
    std::array<double, 4> first{};
    for (std::ptrdiff_t k = 0; k < 4; ++k) {
      first[k] = k == 0 || k + 1 < inner ? f[-k * outwards] - f[-(k + 1) * outwards] : first[k - 1];
    }
    const std::array second{first[0] - first[1], first[1] - first[2], first[2] - first[3]};
    const double bend = minmod(second[0], 2 * second[1]);
    const double twist = degree > 2 ? minmod(second[0] - second[1], second[1] - second[2]) : 0;
    // A tail that levels off goes on doing so, where a polynomial would turn round.
    const double decay = first[0] / first[1];
    const bool is_tail = decay > 0 && decay < 1 && abs(second[0]) < abs(second[1]);
    for (std::ptrdiff_t j = 1; j <= layers; ++j) {
      const auto s = static_cast<double>(j);
      const double curved = s * (s + 1) / 2 * (bend + (s + 2) / 3 * twist);
      f[j * outwards] = is_tail
                            ? f[0] + first[0] * decay * (1 - std::pow(decay, s)) / (1 - decay)
                            : f[0] + s * first[0] + min(max(curved, least - most), most - least);
    }
  }
  return true;
}

}  // namespace hjlab::trust

// A numerical Hamiltonian on triangles is checked on the piecewise linear φ that is 0 at the
// barycentre and has given values at the ends of three unit rays.
#include <fmt/format.h>

#include "hjlab/triangle_hamiltonian.hpp"
#include "verify/probe.hpp"

namespace hjlab::check {
namespace {

constexpr int sector_samples = 1500;
constexpr std::array plane_models{"2*px - py", "(px + py + 1)^2/2", "x*sqrt(px^2 + py^2)",
                                  "sin(px + py)"};

using Triple = std::array<double, 3>;

/// Directions, anticlockwise, with less than π between neighbours.
Triple random_rays(Random& random) {
  const double first = random.between(0, 2 * pi);
  return {first, first + 2 * pi / 3 + random.between(-0.4, 0.4),
          first + 4 * pi / 3 + random.between(-0.4, 0.4)};
}

double flux(const TriangleHamiltonian& plugin, const Probe& probe, const Sample& at,
            const Triple& rays, const Triple& values) {
  // No sector's gradient is larger, for values within 1.5 of 0.
  constexpr double reach = 10;
  Scratch& scratch = probe.scratch;
  const Scratch::Scope scope(scratch);
  SectorBatch batch{probe.batch(at)};
  for (int j = 0; j < 3; ++j) {
    const int next = (j + 1) % 3;
    const double a = rays[j], b = rays[next] + (next == 0 ? 2 * pi : 0);
    batch.sectors[j] = {scratch.uniform((values[j] * sin(b) - values[next] * sin(a)) / sin(b - a)),
                        scratch.uniform((values[next] * cos(a) - values[j] * cos(b)) / sin(b - a)),
                        scratch.uniform(b - a),
                        scratch.uniform(tan((b - a) / 2)),
                        scratch.uniform(cos(a)),
                        scratch.uniform(sin(a))};
  }
  return plugin.blame([&] {
    batch.alpha = plugin
                      .dissipation(probe.largest_speed(at, reach, 0),
                                   probe.largest_speed(at, reach, 1), {.euclidean_speed = true})
                      .phi;
    return plugin.evaluate(batch)[0];
  });
}

Finding consistency(const TriangleHamiltonian& plugin, const Registry& registry) {
  Random random;
  for (const char* model : plane_models) {
    const Probe probe(registry, model, 2);
    for (int n = 0; n < sector_samples; ++n) {
      const Sample at{probe.inside(random), 0, 0, {random.between(-1, 1), random.between(-1, 1)}};
      const Triple rays = random_rays(random);
      const auto value = [&](int j) { return at.p[0] * cos(rays[j]) + at.p[1] * sin(rays[j]); };
      const double found = flux(plugin, probe, at, rays, {value(0), value(1), value(2)});
      if (!(abs(found - probe.H(at)) < 1e-10)) {
        return {Status::fail,
                fmt::format(
                    "for H = {} at {} and p = {} in every sector, Ĥ is {:.10g} and H is {:.10g}",
                    model, probe.place_text(at), probe.text(at.p), found, probe.H(at))};
      }
    }
  }
  return {Status::pass, fmt::format("Ĥ(p, p, p) = H(p) on {} equations", plane_models.size())};
}

Finding monotonicity(const TriangleHamiltonian& plugin, const Registry& registry) {
  Random random;
  for (const char* model : plane_models) {
    const Probe probe(registry, model, 2);
    for (int n = 0; n < sector_samples; ++n) {
      const Sample at{probe.inside(random)};
      const Triple rays = random_rays(random);
      const Triple values{random.between(-1, 1), random.between(-1, 1), random.between(-1, 1)};
      Triple raised = values;
      raised[n % 3] += random.between(0, 0.5);
      const double before = flux(plugin, probe, at, rays, values);
      const double after = flux(plugin, probe, at, rays, raised);
      if (!(after < before + 1e-7)) {
        return {
            Status::fail,
            fmt::format("for H = {} and rays at the angles {}, raising φ at their ends from {} to "
                        "{} takes Ĥ from {:.6g} to {:.6g}",
                        model, tuple_text(rays.data(), 3), tuple_text(values.data(), 3),
                        tuple_text(raised.data(), 3), before, after)};
      }
    }
  }
  return {Status::pass, "Ĥ never rises with a neighbour's φ"};
}

}  // namespace

void examine_sectors(Examination& examination) {
  const auto plugin = examination.plugin.make<TriangleHamiltonian>();
  examination.run("consistency", [&] { return consistency(*plugin, examination.registry); });
  examination.run("monotonicity", [&] { return monotonicity(*plugin, examination.registry); });
}

}  // namespace hjlab::check

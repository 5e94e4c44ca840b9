// What must not change the results of a grid reconstructor.
#include <fmt/format.h>

#include <algorithm>

#include "verify/reconstructor.hpp"

namespace hjlab::check {
namespace {

constexpr int points = 37;
/// Rounding, on slopes of size 1.
constexpr double rounding_gap = 1e-11;

/// The largest difference, in units of the slopes.
double distance(const Sides& a, const Sides& b, double spacing) {
  double gap = 0;
  for (std::size_t i = 0; i < a.minus.size(); ++i) {
    for (const double difference : {a.minus[i] - b.minus[i], a.plus[i] - b.plus[i],
                                    (a.second_minus[i] - b.second_minus[i]) * spacing,
                                    (a.second_plus[i] - b.second_plus[i]) * spacing}) {
      gap = worse(gap, difference);
    }
  }
  return gap;
}

Numbers reversed(const Numbers& values, double factor) {
  Numbers result(values.rbegin(), values.rend());
  std::ranges::transform(result, result.begin(), [&](double value) { return factor * value; });
  return result;
}

/// The results when the line lies among `outer` × `inner` lines in one tile.
Sides inside_tile(const GridReconstructor& scheme, const Line& line, std::size_t outer,
                  std::size_t inner) {
  const auto halo = static_cast<std::size_t>(scheme.traits().halo);
  const std::size_t spare = Line::margin * inner;
  // The line is the last of the tile; all others are zero.
  const auto spread = [&](const Numbers& values, std::size_t length) {
    Numbers array(outer * length * inner + 2 * spare);
    for (std::size_t i = 0; i < length; ++i) {
      array[spare + ((outer - 1) * length + i + 1) * inner - 1] = values[Line::margin - halo + i];
    }
    return array;
  };
  const Numbers slopes = spread(line.slopes, points + 2 * halo - 1);
  const Numbers derivatives = spread(line.derivatives, points + 2 * halo);
  const Numbers room((outer * points + 1) * inner + padding);
  Sides sides{room, room, room, room};
  scheme.blame([&] {
    scheme.reconstruct({outer, points, inner, line.spacing, &slopes[spare], &derivatives[spare],
                        sides.minus.data(), sides.plus.data(), sides.second_minus.data(),
                        sides.second_plus.data()});
  });
  for (Numbers* values : {&sides.minus, &sides.plus, &sides.second_minus, &sides.second_plus}) {
    for (std::size_t i = 0; i < points; ++i) {
      (*values)[i] = (*values)[((outer - 1) * points + i + 1) * inner - 1];
    }
    values->resize(points);
  }
  return sides;
}

/// Whether the data `away` points from the line's one point, to either side, change its results.
bool feels(const GridReconstructor& scheme, const Line& line, int away) {
  const Sides before = line.reconstruct(scheme);
  for (const double other : {0.0, std::numeric_limits<double>::quiet_NaN()}) {
    Line changed = line;
    changed.slopes[Line::margin - away] = changed.slopes[Line::margin + away - 1] = other;
    changed.derivatives[Line::margin - away] = changed.derivatives[Line::margin + away] = other;
    if (distance(before, changed.reconstruct(scheme), line.spacing) > 0) {
      return true;
    }
  }
  return false;
}

}  // namespace

Finding mirror_symmetry(const GridReconstructor& scheme) {
  Random random;
  const Line line = Line::noise(random, points);
  Line mirrored{points, line.spacing, reversed(line.slopes, -1), reversed(line.derivatives, -1)};
  // The last slope leads out of the line, so it has no mirror image.
  std::rotate(mirrored.slopes.begin(), mirrored.slopes.begin() + 1, mirrored.slopes.end());
  const Sides image = mirrored.reconstruct(scheme);
  const double gap = distance(line.reconstruct(scheme),
                              {reversed(image.plus, -1), reversed(image.minus, -1),
                               reversed(image.second_plus, 1), reversed(image.second_minus, 1)},
                              line.spacing);
  if (gap > rounding_gap) {
    return {
        Status::fail,
        fmt::format("on mirrored data, φ_x⁻ and −φ_x⁺ differ by {:.1e}; the formula must be odd "
                    "in the slopes, and reversing them must reverse smoothness()",
                    gap),
        {{"difference", gap}}};
  }
  return {Status::pass, "mirrored data give the mirrored result", {{"difference", gap}}};
}

Finding shift_invariance(const GridReconstructor& scheme) {
  Random random;
  const Line line = Line::noise(random, points);
  const Sides plain = line.reconstruct(scheme);
  for (int shift = 1; shift < points; ++shift) {
    const auto from_shift = [&](const Numbers& all) {
      return Numbers(all.begin() + shift, all.end());
    };
    const Line moved{points - shift, line.spacing, from_shift(line.slopes),
                     from_shift(line.derivatives)};
    const Sides expected{from_shift(plain.minus), from_shift(plain.plus),
                         from_shift(plain.second_minus), from_shift(plain.second_plus)};
    if (const double gap = distance(expected, moved.reconstruct(scheme), line.spacing);
        gap > rounding_gap) {
      return {Status::fail,
              fmt::format("results change by {:.1e} when the tile starts {} later", gap, shift)};
    }
  }
  if (const double gap = distance(plain, inside_tile(scheme, line, 3, 5), line.spacing);
      gap > rounding_gap) {
    return {Status::fail,
            fmt::format("results change by {:.1e} when the tile holds other lines too", gap)};
  }
  Sides tilted = line.transformed(1, 3).reconstruct(scheme);
  for (int i = 0; i < points; ++i) {
    tilted.minus[i] -= 3;
    tilted.plus[i] -= 3;
  }
  if (const double gap = distance(plain, tilted, line.spacing); gap > rounding_gap) {
    return {Status::warn,
            fmt::format("adding 3x to φ does not add just 3 to φ_x: it is off by {:.1e}", gap)};
  }
  return {Status::pass, "the same anywhere in a tile, and with a linear function added"};
}

Finding reads_within_halo(const GridReconstructor& scheme) {
  const int halo = scheme.traits().halo;
  Random random;
  int reach = 0;
  for (int sample = 0; sample < 20; ++sample) {
    const Line line = Line::noise(random, 1);
    for (int away = reach + 1; away <= halo + 8; ++away) {
      reach = feels(scheme, line, away) ? away : reach;
    }
  }
  return {reach > halo ? Status::fail : (reach < halo ? Status::warn : Status::pass),
          fmt::format("reads as far as i ± {}, and declares a halo of {}", reach, halo),
          {{"reach", reach}, {"halo", halo}}};
}

}  // namespace hjlab::check

// Operations on a level-set function given as a plain array: the set is where φ < 0.
#pragma once

#include <cstddef>
#include <limits>
#include <span>
#include <vector>

namespace hjlab {
struct Layout;
struct Setup;
}  // namespace hjlab

namespace hjlab::level_set {

/// The points of a uniform grid with 1 to 6 axes. Values on it are in C order.
struct Lattice {
  std::vector<std::size_t> shape;
  std::vector<double> spacing;
  /// On a periodic axis the first point follows the last. Empty: no axis is periodic.
  std::vector<bool> periodic = {};
  /// Whether the box ends half a spacing past the outer points, rather than on them.
  bool is_cell_centred = false;
};

/// The grid of a run.
Lattice lattice_of(const Setup& setup, const Layout& layout);

/// Whether φ is 0 at some points and not at others, or changes sign.
bool has_zero_set(std::span<const double> phi);

/// Throws InputError for what signed_distance() refuses of finite values.
void require_zero_set(std::span<const double> phi);

/// The distance from each point to the part of φ's zero set that lies in the box, with the sign of
/// φ. It does not depend on the scale of φ. Past `band` largest spacings from the zero set it is
/// found sooner, to within about 1 / band of a spacing. If φ has only the values ±a, the zero set
/// is taken to be the midpoints between neighbours that differ.
///
/// Throws InputError if a value is not finite, if there is no zero set, or if φ is a mask of 0 and
/// one other value, whose inside cannot be told.
std::vector<double> signed_distance(const Lattice& lattice, std::span<const double> phi,
                                    double band = std::numeric_limits<double>::infinity());

/// At each point, what `values` are at the nearest place of φ's zero set: so the result is constant
/// along the normals. A value may be NaN for unknown. Where all those round that place are, so is
/// the result. Throws as signed_distance() does.
std::vector<double> extend(const Lattice& lattice, std::span<const double> phi,
                           std::span<const double> values);

/// The length, area or volume of {φ < 0}, with φ linear on simplices: second order.
double enclosed_volume(const Lattice& lattice, std::span<const double> phi);

}  // namespace hjlab::level_set

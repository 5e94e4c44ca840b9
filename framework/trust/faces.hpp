// The open faces of a box: what can enter through them, and what lies beyond.
#pragma once

#include "evidence.hpp"

namespace hjlab::trust {

struct Face {
  int axis;
  /// −1 or 1.
  int side;
};

/// The outermost points.
Box layer_at(const Grid& grid, Face face);

/// Those that impose nothing, and only continue the solution.
std::vector<Face> open_faces(const Method& method);

/// Whether the set φ < 0 keeps away from the open faces, and φ shows no sign of one beyond them.
bool is_clear_of_open_faces(const Method& method, const Samples& phi);

/// The open faces where characteristics enter or creep along, at the start or now, or across which
/// φ diffuses. What lies beyond any other cannot matter.
std::vector<Face> inflow_faces(const Evidence& evidence);

/// The fastest rate at which φ₀, if it goes on as a straight line, is carried in through an open
/// face by characteristics that enter whatever the normal slope. 0 for a wave or a tail that
/// falls towards a face, which cannot go on so.
double forced_drift(const kernel::Run& run);

/// Whether φ₀ falls towards 0 somewhere on a face, so that a front may lie beyond it.
bool falls_outwards(const Samples& phi, Face face);

/// φ₀ as the run's recipe gives it, without the modifiers. Beyond the run's box, an array repeats
/// its edge, and a formula may not be finite.
Samples initial_data(const kernel::Run& run, const Grid& grid);

/// Where `phi` has no data of its own in its outer `layers` at a face, continues those from inside
/// by a polynomial. Returns whether it has.
bool continue_beyond(Samples& phi, Face face, std::ptrdiff_t layers, int degree);

}  // namespace hjlab::trust

// Optimal inputs and trajectories, from φ. A path runs forward in its own time while the solution's
// time, which is the time to go, runs back, so ẋ = −∂H/∂p. That serves any H, not only dynamics.
#pragma once

#include <optional>
#include <span>

#include "hjlab/field_formula.hpp"
#include "hjlab/interpolation.hpp"
#include "study/manifest/manifest.hpp"

namespace hjlab {

struct Snapshot {
  double time = 0;
  std::span<const double> phi = {};
};

struct Trajectory {
  /// From 0.
  Numbers times = {};
  /// For each time, the coordinates; and the problem's fields, which for dynamics are the inputs.
  Numbers states = {};
  Numbers inputs = {};
  /// "arrived", "out of time" or "left the domain"
  std::string outcome = {};
  /// The least value of the obstacle on the way.
  double clearance = infinity;
};

class Feedback {
 public:
  /// For a run on this grid. It refers to the method.
  Feedback(const Method& method, const Reachability& reachability, const Layout& layout);

  /// The problem's fields at x with the time t to go, as a path through x would have them.
  /// `history` is as for follow(), or only the snapshot at t.
  Numbers inputs(std::span<const Snapshot> history, double t, const Position& x) const;

  /// `history` has two snapshots or more, by rising time from the start of the run. With a tube, a
  /// target or sources the path ends when it first arrives; otherwise it runs for the whole time.
  Trajectory follow(std::span<const Snapshot> history, Position x) const;

 private:
  using History = std::span<const Snapshot>;

  bool skips_to_least_time() const { return is_autonomous_ && (setup_.tube || target_); }
  Position gradient(const Snapshot& snapshot, const Position& x) const;
  Position gradient(History history, double t, const Position& x) const;
  Position velocity(const Position& x, double t, double phi, const Position& p) const;
  Numbers inputs(const Position& x, double t, double phi, const Position& p) const;
  double value(History history, double t, const Position& x) const;
  std::optional<double> earliest_time(History history, const Position& x) const;
  double goal(History history, double t, const Position& x) const;
  double step_length(const Position& x, double t, double phi, const Position& p) const;
  std::optional<Position> way_to_source(const Position& x) const;
  void finish_at_source(Trajectory& path, const Position& x, const Position& way,
                        const Position& velocity) const;
  bool is_inside(const Position& x) const;

  const Problem& problem_;
  const Setup& setup_;
  Interpolation between_;
  std::optional<FieldFormula> target_;
  std::optional<FieldFormula> obstacle_;
  /// Whether nothing depends on t, so that a path may skip to the least time to go that suffices.
  bool is_autonomous_ = false;
};

}  // namespace hjlab

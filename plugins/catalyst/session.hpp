// Session: one of Catalyst's two APIs. ParaView cannot start twice, so one serves a whole study.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "hjlab/output.hpp"

namespace hjlab::catalyst {

inline constexpr const char* channel = "grid";

struct Scripts {
  /// Loaded first. It reports the other's failures through the variable HJLAB_CATALYST_FAILURE.
  std::string guard;
  std::string pipeline;
};

struct FrameField {
  std::string name;
  /// With x fastest. On triangles, one per cell.
  std::span<const double> values;
};

struct Frame {
  std::int64_t step;
  double time;
  std::vector<FrameField> fields;
};

class Session {
 public:
  virtual ~Session() = default;

  /// The API and what implements it, for the user.
  virtual std::string description() const = 0;
  virtual void begin_run(const Layout& layout, const Output::BlockPlace& block) = 0;
  virtual void execute(const Frame& frame) = 0;
  /// Whether a script that has failed is never called again.
  virtual bool drops_a_failed_script() const { return false; }
  /// If the run failed, the memory of its last frame is gone.
  virtual void end_run(bool frame_is_valid) = 0;
  virtual void finish() = 0;
};

/// The entry point of the ParaView backend, named hjlab_paraview_session. The caller owns the
/// result.
using StartSession = Session*(const Scripts&);

}  // namespace hjlab::catalyst

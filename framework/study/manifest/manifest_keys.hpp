// The keys of a manifest. To add one, add a member to Manifest and a Key to one of these lists.
#pragma once

#include "study/manifest/key.hpp"
#include "study/manifest/manifest.hpp"

namespace hjlab {

/// What keys are bound to. It must outlive them.
struct KeyContext {
  Manifest manifest = {};
  /// Null if the keys are only written or described.
  const ManifestReader* reader = nullptr;
  /// Paths are relative to it.
  std::string folder = {};
  const Node* root = nullptr;
  /// The problem and its setup, once it has been read.
  std::shared_ptr<const Problem> problem = {};
  Setup setup = {};
  /// The parts that a manifest may lack or have many of are described by keys bound to these.
  struct Blank {
    MeshPlan mesh;
    SchemeChoice scheme;
    PublishedColumn published;
    ReferencePlan reference;
  } blank = {};

  PluginChoice plugin(const Node& node, Kind kind) const;
  /// The plugin of this name with its default parameters. A failure is blamed on `place`.
  PluginChoice plugin_named(const Node& place, Kind kind, const std::string& name) const;
  /// What has been read so far, with this scheme, and the defaults for the rest.
  kernel::Recipe filled_in(const kernel::Scheme& scheme, bool is_on_mesh,
                           const kernel::Faces& own_faces = {}) const;
  /// Intervals along each of the problem's axes.
  std::vector<std::int64_t> resolution(const Node& node) const;
};

/// The top level.
Keys manifest_keys(KeyContext& context);

Key problem_key(KeyContext& context);
Key grid_key(KeyContext& context);
Key mesh_key(KeyContext& context);
Key boundary_key(KeyContext& context);
Key scheme_boundary_key(const KeyContext& context, kernel::Faces& faces);
Key initial_key(KeyContext& context);
Key schemes_key(KeyContext& context);
Key reference_key(KeyContext& context);

/// Whether a problem's parameter takes what the key `boundary` does.
bool is_boundary_parameter(const Parameter& parameter);
/// The problem as its plugin reads it. That knows only the four boundaries of a Setup.
Json with_plain_boundaries(const KeyContext& context, const Node& problem);
std::string boundary_schema();

inline constexpr NumberRange cfl_range = above_zero;
inline constexpr NumberRange step_power_range{1, 4};
/// One number for all axes, or one for each.
std::string resolution_schema();

/// `definition` names its schema, if that is not the kind's own.
KeyType plugin_type(const KeyContext& context, PluginChoice& member, Kind kind,
                    const std::string& definition = "");
/// Null if there is no plugin.
Json plugin_json(const PluginChoice& choice);

}  // namespace hjlab

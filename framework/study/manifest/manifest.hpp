// Manifest: a study as the user asked for it, checked, with every default filled in.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "hjlab/recipe.hpp"
#include "hjlab/safeguards.hpp"
#include "study/manifest/json.hpp"

namespace hjlab {

inline constexpr int manifest_format = 1;

/// A row that is known not to agree with the paper.
struct KnownDifference {
  double resolution = 0;
  std::string reason;
  /// Our own errors, to which it is held instead.
  double l1 = 0;
  double linf = 0;
};

struct PublishedColumn {
  std::string source;
  /// Each row: a resolution, an L1 error, an L∞ error.
  std::vector<std::array<double, 3>> rows;
  /// ours / published must lie within this factor of 1. At 0 there is no verdict.
  double within_factor = 0;
  /// ours / published must be at most this. At 0 there is no verdict.
  double at_most = 0;
  /// Coarser rows get no verdict.
  double from_resolution = 0;
  /// "both", "l1" or "linf"
  std::string norm = "both";
  std::vector<KnownDifference> known_differences;
};

/// Its cfl, step_power and faces, where given, replace the study's.
struct SchemeChoice : kernel::Scheme {
  kernel::Faces faces;
  std::string label;
  std::optional<PublishedColumn> published;
  /// Its key path in the manifest.
  std::string place;
};

/// A fine run that stands in for an exact solution.
struct ReferencePlan {
  SchemeChoice scheme;
  /// On the mesh it may be empty; if not, the cells are at least as fine as this grid's.
  std::vector<std::int64_t> resolution;
  /// The study's mesh is refined further. If not, the run is on a grid.
  bool is_on_mesh = false;
};

struct GridPlan {
  /// Intervals along each axis, for each level.
  std::vector<std::vector<std::int64_t>> resolutions = {};
  Centering centering = Centering::node;
  /// As a Domain's.
  std::function<GridValues(const Grid&)> initial = {};
};

struct MeshPlan {
  /// The plugin of kind mesh_source that reads or makes the mesh.
  PluginChoice source = {};
  /// A mesh file, or empty to mesh the problem's box with edges of about `size`.
  std::string file = {};
  double size = 0;
  /// How often each level splits every triangle in four.
  std::vector<int> refinements = {};
  /// The boundary condition of each named group of boundary edges.
  std::vector<std::pair<std::string, PluginChoice>> groups = {};
  /// If not, the edges in none of those groups keep the problem's condition.
  bool groups_cover_all = false;
};

/// Shorthand for the modifiers of a reach-avoid problem.
struct Reachability {
  std::string target = {};
  std::string obstacle = {};
  bool obstacle_in_stages = true;
  bool keeps_arrival_time = false;
};

struct Manifest {
  /// For messages.
  std::string file;
  std::string name;
  std::string description;
  /// Where its plugins are from.
  const Registry* registry = nullptr;
  PluginChoice problem;
  /// The lower and the upper face of each axis; empty where the problem's boundaries hold.
  kernel::Faces faces;
  std::vector<PluginChoice> modifiers;
  std::vector<SchemeChoice> schemes;
  /// Ignored if there is a mesh.
  GridPlan grid;
  /// The file that `grid.initial` reads.
  std::string initial_file;
  std::optional<MeshPlan> mesh;

  double start = 0;
  double end = 0;
  /// A fixed step, and a bound on the step; 0 for none.
  double step = 0;
  double max_step = 0;
  double cfl = default_choice::cfl;
  double step_power = 1;
  /// Rising, without repeats.
  std::vector<double> snapshots;
  /// Above 0, a run stops once max |φ_t| is below it.
  double steady = 0;

  bool tube = false;
  Reachability reachability;
  /// Where optimal paths start.
  std::vector<Position> trajectories;

  double kink_margin = 0;
  /// How many times between the start and the end to measure errors at.
  int error_history = 0;
  std::optional<ReferencePlan> reference;
  trust::Options safeguards;

  std::vector<PluginChoice> outputs;
  double checkpoint_seconds = 600;
  int timing_repeats = 10;

  /// Each entry of `cases`, laid over the rest. If there are any, this manifest has only its file,
  /// name and description beside them.
  std::vector<Manifest> cases;
  bool is_case = false;

  std::size_t levels() const { return mesh ? mesh->refinements.size() : grid.resolutions.size(); }
  /// Its cases, or itself if it has none.
  std::span<const Manifest> parts() const {
    return cases.empty() ? std::span(this, 1) : std::span(cases);
  }
};

/// Every reader throws InputError, naming the file, the key path and the cause.
struct ManifestReader {
  static constexpr std::size_t max_bytes = std::size_t{1} << 20;
  static constexpr std::size_t max_runs = 10000;
  static constexpr std::size_t max_snapshots = 10000;

  const Registry& registry;

  /// Each override is KEY.PATH=VALUE.
  Manifest read(const std::string& file, const Words& overrides = {}) const;
  /// As if `file` held `bytes`.
  Manifest parse(std::string_view bytes, const std::string& file,
                 const Words& overrides = {}) const;
  /// As if `file` held this value. The file need not exist: it names the study and the place in
  /// messages, and paths are relative to its folder.
  Manifest from_json(const Json& json, const std::string& file) const;
};

/// For a caller that makes its own Recipe: what the key `boundary` says of the faces of a grid, and
/// an entry of `schemes` that stands for one scheme. `place` names the value in messages.
kernel::Faces read_faces(const Registry& registry, const Json& boundary, const std::string& place,
                         std::size_t axes);
kernel::Scheme read_one_scheme(const Registry& registry, const Json& scheme,
                               const std::string& place);

/// JSON that reads back as the same manifest from any folder.
std::string manifest_text(const Manifest& manifest);
Json value_json(const Value& value);
/// JSON on one line.
std::string value_text(const Value& value);

}  // namespace hjlab

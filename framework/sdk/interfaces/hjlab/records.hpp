// What a study reports: the contents of results.json, as plain structs.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "hjlab/error.hpp"

namespace hjlab {

/// L1 and L2 are means, weighted by area on triangles.
struct Norms {
  std::optional<double> l1 = {};
  std::optional<double> l2 = {};
  std::optional<double> linf = {};
};

/// A paper's figures for the same run. They are compared with, never computed with.
struct PublishedRow {
  std::string source;
  Norms errors;
  /// Whether ours agree within the manifest's tolerance. Empty where it sets none.
  std::optional<bool> agrees = {};
};

/// Names with their values, in the order in which they were added.
using TextPairs = std::vector<std::pair<std::string, std::string>>;

/// The errors at one time of a run.
struct TimedErrors {
  double time = 0;
  Norms errors = {};
};

struct RunRecord {
  /// The scheme's label. It is the user's text: escape it.
  std::string scheme;
  /// Intervals along each axis. On triangles, one number: the cells.
  std::vector<std::int64_t> resolution;
  /// Where its files go, relative to the study's folder.
  std::string folder;

  bool ok = false;
  /// Why it failed.
  std::string message;
  /// What a reader should know, such as "does not converge".
  std::vector<std::string> notes;

  std::int64_t points = 0;
  std::int64_t steps = 0;
  std::int64_t stages = 0;
  /// Time stepping alone.
  double seconds = 0;
  /// The time reached.
  double time = 0;
  /// The h that orders are measured against.
  double spacing = 0;

  /// "exact", "reference", or empty if there was nothing to measure errors against.
  std::string errors_against;
  Norms errors;
  Norms orders;
  std::optional<PublishedRow> published;
  /// Steady runs: [time, max |φ_t|].
  std::vector<std::array<double, 2>> residuals;
  /// Each file's key and its path relative to the study's folder.
  TextPairs files;

  /// The entry of the manifest's `cases` that it belongs to, or empty. It is the user's text.
  std::string case_name = {};
  /// Empty when nothing is in doubt.
  std::vector<RunWarning> warnings = {};
  /// Finite numbers that describe the run, such as "filtered_share" or "volume".
  std::vector<std::pair<std::string, double>> figures = {};
  /// The errors as the run went, by rising time, where an exact solution is known.
  std::vector<TimedErrors> error_history = {};
  /// The order that the reconstructor declares, or 0 if it was not stored.
  int declared_order = 0;
  /// On a scheme's first run, if an output asked for it: kh, and the real and imaginary parts of
  /// the reconstructor's modified wavenumber.
  std::vector<std::array<double, 3>> dispersion = {};
};

/// A plugin's library or, with the kind "input", a file that the manifest names.
struct PluginRecord {
  std::string kind;
  std::string name;
  std::string path;
  std::string sha256;
};

struct Provenance {
  std::string version;
  std::string commit;
  std::string compiler;
  int vector_width = 0;
  int threads = 0;
  int ranks = 0;
  std::vector<PluginRecord> plugins;
};

struct StudyRecord {
  std::string name;
  std::string problem;
  /// The study's folder, as the user named it.
  std::string folder;
  /// JSON, with every default filled in.
  std::string manifest;
  Provenance provenance;
  /// By scheme, then by resolution.
  std::vector<RunRecord> runs;
  /// What outputs made of the whole study, relative to its folder.
  std::vector<std::string> files;
  /// For one case of a manifest's `cases`: the name and description of the whole.
  std::string whole_name = {};
  std::string whole_description = {};
};

/// Its notes, less those that are among its warnings too.
std::vector<std::string> notes_beyond_warnings(const RunRecord& run);

/// "40x40", or "992" on triangles.
std::string resolution_text(const RunRecord& run);

}  // namespace hjlab

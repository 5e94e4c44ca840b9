// Examination: one plugin, and what each check found.
#pragma once

#include <chrono>
#include <functional>
#include <optional>
#include <random>
#include <stdexcept>

#include "hjlab/recipe.hpp"

namespace hjlab::check {

/// From the mildest to the gravest. A known trait of a correct scheme is a warning.
enum class Status { skip, pass, warn, fail };

struct Finding {
  Status status = Status::pass;
  std::string message;
  /// The measured numbers, for programs. Their names have no spaces.
  NamedNumbers figures = {};
};

/// Thrown by a check that does not apply, with the reason.
struct NotApplicable : std::domain_error {
  using std::domain_error::domain_error;
};

/// By name, in the order of the checks.
using Findings = std::vector<std::pair<std::string, Finding>>;

using Seconds = std::chrono::duration<double>;
using Instant = std::chrono::time_point<std::chrono::steady_clock, Seconds>;
inline Instant now() { return std::chrono::steady_clock::now(); }

/// The wall-clock time in which the examination of one plugin must end.
struct TimeLimit {
  Seconds length{30};
  Instant start = now();

  /// A check that takes longer is taken to loop.
  Seconds for_one_check() const { return 0.5 * length; }
  /// The rest of the time is for clearing up and reporting.
  Instant end_of_checks() const { return start + 0.85 * length; }
  Instant end_of_examination() const { return start + 0.92 * length; }
};

struct Examination {
  const Registry& registry;
  PluginChoice plugin;
  /// The start and the end, in place of a problem's own.
  std::optional<std::array<double, 2>> times = {};
  /// A plugin of the same kind to compare it with.
  std::optional<PluginChoice> against = {};
  /// For a discretisation: the rest of its scheme, where that is not the default.
  kernel::Scheme partners = {};
  TimeLimit limit = {};
  Findings findings = {};
  bool is_out_of_time = false;

  /// Records what `check` finds. An exception or a crash fails this check alone. One that does not
  /// end fails too, and the checks after it are skipped.
  void run(const std::string& name, const std::function<Finding()>& check);
  /// For a check that solves an equation, which tells nothing new once another check has failed.
  void run_if_sound(const std::string& name, const std::function<Finding()>& check);
  /// The gravest finding.
  Status status() const;
};

/// Runs every check of the plugin's kind. None of the plugin's code runs in this process.
void examine(Examination& examination);

void examine_reconstructor(Examination& examination);
void examine_hamiltonian(Examination& examination);
void examine_integrator(Examination& examination);
void examine_problem(Examination& examination);
void examine_output(Examination& examination);
void examine_boundary(Examination& examination);
void examine_limiter(Examination& examination);
void examine_modifier(Examination& examination);
void examine_driver(Examination& examination);
void examine_discretisation(Examination& examination);
/// The direct checks of a numerical Hamiltonian on triangles.
void examine_sectors(Examination& examination);
/// Plugins of any kind that work on triangles, and mesh sources.
void examine_on_mesh(Examination& examination);

/// The same numbers in every run, so that a finding can be repeated.
class Random {
 public:
  double between(double lower, double upper) {
    return lower + (upper - lower) * static_cast<double>(engine_() >> 11U) * 0x1p-53;
  }

 private:
  std::mt19937_64 engine_{2000};
};

/// "(0.5, -1)"
std::string tuple_text(const double* values, int count);

}  // namespace hjlab::check

// Recipe: all that decides a run. To run again on another grid or box, or with another scheme, copy
// a run's recipe and change that part.
#pragma once

#include <memory>
#include <optional>

#include "hjlab/discretisation.hpp"
#include "hjlab/driver.hpp"
#include "hjlab/registry.hpp"

namespace hjlab::kernel {

/// A choice with no entry takes its default.
struct Scheme {
  PluginChoice discretisation = {};
  PluginChoice reconstructor = {};
  PluginChoice hamiltonian = {};
  PluginChoice integrator = {};
  PluginChoice limiter = {};
  PluginChoice driver = {};
  /// Empty for the discretisation's own, or else the default.
  std::optional<double> cfl = {};
  /// Δt is proportional to h to this power. Empty for 1.
  std::optional<double> step_power = {};
};

/// The boundary conditions at the lower and the upper end of each axis.
using Faces = std::vector<std::array<PluginChoice, 2>>;

/// What is left empty is the problem's.
struct Recipe {
  /// Where the defaults come from. It must outlive the run.
  const Registry* registry = nullptr;
  std::shared_ptr<const Problem> problem = {};
  Domain domain = {};
  Scheme scheme = {};
  Faces faces = {};
  /// On a mesh, the boundary condition of each named group of edges.
  std::vector<std::pair<std::string, PluginChoice>> groups = {};
  /// They follow those that the problem implies.
  std::vector<PluginChoice> modifiers = {};

  std::optional<double> start = {};
  std::optional<double> end = {};
  /// Above 0, the run stops once max |φ_t| is below it.
  std::optional<double> steady_tolerance = {};
  std::optional<bool> tube = {};
  /// A fixed step, or 0 to let the driver choose.
  double step = 0;
  double max_step = infinity;
  /// The steps of the runs that this one goes on from. Modifiers count them too.
  std::int64_t earlier_steps = 0;
};

/// With every plugin, the intervals and the times filled in.
Recipe with_defaults(Recipe recipe);

/// A problem whose arrays lie where the points of a run with these faces and this centering do.
std::shared_ptr<const Problem> make_problem(PluginChoice problem, const Faces& faces = {},
                                            Centering centering = Centering::node);

/// Which axes close on themselves. Throws InputError for one that is periodic at one end only.
std::vector<bool> periodic_axes(const Faces& faces);

/// A recipe with its plugins made and checked. It holds no state, so a study can check all its runs
/// before it starts the first.
class Preparation {
 public:
  /// Throws InputError, with the reason, for a recipe that cannot work.
  explicit Preparation(const Recipe& recipe);
  Preparation(const Preparation&) = delete;
  Preparation& operator=(const Preparation&) = delete;

  /// With the defaults filled in.
  const Recipe& recipe() const { return recipe_; }
  const Method& method() const { return method_; }
  /// The order of accuracy that the scheme declares.
  int order() const;
  /// "phi", each gradient_name(), and the fields of the problem, the modifiers and the scheme.
  Words fields() const;
  /// What the plugins know before the first step.
  std::vector<RunWarning> doubts() const;

  /// Whether this many ranks can share the run. If not, one rank must run it whole.
  bool can_split(int ranks) const;
  double points() const { return points_; }
  /// An estimate of the memory, summed over the ranks that share the run.
  double bytes(int ranks = 1) const;

 private:
  template <class T>
  T& make(const PluginChoice& choice) {
    return static_cast<T&>(*plugins_.emplace_back(choice.make_plugin()));
  }
  void make_boundaries();
  void make_modifiers();
  void require_compatible() const;
  void require_domain();

  Recipe recipe_;
  std::vector<std::unique_ptr<Plugin>> plugins_;
  Method method_;
  double points_ = 0;
};

}  // namespace hjlab::kernel

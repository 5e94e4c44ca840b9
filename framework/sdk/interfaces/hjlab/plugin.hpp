// What all plugins share: parameters, a name, and registration.
#pragma once

#include <string>
#include <vector>

#include "hjlab/abi.hpp"
#include "hjlab/error.hpp"
#include "hjlab/parameters.hpp"

namespace hjlab {

struct Method;

enum class Kind {
  problem,
  reconstructor,
  numerical_hamiltonian,
  integrator,
  output,
  mesh_source,
  boundary,
  limiter,
  modifier,
  driver,
  discretisation
};

enum class Geometry { grid, triangles };

/// What a scheme shows of its own work. It is computed only when it is read.
struct Published {
  std::string name;
  /// It is 1 at the points that count and 0 elsewhere, and every run reports their share.
  bool is_count = false;
};

/// The host makes a plugin with no arguments, calls declare(), sets the parameters, then calls
/// prepare(). After that, const members may be called from several threads at once.
class Plugin {
 public:
  Plugin() = default;
  Plugin(const Plugin&) = delete;
  Plugin& operator=(const Plugin&) = delete;
  virtual ~Plugin() = default;

  virtual void declare(Parameters& /*parameters*/) {}
  /// Derives what the parameters imply. Throws ParameterError to refuse them.
  virtual void prepare() {}
  /// What it knows, before the first step, that puts a run with this method in doubt.
  virtual std::vector<RunWarning> doubts(const Method& /*method*/) const { return {}; }

  const std::string& plugin_name() const { return plugin_name_; }

  /// Runs `call`, and puts this plugin's name on any exception that has no name yet.
  template <class Call>
  decltype(auto) blame(Call&& call) const {
    try {
      return call();
    } catch (...) {
      rethrow_named();
    }
  }

 private:
  friend struct Registration;
  [[noreturn]] void rethrow_named() const;

  std::string plugin_name_;
};

struct Registration {
  Kind kind;
  std::string name;
  std::string summary;
  Plugin* (*construct)();

  /// A new plugin with default parameters, which the caller owns.
  Plugin* create() const;
};

class Catalog {
 public:
  /// Offers T under `name`. `Arguments` go to its constructor, so one class can serve many names.
  template <class T, auto... Arguments>
  void add(const char* name, const char* summary) {
    append(T::kind, name, summary, []() -> Plugin* { return new T(Arguments...); });
  }
  const std::vector<Registration>& all() const { return all_; }

 private:
  void append(Kind kind, const char* name, const char* summary, Plugin* (*construct)());

  std::vector<Registration> all_;
};

}  // namespace hjlab

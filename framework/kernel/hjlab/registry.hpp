// Registry: the plugins found in a list of folders.
#pragma once

#include <array>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "hjlab/named.hpp"
#include "hjlab/plugin.hpp"

namespace hjlab {

inline constexpr std::array<Kind, 11> all_kinds{
    Kind::problem,    Kind::reconstructor, Kind::numerical_hamiltonian,
    Kind::integrator, Kind::output,        Kind::mesh_source,
    Kind::boundary,   Kind::limiter,       Kind::modifier,
    Kind::driver,     Kind::discretisation};

/// "problem", "numerical-hamiltonian", …
std::string kind_name(Kind kind);

struct Entry : Registration {
  /// The file that it is from, or for a plugin of the host's own, any text that says where.
  std::string library;
  /// For a plugin of the host's own. It gives each new one what `construct` cannot, such as an
  /// object of another language, before declare() is called.
  std::function<void(Plugin&)> supply = {};
  /// For the same: a SHA-256 that changes with what it computes, in place of its file's.
  std::string digest = {};
};

/// A plugin, and values for its parameters.
struct PluginChoice {
  const Entry* entry = nullptr;
  std::vector<std::pair<std::string, Value>> parameters = {};

  /// Every parameter, checked, with its default where none is given. This is the one validator:
  /// it throws ParameterError for a value that is unknown, missing or not allowed.
  PluginChoice filled_in() const;

  /// A prepared plugin. T is the interface of the entry's kind. It throws as filled_in() does.
  template <class T>
  std::unique_ptr<T> make() const {
    return std::unique_ptr<T>(static_cast<T*>(make_plugin().release()));
  }
  std::unique_ptr<Plugin> make_plugin() const;
};

/// A new plugin with its declared parameters, not yet prepared.
struct DeclaredPlugin {
  explicit DeclaredPlugin(const Entry& entry);

  std::unique_ptr<Plugin> plugin;
  Parameters parameters;
};

class Registry {
 public:
  /// Loads every .so in the folders. Of two plugins with one kind and name, the first wins.
  explicit Registry(const std::vector<std::string>& folders);

  /// The same, kept from an earlier call unless a folder has changed.
  static std::shared_ptr<const Registry> cached(const std::vector<std::string>& folders);

  /// A copy that also has these plugins of the host's own. Their names must be new.
  Registry with(const std::vector<Entry>& more) const;

  /// By kind, then by name.
  const std::vector<Entry>& entries() const { return entries_; }
  Words names(Kind kind) const;
  /// Null if there is none. Letter case and `_` against `-` do not matter.
  const Entry* find(Kind kind, std::string_view name) const;
  /// Throws InputError, with the nearest spelling.
  const Entry& get(Kind kind, std::string_view name) const;
  /// The plugin with its parameters filled in. Throws InputError, naming the parameter.
  PluginChoice choose(Kind kind, const Named& named) const;
  /// The plugins of any kind with this name; throws InputError if there is none.
  std::vector<const Entry*> named(std::string_view name) const;

  /// Libraries that were skipped and plugins that were hidden, each with its path.
  const Words& warnings() const { return warnings_; }

 private:
  void add(const std::vector<Registration>& offered, const std::string& library);
  void add_library(const std::string& path);
  void sort();

  std::vector<Entry> entries_;
  Words warnings_;
};

}  // namespace hjlab

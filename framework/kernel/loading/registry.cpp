#include "hjlab/registry.hpp"

#include <algorithm>
#include <filesystem>
#include <set>
#include <tuple>

#include "grid/method_of_lines.hpp"
#include "hjlab/library.hpp"
#include "hjlab/search_path.hpp"
#include "hjlab/text.hpp"

namespace hjlab {

std::string kind_name(Kind kind) {
  constexpr std::array<const char*, all_kinds.size()> names{
      "problem",    "reconstructor", "numerical-hamiltonian",
      "integrator", "output",        "mesh-source",
      "boundary",   "limiter",       "modifier",
      "driver",     "discretisation"};
  return names.at(static_cast<std::size_t>(kind));
}

Registry::Registry(const std::vector<std::string>& folders) {
  namespace fs = std::filesystem;
  std::set<fs::path> seen;
  for (const std::string& folder : folders) {
    std::error_code error;
    std::set<fs::path> libraries;
    for (const fs::directory_entry& file : fs::directory_iterator(folder, error)) {
      if (std::error_code ignored;
          file.path().extension() == ".so" && !file.is_directory(ignored)) {
        libraries.insert(fs::absolute(file.path()).lexically_normal());
      }
    }
    if (error && error != std::errc::no_such_file_or_directory) {
      warnings_.push_back("skipped " + folder + ": " + error.message());
    }
    for (const fs::path& library : libraries) {
      if (seen.insert(fs::weakly_canonical(library, error)).second) {
        add_library(library);
      }
    }
  }
  Catalog built_in;
  built_in.add<MethodOfLines>(
      default_choice::on_grid.discretisation,
      "A reconstructor and a numerical Hamiltonian on tiles of a grid, on threads and ranks");
  add(built_in.all(), kernel_library());
  sort();
}

Registry Registry::with(const std::vector<Entry>& more) const {
  Registry all = *this;
  for (const Entry& entry : more) {
    if (all.find(entry.kind, entry.name) != nullptr) {
      throw InputError("there is a " + kind_name(entry.kind) + " named " + entry.name + " already");
    }
    all.entries_.push_back(entry);
  }
  all.sort();
  return all;
}

void Registry::sort() {
  std::sort(entries_.begin(), entries_.end(), [](const Entry& a, const Entry& b) {
    return std::tie(a.kind, a.name) < std::tie(b.kind, b.name);
  });
}

std::shared_ptr<const Registry> Registry::cached(const std::vector<std::string>& folders) {
  namespace fs = std::filesystem;
  std::vector<std::pair<fs::path, fs::file_time_type>> stamps;
  // A change within the tick of the file system's clock would leave a folder's time as it is.
  bool is_settled = true;
  for (const std::string& folder : folders) {
    std::error_code absent;
    stamps.emplace_back(fs::absolute(folder, absent), fs::last_write_time(folder, absent));
    is_settled = is_settled &&
                 stamps.back().second < fs::file_time_type::clock::now() - std::chrono::seconds(2);
  }
  thread_local std::shared_ptr<const Registry> last;
  thread_local decltype(stamps) last_stamps;
  if (!last || stamps != last_stamps || !last->warnings().empty()) {
    last = std::make_shared<const Registry>(folders);
    last_stamps = is_settled ? stamps : decltype(stamps)();
  }
  return last;
}

void Registry::add(const std::vector<Registration>& offered, const std::string& library) {
  for (const Registration& plugin : offered) {
    if (const Entry* first = find(plugin.kind, plugin.name)) {
      warnings_.push_back("the " + kind_name(plugin.kind) + " " + plugin.name + " is in both " +
                          first->library + " and " + library + "; the first is used");
    } else {
      entries_.push_back({plugin, library});
    }
  }
}

void Registry::add_library(const std::string& path) {
  try {
    add(load_library(path), path);
  } catch (const std::exception& error) {
    warnings_.push_back("skipped " + path + ": " + error.what());
  } catch (...) {
    warnings_.push_back("skipped " + path + ": it threw while registering its plugins");
  }
}

Words Registry::names(Kind kind) const {
  Words result;
  for (const Entry& entry : entries_) {
    if (entry.kind == kind) {
      result.push_back(entry.name);
    }
  }
  return result;
}

const Entry* Registry::find(Kind kind, std::string_view name) const {
  const auto found = std::find_if(entries_.begin(), entries_.end(), [&](const Entry& entry) {
    return entry.kind == kind && same_name(entry.name, name);
  });
  return found == entries_.end() ? nullptr : &*found;
}

const Entry& Registry::get(Kind kind, std::string_view name) const {
  if (const Entry* entry = find(kind, name)) {
    return *entry;
  }
  const std::string unknown = "unknown " + kind_name(kind) + " \"" + std::string(name) + "\"";
  for (const Kind other : all_kinds) {
    if (find(other, name) != nullptr) {
      throw InputError(unknown + "; that name belongs to a plugin of kind " + kind_name(other));
    }
  }
  throw InputError(unknown + suggestion(name, names(kind)));
}

PluginChoice Registry::choose(Kind kind, const Named& named) const {
  try {
    return PluginChoice{&get(kind, named.name), named.parameters}.filled_in();
  } catch (const ParameterError& error) {
    throw InputError(named.name + "." + error.key() + ": " + error.what());
  }
}

std::vector<const Entry*> Registry::named(std::string_view name) const {
  std::vector<const Entry*> found;
  Words known;
  for (const Entry& entry : entries_) {
    known.push_back(entry.name);
    if (same_name(entry.name, name)) {
      found.push_back(&entry);
    }
  }
  if (found.empty()) {
    throw InputError("unknown plugin \"" + std::string(name) + "\"" + suggestion(name, known));
  }
  return found;
}

}  // namespace hjlab

#include <algorithm>
#include <charconv>

#include "command.hpp"
#include "hjlab/search_path.hpp"
#include "hjlab/threads.hpp"
#include "study/manifest/manifest.hpp"
#include "study/manifest/plugin_reader.hpp"
#include "study/manifest/rewrite.hpp"
#include "verify/isolation.hpp"
#include "verify/report.hpp"
#include "verify/temporary_folder.hpp"

namespace hjlab {
namespace {

using Examinations = std::vector<check::Examination>;

bool are_same(const check::Examination& a, const check::Examination& b) {
  const auto is_same = [](const PluginChoice& one, const PluginChoice& other) {
    return one.entry == other.entry && one.parameters == other.parameters;
  };
  using kernel::Scheme;
  const std::array parts{&Scheme::reconstructor, &Scheme::hamiltonian, &Scheme::integrator,
                         &Scheme::limiter};
  return is_same(a.plugin, b.plugin) && a.partners.cfl == b.partners.cfl &&
         std::ranges::all_of(
             parts, [&](auto part) { return is_same(a.partners.*part, b.partners.*part); });
}

/// The problem and the parts of each scheme, each once.
Examinations of_manifest(const Registry& registry, const Manifest& manifest) {
  Examinations all;
  const auto add = [&](const check::Examination& next) {
    if (std::ranges::none_of(all, [&](const auto& other) { return are_same(other, next); })) {
      all.push_back(next);
    }
  };
  for (const Manifest& entry : manifest.parts()) {
    all.push_back({registry, entry.problem, std::array{entry.start, entry.end}});
    // The default discretisations are examined through their reconstructors.
    const auto& usual = entry.mesh ? default_choice::on_mesh : default_choice::on_grid;
    for (const SchemeChoice& scheme : entry.schemes) {
      if (scheme.discretisation.entry !=
          registry.find(Kind::discretisation, usual.discretisation)) {
        auto partners = static_cast<const kernel::Scheme&>(scheme);
        partners.cfl = scheme.cfl.value_or(entry.cfl);
        add({.registry = registry, .plugin = scheme.discretisation, .partners = partners});
      }
      for (const PluginChoice& part :
           {scheme.reconstructor, scheme.hamiltonian, scheme.integrator}) {
        add({registry, part});
      }
    }
  }
  return all;
}

Examinations requested(const Invocation& invocation, const Registry& registry) {
  const std::string& name = invocation.operands.front();
  const Words overrides = invocation.values("set");
  if (name.ends_with(".json")) {
    return of_manifest(registry, ManifestReader{registry}.read(name, overrides));
  }
  if (name.ends_with(".cpp") || name.ends_with(".so")) {
    throw InputError("check takes a plugin's name, not its file; `hjlab list` shows the names");
  }
  Examinations all;
  for (const Entry* entry : registry.named(name)) {
    all.push_back({registry, {entry}});
    if (!overrides.empty()) {
      with_overrides("{\"name\": " + value_text(entry->name) + "}", overrides,
                     [&](const Node& node) {
                       all.back().plugin = read_plugin(node, entry->kind, registry, ".");
                     });
    }
  }
  return all;
}

void add_comparisons(const std::string& name, const Registry& registry, Examinations& all) {
  const PluginChoice other{&registry.get(Kind::reconstructor, name)};
  bool is_used = false;
  for (check::Examination& examination : all) {
    if (examination.plugin.entry->kind == Kind::reconstructor) {
      examination.against = other;
      is_used = true;
    }
  }
  if (!is_used) {
    throw InputError("--against compares reconstructors, and " + all.front().plugin.entry->name +
                     " is not one");
  }
}

check::Seconds time_limit(const Invocation& invocation) {
  if (!invocation.has("time-limit")) {
    return check::TimeLimit().length;
  }
  const std::string text = invocation.value("time-limit", "");
  double seconds = 0;
  const char* end = text.data() + text.size();
  if (std::from_chars(text.data(), end, seconds).ptr != end || !(seconds > 0 && seconds <= 1e6)) {
    throw InputError("--time-limit takes seconds, above 0 and at most 1e6, not \"" + text + "\"");
  }
  return check::Seconds(seconds);
}

/// Loading a library and reading parameters run a plugin's code, which may crash or loop.
void rehearse_loading(const Invocation& invocation, const check::TimeLimit& limit) {
  const auto load = [&] {
    try {
      requested(invocation, Registry(plugin_search_path(invocation.values("plugin-path"))));
    } catch (const std::exception&) {
      return check::Findings();  // The real attempt meets it again, and reports it.
    }
    return check::Findings();
  };
  try {
    check::in_own_process(load, limit.start + 0.8 * limit.for_one_check());
  } catch (const check::NoAnswer& error) {
    throw std::runtime_error(std::string("while a plugin was loaded or given its parameters, ") +
                             error.what());
  }
}

int run_checks(const Invocation& invocation) {
  check::TimeLimit limit{time_limit(invocation)};
  const bool speaks = invocation.world.is_root();
  set_thread_count(1);
  try {
    const check::TemporaryFolder can_be_made;
  } catch (const std::runtime_error& error) {
    throw InputError(error.what());
  }
  rehearse_loading(invocation, limit);
  const Registry registry = invocation.load_plugins();
  Examinations examinations = requested(invocation, registry);
  if (invocation.has("against")) {
    add_comparisons(invocation.value("against", ""), registry, examinations);
  }
  int status = exit_done;
  for (check::Examination& examination : examinations) {
    examination.limit = limit;
    check::examine(examination);
    limit.start = check::now();
    status = examination.status() == check::Status::fail ? exit_failed : status;
    if (speaks && !invocation.has("json")) {
      print(&examination == &examinations.front() ? "" : "\n");
      print(printable(check::report_text(examination)));
    }
  }
  if (speaks && invocation.has("json")) {
    print(check::report_json(examinations));
  }
  return status;
}

}  // namespace

Command check_command() {
  return {"check",
          "Examine a plugin, or those of a manifest, and say what fails and where",
          "NAME",
          {plugin_path_option(),
           {"set", "KEY=VALUE", "Set a parameter of the plugin, or a value of the manifest", true},
           {"against", "NAME", "Show where a reconstructor differs from this one, on noise"},
           {"time-limit", "SECONDS", "The most that one plugin may take; 30 by default"},
           {"json", "", "Print the findings as JSON"}},
          run_checks};
}

}  // namespace hjlab

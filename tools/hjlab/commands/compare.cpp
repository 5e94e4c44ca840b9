// Puts one plugin through the standard examples, beside the usual choices of its kind.
#include <nlohmann/json.hpp>

#include "commands/run.hpp"
#include "hjlab/numerical_hamiltonian.hpp"
#include "hjlab/reconstructor.hpp"
#include "hjlab/search_path.hpp"
#include "hjlab/text.hpp"

namespace hjlab {
namespace {

bool is_for_triangles(const Entry& entry) {
  const PluginChoice plugin{&entry};
  const Geometry geometry =
      entry.kind == Kind::reconstructor           ? plugin.make<Reconstructor>()->traits().geometry
      : entry.kind == Kind::numerical_hamiltonian ? plugin.make<NumericalHamiltonian>()->geometry()
                                                  : Geometry::grid;
  return geometry == Geometry::triangles;
}

/// Its key in a scheme, and what it is set beside. Reconstructors are those of the manifest.
std::pair<std::string, Words> rivals_of(const Entry& entry, const Json& manifest) {
  switch (entry.kind) {
    case Kind::reconstructor:
      return {"reconstructor", manifest.at("schemes").get<Words>()};
    case Kind::numerical_hamiltonian:
      return {"numerical_hamiltonian",
              is_for_triangles(entry)
                  ? Words{"abgrall"}
                  : Words{"local-lax-friedrichs", "lax-friedrichs", "central-upwind"}};
    case Kind::integrator:
      return {"integrator", {"ssp-rk3", "ssp-rk54", "ssp-rk104"}};
    case Kind::limiter:
      return {"limiter", {"none", "sign-preserving"}};
    default:
      throw InputError(
          entry.name + " is a " + kind_name(entry.kind) +
          "; compare takes a reconstructor, a numerical Hamiltonian, an integrator or a limiter");
  }
}

Manifest comparison(const Invocation& invocation, const ManifestReader& reader) {
  const Entry& entry = *reader.registry.named(invocation.operands.front()).front();
  const std::string file = installation_prefix() + "/share/hjlab/experiments/" +
                           (is_for_triangles(entry) ? "compare-triangles.json" : "compare.json");
  Json manifest = parse_json(read_file(file, ManifestReader::max_bytes));
  auto [key, names] = rivals_of(entry, manifest);
  if (!contains(names, entry.name)) {
    names.push_back(entry.name);
  }
  Json schemes;
  for (const std::string& name : names) {
    Json scheme{{"label", name}, {"reconstructor", manifest.at("schemes").front()}};
    scheme[key] = name;
    schemes.push_back(scheme);
  }
  manifest["schemes"] = schemes;
  manifest["name"] = "compare-" + entry.name;
  return reader.parse(json_text(manifest), file, invocation.values("set"));
}

int compare(const Invocation& invocation) {
  return run_manifest(invocation,
                      [&](const ManifestReader& reader) { return comparison(invocation, reader); });
}

}  // namespace

Command compare_command() {
  return {"compare",
          "Run the standard examples with a scheme beside the baselines, into one report",
          "NAME",
          {{"out", "DIR", "Where results go (default: results/compare-NAME)"},
           threads_option(),
           {"set", "KEY.PATH=VALUE", "Override a value of every example", true},
           plugin_path_option(),
           resume_option()},
          compare,
          true};
}

}  // namespace hjlab

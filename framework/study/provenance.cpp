#include "study/provenance.hpp"

#include <algorithm>

#include "parallel/threads.hpp"
#include "study/build_info.hpp"
#include "study/digest.hpp"
#include "study/scheme.hpp"

namespace hjlab {
namespace {

/// Of its file, so that sha256sum can check it; or else of its shape and values.
std::string array_digest(const NodalArray& array) {
  if (array.file.starts_with('/')) {
    return file_digest(array.file);
  }
  const std::string_view bytes(reinterpret_cast<const char*>(array.values.get()),
                               array.size() * sizeof(double));
  return text_digest(array.shape_text() + text_digest(bytes));
}

}  // namespace

Provenance build_provenance() {
  return {build_info::version, build_info::commit, build_info::compiler, vector_width, 0, 0, {}};
}

Provenance study_provenance(const Manifest& manifest, int ranks) {
  Provenance provenance = build_provenance();
  provenance.threads = thread_count();
  provenance.ranks = ranks;
  std::vector<PluginRecord>& records = provenance.plugins;
  for (const Manifest& entry : manifest.cases) {
    for (const PluginRecord& record : study_provenance(entry, ranks).plugins) {
      const auto is_same = [&](const auto& known) {
        return known.kind == record.kind && known.name == record.name && known.path == record.path;
      };
      if (std::ranges::none_of(records, is_same)) {
        records.push_back(record);
      }
    }
  }
  if (!manifest.cases.empty()) {
    return provenance;
  }
  const auto add = [&](const std::string& kind, const std::string& name, const std::string& path) {
    const auto is_same = [&](const auto& known) {
      return known.kind == kind && known.name == name;
    };
    if (!path.empty() && std::none_of(records.begin(), records.end(), is_same)) {
      records.push_back({kind, name, path, file_digest(path)});
    }
  };
  const auto add_plugin = [&](const PluginChoice& choice) {
    if (choice.entry != nullptr) {
      add(kind_name(choice.entry->kind), choice.entry->name, choice.entry->library);
    }
  };
  const auto add_scheme = [&](const SchemeChoice& scheme) {
    add_plugin(scheme.reconstructor);
    add_plugin(scheme.hamiltonian);
    add_plugin(scheme.integrator);
    add_plugin(scheme.limiter);
    add_plugin(scheme.driver);
    std::ranges::for_each(method_choice(scheme, manifest).modifiers, add_plugin);
  };
  add_plugin(manifest.problem);
  std::for_each(manifest.schemes.begin(), manifest.schemes.end(), add_scheme);
  if (manifest.reference) {
    add_scheme(manifest.reference->scheme);
  }
  std::for_each(manifest.outputs.begin(), manifest.outputs.end(), add_plugin);
  for (const auto& ends : manifest.faces) {
    std::ranges::for_each(ends, add_plugin);
  }
  if (manifest.mesh) {
    for (const auto& group : manifest.mesh->groups) {
      add_plugin(group.second);
    }
    add_plugin(manifest.mesh->source);
    add("input", "mesh", manifest.mesh->file);
  }
  add("input", "initial", manifest.initial_file.starts_with('/') ? manifest.initial_file : "");
  for (const auto& parameter : manifest.problem.parameters) {
    if (const auto* arrays = std::get_if<NodalArrays>(&parameter.second)) {
      for (const auto& [name, array] : *arrays) {
        records.push_back({"input", parameter.first + "." + name, array.file, array_digest(array)});
      }
    }
  }
  return provenance;
}

}  // namespace hjlab

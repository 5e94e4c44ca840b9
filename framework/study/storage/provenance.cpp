#include "study/storage/provenance.hpp"

#include <algorithm>
#include <set>

#include "hjlab/search_path.hpp"
#include "hjlab/workers.hpp"
#include "study/storage/build_info.hpp"
#include "study/storage/digest.hpp"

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

void append_plugins(const kernel::Recipe& recipe, std::vector<const Entry*>& all) {
  const kernel::Scheme& scheme = recipe.scheme;
  all.insert(all.end(),
             {scheme.reconstructor.entry, scheme.hamiltonian.entry, scheme.integrator.entry,
              scheme.limiter.entry, scheme.driver.entry, scheme.discretisation.entry});
  for (const PluginChoice& modifier : recipe.modifiers) {
    all.push_back(modifier.entry);
  }
  for (const auto& [lower, upper] : recipe.faces) {
    all.insert(all.end(), {lower.entry, upper.entry});
  }
  for (const auto& group : recipe.groups) {
    all.push_back(group.second.entry);
  }
}

std::vector<const Entry*> entries_of(const Case& run) {
  const Manifest& manifest = run.part.manifest();
  std::vector<const Entry*> all{manifest.problem.entry};
  append_plugins(run.preparation->recipe(), all);
  if (run.part.reference()) {
    append_plugins(run.part.reference()->recipe(), all);
  }
  for (const PluginChoice& output : manifest.outputs) {
    all.push_back(output.entry);
  }
  if (manifest.mesh) {
    all.push_back(manifest.mesh->source.entry);
  }
  return all;
}

/// Each plugin and input once, in the order in which they are met.
class Sources {
 public:
  void add_part(const Plan& part) {
    const Manifest& manifest = part.manifest();
    for (const Case& run : part.cases()) {
      for (const Entry* entry : entries_of(run)) {
        // The version and the commit stand for what is built into the kernel.
        if (entry->library != kernel_library()) {
          add_file(kind_name(entry->kind), entry->name, entry->library, entry->digest);
        }
      }
    }
    if (manifest.mesh) {
      add_file("input", "mesh", manifest.mesh->file);
    }
    add_file("input", "initial",
             manifest.initial_file.starts_with('/') ? manifest.initial_file : "");
    for (const auto& [key, value] : manifest.problem.parameters) {
      if (const auto* arrays = std::get_if<NodalArrays>(&value)) {
        for (const auto& [name, array] : *arrays) {
          const std::string title = std::string(key).append(".").append(name);
          if (known_.insert({"input", title, array.file}).second) {
            records.push_back({"input", title, array.file, array_digest(array)});
          }
        }
      }
    }
  }

  std::vector<PluginRecord> records;

 private:
  void add_file(const std::string& kind, const std::string& name, const std::string& path,
                const std::string& digest = "") {
    if (!path.empty() && known_.insert({kind, name, path}).second) {
      records.push_back({kind, name, path, digest.empty() ? file_digest(path) : digest});
    }
  }

  std::set<std::array<std::string, 3>> known_;
};

}  // namespace

Provenance build_provenance() {
  return {build_info::version, build_info::commit, build_info::compiler, vector_width, 0, 0, {}};
}

Provenance study_provenance(const Plan& plan, int ranks) {
  Sources sources;
  for (const Plan* part : plan.parts()) {
    sources.add_part(*part);
  }
  Provenance provenance = build_provenance();
  provenance.threads = worker_count();
  provenance.ranks = ranks;
  provenance.plugins = std::move(sources.records);
  return provenance;
}

std::vector<PluginRecord> plugins_of(const Provenance& study, const Case& run) {
  const std::vector<const Entry*> used = entries_of(run);
  std::vector<PluginRecord> plugins;
  std::ranges::copy_if(study.plugins, std::back_inserter(plugins), [&](const PluginRecord& plugin) {
    return std::ranges::any_of(used, [&](const Entry* entry) {
      return entry->name == plugin.name && kind_name(entry->kind) == plugin.kind;
    });
  });
  return plugins;
}

}  // namespace hjlab

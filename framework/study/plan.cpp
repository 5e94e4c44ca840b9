#include "study/plan.hpp"

#include <algorithm>
#include <set>

#include "study/exact_applies.hpp"
#include "study/memory.hpp"
#include "study/trajectory_output.hpp"

namespace hjlab {
namespace {

constexpr double max_points = 1e13;

/// Puts `place` in front of a refusal.
template <class Check>
void at_place(const std::string& place, Check check) {
  try {
    check();
  } catch (const std::runtime_error& error) {
    throw InputError(place + ": " + error.what());
  }
}

/// The points of a run and the bytes that it needs, if it can run at all.
std::pair<double, double> accept_level(const Domain& domain, const Method& method,
                                       std::size_t level, int ranks) {
  const Footprint footprint = domain.footprint(method, level, ranks);
  if (footprint.points > max_points) {
    throw InputError("more than 1e13 points; no memory can hold them");
  }
  domain.accept(method, level);
  return {footprint.points,
          footprint.state_bytes * method.integrator.peak_states() + footprint.other_bytes};
}

std::string lower_case(std::string text) {
  std::transform(text.begin(), text.end(), text.begin(), [](char c) {
    return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  });
  return text;
}

/// Labels may differ only in what a folder's name, or a file system, does not keep.
std::string unused_folder(const std::string& label, std::set<std::string>& used) {
  std::string folder = folder_name(label);
  for (int copy = 2; !used.insert(lower_case(folder)).second; ++copy) {
    folder = folder_name(label) + "_" + std::to_string(copy);
  }
  return folder;
}

}  // namespace

std::string folder_name(const std::string& text) {
  constexpr std::size_t longest = 80;
  std::string name;
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    if (name.size() >= longest && (byte & 0xC0U) != 0x80U) {
      break;
    }
    const bool is_alphanumeric =
        (c >= '0' && c <= '9') || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || byte >= 0x80;
    if (is_alphanumeric || ((c == '-' || c == '+') && !name.empty())) {
      name += c;
    } else if (!name.empty() && name.back() != '_') {
      name += '_';
    }
  }
  name.erase(name.find_last_not_of('_') + 1);
  return name.empty() ? "unnamed" : name;
}

Plan::Plan(Manifest manifest, const Communicator& world) : manifest_(std::move(manifest)) {
  if (manifest_.cases.empty()) {
    add_schemes(world);
  } else {
    add_parts(world);
  }
}

void Plan::add_parts(const Communicator& world) {
  std::set<std::string> folders;
  for (const Manifest& entry : manifest_.cases) {
    const std::string folder = unused_folder(entry.name, folders);
    for (const Case& run : parts_.emplace_back(std::make_unique<Plan>(entry, world))->cases()) {
      RunRecord& record = cases_.emplace_back(run).record;
      record.case_name = entry.name;
      record.folder = folder + "/" + record.folder;
    }
  }
}

std::vector<const Plan*> Plan::parts() const {
  std::vector<const Plan*> all;
  for (const auto& part : parts_) {
    all.push_back(part.get());
  }
  return all.empty() ? std::vector{this} : all;
}

StudyRecord Plan::outline() const {
  StudyRecord study;
  study.name = manifest_.name;
  study.problem = parts_.empty() ? manifest_.problem.entry->name : "";
  study.manifest = manifest_text(manifest_);
  for (const Case& run : cases_) {
    study.runs.push_back(run.record);
  }
  return study;
}

void Plan::add_schemes(const Communicator& world) {
  problem_ = make_problem(manifest_);
  at_place(manifest_.file, [&] {
    std::set<std::string> folders;
    for (const SchemeChoice& choice : manifest_.schemes) {
      const std::string folder = unused_folder(choice.label, folders);
      at_place(choice.place, [&] { schemes_.emplace_back(choice, manifest_, *problem_); });
      if (!domain_) {
        domain_ = manifest_.mesh ? make_triangle_domain(*manifest_.mesh, any_method().setup)
                                 : make_grid_domain(manifest_.grid);
      }
      at_place(choice.place, [&] { add_cases(schemes_.back(), folder, world.size()); });
    }
    if (gives_boundary_value() && !reads_boundary_value()) {
      throw InputError(R"(problem.boundary_value: no boundary is "dirichlet" or "inflow")");
    }
    solves_own_problem_ = !manifest_.grid.initial && exact_applies(any_method());
    if (manifest_.reference) {
      at_place(manifest_.reference->scheme.place, [&] { add_reference(); });
    }
    if (manifest_.kink_margin > 0 &&
        (manifest_.reference || manifest_.mesh || !has_exact_at(manifest_.end))) {
      throw InputError(
          "errors.kink_margin: kinks are found from the exact solution on a grid, and this study "
          "is not measured against one");
    }
  });
}

void Plan::add_cases(const Scheme& scheme, const std::string& folder, int ranks) {
  const Method& method = scheme.method;
  require_compatible(method, manifest_.mesh ? Geometry::triangles : Geometry::grid);
  for (std::size_t level = 0; level < domain_->levels(); ++level) {
    RunRecord record;
    record.scheme = scheme.choice.label;
    record.resolution = domain_->resolution(level);
    record.folder = folder + "/" + resolution_text(record);
    record.message = "not run";
    record.declared_order = method.reconstructor.traits().order;
    at_place("at resolution " + resolution_text(record), [&] {
      const bool is_split = ranks > 1 && domain_->can_split(method, level, ranks);
      const auto [points, bytes] = accept_level(*domain_, method, level, is_split ? ranks : 1);
      record.points = static_cast<std::int64_t>(points);
      // Rank 0 holds these whole, and a split run's bytes are divided among the ranks.
      const double copies = manifest_.trajectories.empty() ? 0 : trajectory_snapshots + 2;
      const double history = copies * sizeof(double) * points * (is_split ? ranks : 1);
      cases_.push_back({*this, scheme, level, record, is_split, bytes + history});
    });
  }
}

void Plan::add_reference() {
  if (manifest_.grid.initial) {
    throw InputError("a reference run cannot refine initial data that come from a file");
  }
  reference_scheme_ = std::make_unique<Scheme>(manifest_.reference->scheme, manifest_, *problem_);
  const ReferencePlan& reference = *manifest_.reference;
  const Setup& setup = reference_scheme_->method.setup;
  if (reference.is_on_mesh) {
    reference_domain_ = make_reference_mesh(*manifest_.mesh, setup, reference.resolution);
  } else if (manifest_.mesh && !mesh_is_the_box(*manifest_.mesh, setup)) {
    throw InputError(reference_scheme_->method.reconstructor.plugin_name() +
                     " would solve on the problem's box, and this mesh has another shape or other "
                     "boundary conditions; name a reconstructor for triangles, or none");
  } else {
    reference_domain_ = make_grid_domain({.resolutions = {reference.resolution}});
  }
  require_compatible(reference_scheme_->method,
                     reference.is_on_mesh ? Geometry::triangles : Geometry::grid);
  reference_bytes_ = accept_level(*reference_domain_, reference_scheme_->method, 0, 1).second;
}

bool Plan::gives_boundary_value() const {
  const auto is_given = [](const auto& parameter) {
    return parameter.first == "boundary_value" && parameter.second != Value(std::string());
  };
  return manifest_.problem.entry->name == "formula" &&
         std::ranges::any_of(manifest_.problem.parameters, is_given);
}

bool Plan::reads_boundary_value() const {
  return std::ranges::any_of(any_method().boundaries(),
                             [](const auto* face) { return face->traits().takes_value; });
}

bool Plan::has_exact_at(double t) const {
  return solves_own_problem_ && t <= any_method().setup.exact_until;
}

void Plan::require_memory(const Communicator& world) const {
  const double limit = memory_limit(world.ranks_on_node());
  for (const Case& run : cases_) {
    const double bytes = run.bytes / (run.is_split ? world.size() : 1) + run.part.reference_bytes_;
    if (bytes > limit) {
      throw InputError(run.part.manifest_.file + ": " + run.scheme.choice.place +
                       ": at resolution " + resolution_text(run.record) + ": the run needs about " +
                       bytes_text(bytes) + " of memory, and this process may have " +
                       bytes_text(limit));
    }
  }
}

}  // namespace hjlab

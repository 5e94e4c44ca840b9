#include "study/run/plan.hpp"

#include <algorithm>
#include <set>

#include "study/errors/exact_applies.hpp"
#include "study/run/memory.hpp"
#include "study/run/recipes.hpp"
#include "study/run/trajectory_output.hpp"

namespace hjlab {
namespace {

/// Puts `place` in front of a refusal.
template <class Check>
void at_place(const std::string& place, Check check) {
  try {
    check();
  } catch (const std::runtime_error& error) {
    throw InputError(place + ": " + error.what());
  }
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
  at_place(manifest_.file, [&] {
    const kernel::Recipe shared = shared_recipe(manifest_);
    std::set<std::string> folders;
    for (const SchemeChoice& scheme : manifest_.schemes) {
      const std::string folder = unused_folder(scheme.label, folders);
      at_place(scheme.place, [&] {
        for (std::size_t level = 0; level < manifest_.levels(); ++level) {
          add_case(recipe_at(shared, manifest_, scheme, level), scheme, level, folder,
                   world.size());
        }
      });
    }
    if (std::ranges::all_of(cases_, [](const Case& run) {
          return ignores_boundary_value(run.preparation->method());
        })) {
      throw InputError(unused_boundary_value);
    }
    solves_own_problem_ = !manifest_.grid.initial && exact_applies(any_method());
    if (manifest_.reference) {
      at_place(manifest_.reference->scheme.place, [&] {
        reference_ = std::make_shared<kernel::Preparation>(reference_recipe(shared, manifest_));
      });
    }
    if (manifest_.kink_margin > 0 &&
        (manifest_.reference || manifest_.mesh || !has_exact_at(manifest_.end))) {
      throw InputError(
          "errors.kink_margin: kinks are found from the exact solution on a grid, and this study "
          "is not measured against one");
    }
  });
}

void Plan::add_case(const kernel::Recipe& recipe, const SchemeChoice& scheme, std::size_t level,
                    const std::string& folder, int ranks) {
  const auto preparation = std::make_shared<const kernel::Preparation>(recipe);
  RunRecord record;
  record.scheme = scheme.label;
  record.resolution = recipe.domain.resolution();
  record.folder = folder + "/" + resolution_text(record);
  record.message = "not run";
  record.declared_order = preparation->order();
  record.points = static_cast<std::int64_t>(preparation->points());
  const bool is_split = ranks > 1 && preparation->can_split(ranks);
  const int sharers = is_split ? ranks : 1;
  // Rank 0 holds these whole, and a split run's bytes are divided among the ranks.
  const double copies = manifest_.trajectories.empty() ? 0 : trajectory_snapshots + 2;
  const double history = copies * sizeof(double) * preparation->points() * sharers;
  cases_.push_back(
      {*this, scheme, level, preparation, record, is_split, preparation->bytes(sharers) + history});
}

bool Plan::has_exact_at(double t) const {
  return solves_own_problem_ && t <= any_method().setup.exact_until;
}

void Plan::require_memory(const Communicator& world) const {
  const double limit = memory_limit(world.ranks_on_node());
  for (const Case& run : cases_) {
    const double reference = run.part.reference_ ? run.part.reference_->bytes() : 0;
    at_place(
        run.part.manifest_.file + ": " + run.scheme.place + ": at resolution " +
            resolution_text(run.record),
        [&] { require_bytes(run.bytes / (run.is_split ? world.size() : 1) + reference, limit); });
  }
}

void require_bytes(double bytes, double limit) {
  if (bytes > limit) {
    throw InputError("the run needs about " + bytes_text(bytes) +
                     " of memory, and this process may have " + bytes_text(limit));
  }
}

}  // namespace hjlab

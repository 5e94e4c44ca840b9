// Plan: a manifest with its plugins made, and every combination checked before anything runs.
#pragma once

#include <memory>

#include "hjlab/communicator.hpp"
#include "hjlab/records.hpp"
#include "study/manifest/manifest.hpp"

namespace hjlab {

class Plan;

/// One scheme at one level.
struct Case {
  /// The plan with its problem: the study's, or that of an entry of the manifest's `cases`.
  const Plan& part;
  const SchemeChoice& scheme;
  std::size_t level;
  std::shared_ptr<const kernel::Preparation> preparation;
  /// Its label, resolution and folder; nothing has run yet.
  RunRecord record;
  /// Whether all ranks share it, or one rank runs it whole.
  bool is_split;
  /// An estimate, summed over the ranks.
  double bytes;
};

class Plan {
 public:
  /// Throws InputError for a study that cannot work.
  Plan(Manifest manifest, const Communicator& world);
  Plan(const Plan&) = delete;
  Plan& operator=(const Plan&) = delete;

  const Manifest& manifest() const { return manifest_; }
  /// By part, then by scheme, then by level.
  const std::vector<Case>& cases() const { return cases_; }
  /// A plan for each entry of the manifest's `cases`, or this one alone.
  std::vector<const Plan*> parts() const;
  /// The study's record before anything has run, without a folder or provenance.
  StudyRecord outline() const;

  // Only a part has these.
  /// Any of its runs', for what they all share.
  const Method& any_method() const { return cases_.front().preparation->method(); }
  const Problem& problem() const { return any_method().problem; }
  /// Whether the problem's exact solution is that of this study at time t.
  bool has_exact_at(double t) const;
  /// Null if there is no reference run.
  const std::shared_ptr<const kernel::Preparation>& reference() const { return reference_; }

  /// Throws InputError if a run cannot fit in this machine's memory.
  void require_memory(const Communicator& world) const;

 private:
  void add_parts(const Communicator& world);
  void add_schemes(const Communicator& world);
  void add_case(const kernel::Recipe& recipe, const SchemeChoice& scheme, std::size_t level,
                const std::string& folder, int ranks);

  Manifest manifest_;
  std::vector<std::unique_ptr<Plan>> parts_;
  std::vector<Case> cases_;
  std::shared_ptr<const kernel::Preparation> reference_;
  bool solves_own_problem_ = false;
};

/// Throws InputError if a run of this size would pass the limit on memory.
void require_bytes(double bytes, double limit);

/// Text as one safe part of a path: letters, digits, `-`, `+` and `_`, and never a dot.
std::string folder_name(const std::string& text);

}  // namespace hjlab

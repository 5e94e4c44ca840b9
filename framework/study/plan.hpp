// Plan: a manifest with its plugins made, and every combination checked before anything runs.
#pragma once

#include <deque>
#include <memory>
#include <optional>

#include "hjlab/records.hpp"
#include "study/scheme.hpp"

namespace hjlab {

class Plan;

/// One scheme at one level.
struct Case {
  /// The plan with its problem: the study's, or that of an entry of the manifest's `cases`.
  const Plan& part;
  const Scheme& scheme;
  std::size_t level;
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
  const Problem& problem() const { return *problem_; }
  const Domain& domain() const { return *domain_; }
  /// Any of its schemes', for what they all share.
  const Method& any_method() const { return schemes_.front().method; }
  /// Whether the problem's exact solution is that of this study at time t.
  bool has_exact_at(double t) const;
  /// Whether the problem is a formula with a `boundary_value`, and whether a face takes a value.
  bool gives_boundary_value() const;
  bool reads_boundary_value() const;
  /// Null if there is no reference run.
  const Scheme* reference_scheme() const { return reference_scheme_.get(); }
  const Domain& reference_domain() const { return *reference_domain_; }

  /// Throws InputError if a run cannot fit in this machine's memory.
  void require_memory(const Communicator& world) const;

 private:
  void add_parts(const Communicator& world);
  void add_schemes(const Communicator& world);
  void add_cases(const Scheme& scheme, const std::string& folder, int ranks);
  void add_reference();

  Manifest manifest_;
  std::vector<std::unique_ptr<Plan>> parts_;
  std::unique_ptr<Problem> problem_;
  std::unique_ptr<Domain> domain_;
  std::deque<Scheme> schemes_;
  std::vector<Case> cases_;
  std::unique_ptr<Domain> reference_domain_;
  std::unique_ptr<Scheme> reference_scheme_;
  double reference_bytes_ = 0;
  bool solves_own_problem_ = false;
};

/// Text as one safe part of a path: letters, digits, `-`, `+` and `_`, and never a dot.
std::string folder_name(const std::string& text);

}  // namespace hjlab

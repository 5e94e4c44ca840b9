// PaperSummary: what `hjlab reproduce` says of each paper.
#pragma once

#include <map>

#include "study/run/study.hpp"

namespace hjlab {

class PaperSummary {
 public:
  void add(const std::string& paper, const std::string& experiment, const Plan& plan,
           const StudyOutcome& outcome);

  /// With `is_strict`, a known difference is a fault too.
  bool is_clean(bool is_strict) const { return faults_.empty() && (!is_strict || known_.empty()); }
  std::string text() const;

 private:
  struct Counts {
    int experiments = 0;
    int agree = 0;
    int differ = 0;
    int failed = 0;
    int warned = 0;
    /// A row for each published column.
    std::vector<Words> columns;
  };

  void judge(Counts& counts, const std::string& row, const RunRecord& run,
             const SchemeChoice& scheme);

  std::map<std::string, Counts> papers_;
  std::string known_;
  std::string faults_;
};

}  // namespace hjlab

// The values that the parts of a formula can take in the domain, by interval arithmetic.
#pragma once

#include <unordered_map>

#include "hjlab/formula_graph.hpp"

namespace hjlab::formula {

class PartRanges {
 public:
  explicit PartRanges(Term formula);

  bool is_never_negative(Term part) const { return ends_.at(part.id())[0] >= 0; }
  bool is_never_positive(Term part) const { return ends_.at(part.id())[1] <= 0; }

 private:
  std::unordered_map<int, std::array<double, 2>> ends_;
};

}  // namespace hjlab::formula

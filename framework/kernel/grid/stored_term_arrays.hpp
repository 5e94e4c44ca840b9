// StoredTermArrays: a problem's terms in x alone, computed once for the points of one rank.
#pragma once

#include "grid/block.hpp"
#include "hjlab/buffer.hpp"

namespace hjlab {

class StoredTermArrays {
 public:
  struct Term {
    int index;
    /// One bit for each axis that it varies along.
    unsigned axes;
    /// The points that `values` holds: one along each axis that the term does not vary along.
    Box box;
    /// Whether it is laid out as the φ of a state.
    bool is_full;
    Buffer values = {};
  };

  StoredTermArrays(const Grid& grid, const Block& block, const Problem& problem,
                   const Traits& traits);

  /// The bytes for each point of a grid.
  static double bytes_per_point(const Traits& traits, int dimension);

  const Problem& problem() const { return problem_; }
  const std::vector<Term>& terms() const { return terms_; }

 private:
  const Problem& problem_;
  std::vector<Term> terms_;
};

}  // namespace hjlab

// Program: formulas as a list of steps, each of which is one vector loop over a batch.
#pragma once

#include <memory>

#include "hjlab/formula_graph.hpp"

namespace hjlab::formula {

/// What the variables stand for. Members that the formula does not read may be null.
struct Arguments {
  const Points& points;
  const Fields* p = nullptr;
  const HessianFields* hessian = nullptr;
  const Direction* direction = nullptr;
  /// Input::p_between lies between its ends, which are p⁻ and p⁺, and Input::p_box in `box`.
  const AxisBoxes* ends = nullptr;
  const FieldBox* box = nullptr;
  const Fields* alpha = nullptr;
  /// Input::t_span runs from `points.t` to here.
  double until = 0;
};

/// The terms in x alone that a problem asks the kernel to store.
class StoredTerms {
 public:
  /// At most `most_full` of them vary along every axis, and so take 8 bytes a point.
  StoredTerms(const Problem& owner, int most_full) : owner_(owner), room_for_full_(most_full) {}

  /// Adds the largest such parts of `formula` that cost more to compute than to read.
  void choose_from(Term formula);

  const Problem& owner() const { return owner_; }
  const std::vector<Term>& terms() const { return terms_; }
  /// Its place among the terms, if it is one.
  std::optional<int> find(Term term) const;

 private:
  const Problem& owner_;
  int room_for_full_;
  std::vector<Term> terms_;
};

class Program {
 public:
  Program() = default;
  /// Where the points carry the `stored` terms it reads them, and elsewhere it computes them.
  explicit Program(Term formula, const StoredTerms* stored = nullptr)
      : Program(std::vector{formula}, stored) {}
  /// Formulas that share their common terms. With `fuses`, runs of simple operations become one
  /// loop of machine code. Neither that nor storing changes a bit of any result.
  Program(const std::vector<Term>& formulas, const StoredTerms* stored, bool fuses = true);

  /// For one formula: writes its value to `out`, or its bounds to `out` and `upper`.
  void run(const Arguments& arguments, double* out, double* upper = nullptr) const;
  /// One field for each formula, none of which is an interval. They last as long as the arguments,
  /// the program and the arrays taken from `scratch`.
  void run(const Arguments& arguments, Scratch& scratch, Field* results) const;

 private:
  struct Listings;
  std::shared_ptr<const Listings> listings_;
};

}  // namespace hjlab::formula

// ShownSolution: shows a solver to rank 0, while the other ranks serve what it reads.
#pragma once

#include <functional>

#include "run/solver.hpp"

namespace hjlab::kernel {

class ShownSolution final : public Solution {
 public:
  ShownSolution(const Preparation& run, const Solver& solver, const Communicator& ranks);

  /// Collective. Rank 0 runs `look`, and may read only then. If it throws, all throw RunFailure.
  void show(const std::function<void(const Solution&)>& look);
  void read(Quantity quantity, std::size_t first, std::span<double> out) const;

  const Layout& layout() const override { return solver_.layout(); }
  double time() const override { return solver_.clock.time; }
  std::int64_t step() const override { return solver_.clock.steps; }
  Words fields() const override { return names_; }
  void read(const std::string& field, std::size_t first, std::span<double> out) const override;
  const double* data(const std::string& field) const override;

 private:
  struct Request {
    Quantity quantity;
    std::size_t first = 0;
    /// 0 ends the showing.
    std::size_t count = 0;
  };

  Request share(Request request) const;
  void serve() const;

  const Solver& solver_;
  const Communicator& ranks_;
  Words names_;
  /// One for each name.
  std::vector<Quantity> quantities_;
};

}  // namespace hjlab::kernel

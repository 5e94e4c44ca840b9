// The ranks that share a run. The base class is one rank alone; the MPI backend overrides it.
#pragma once

#include <cstddef>
#include <exception>
#include <memory>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include "hjlab/workers.hpp"

namespace hjlab {

/// A run cannot go on. Every rank of the run throws it, with the same message.
class RunFailure : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// One part of a C-order array to send to a neighbour, and one to receive from it.
struct Transfer {
  /// −1, 0 or 1 along each axis of the grid of ranks.
  std::vector<int> direction;
  std::vector<int> extents;
  std::vector<int> send_start;
  std::vector<int> receive_start;
};

class HaloExchange {
 public:
  virtual ~HaloExchange() = default;
  /// Begins to fill the halo of one array. Several may be under way.
  virtual void start(double* /*array*/) {}
  /// Lets messages move while the caller works.
  virtual void poll() {}
  virtual void finish() {}
};

class Communicator {
 public:
  virtual ~Communicator() = default;

  /// This process, with no other rank.
  static const Communicator& alone();

  virtual int rank() const { return 0; }
  virtual int size() const { return 1; }
  bool is_root() const { return rank() == 0; }

  /// Replaces each value by its maximum over the ranks. If `failure` is not empty on some rank,
  /// every rank throws RunFailure with the message of the first such rank.
  void all_max(std::span<double> values, const std::string& failure = "") const;

  /// Runs `work` here. If it throws on any rank, all throw RunFailure. One rank alone throws
  /// Interruption instead if the user has asked to stop.
  template <class Work>
  void together(Work work) const {
    std::string failure;
    try {
      work();
    } catch (const std::exception& error) {
      if (size() == 1) {
        hjlab::check_interrupt();
      }
      failure = describe(error);
    }
    all_max({}, failure);
  }

  /// Throws Interruption on every rank if the user has asked any to stop.
  void check_interrupt() const;

  virtual void broadcast(std::span<std::byte> /*bytes*/, int /*from*/ = 0) const {}
  std::string broadcast_text(std::string text, int from = 0) const;
  /// Rank 0 gets each value from the one rank that did not leave its bits zero.
  virtual void merge_at_root(std::span<double> /*values*/) const {}
  /// How many ranks share this rank's memory.
  virtual int ranks_on_node() const { return 1; }

  /// The ranks form a C-order grid of `ranks` per axis, and each holds an array of `shape`.
  virtual std::unique_ptr<HaloExchange> halo_exchange(const std::vector<int>& /*ranks*/,
                                                      const std::vector<int>& /*shape*/,
                                                      const std::vector<Transfer>&) const {
    return std::make_unique<HaloExchange>();
  }

  /// Ends every rank at once, after a failure that the others cannot learn of.
  virtual void abort(int /*status*/) const {}

  /// An exception's message, never empty.
  static std::string describe(const std::exception& error);

 protected:
  virtual void reduce_max(std::span<double> /*values*/) const {}
};

}  // namespace hjlab

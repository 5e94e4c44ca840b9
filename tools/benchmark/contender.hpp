#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "hjlab/named.hpp"

namespace hjlab::benchmark {

/// A solver that can be timed a step at a time.
class Contender {
 public:
  virtual ~Contender() = default;

  /// Takes one step, and returns the points times the stages in it.
  virtual double step() = 0;
  virtual std::vector<double> phi() = 0;
};

/// 2D Burgers on n × n nodes with WENO5, global Lax–Friedrichs and SSP-RK3, as in a textbook.
std::unique_ptr<Contender> scalar_baseline(int n);
/// The same in vectorised whole-array passes, as LSMLIB arranges them.
std::unique_ptr<Contender> whole_array_baseline(int n);
/// The same fused and tuned by hand.
std::unique_ptr<Contender> fused_loop(int n);

struct Workload {
  Named problem;
  /// Intervals along each axis; or with a mesh size, how often the mesh is refined.
  int resolution = 0;
  Named reconstructor = {"weno5-jp"};
  /// With no name, the default.
  Named hamiltonian = {"lax-friedrichs"};
  Named limiter = {};
  double mesh_size = 0;
  Named discretisation = {};
};

/// A run with the real plugins and time loop.
std::unique_ptr<Contender> product(const Workload& workload, int threads = 1);

/// A reconstructor's own work for a point with this many axes, on data that fit the fastest cache.
std::unique_ptr<Contender> reconstruction_alone(const std::string& name, int axes);

double seconds_of(const std::function<void()>& work);

/// Nanoseconds per point and stage for each contender: its best step. They take turns, so that a
/// busy spell of the machine slows all alike.
std::vector<double> race(const std::vector<Contender*>& contenders, int rounds,
                         decltype(&seconds_of) clock = seconds_of);

}  // namespace hjlab::benchmark

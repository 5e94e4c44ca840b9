// The real plugins and kernel, at a test's fingertips.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "hjlab/records.hpp"
#include "hjlab/registry.hpp"
#include "hjlab/solution.hpp"

namespace hjlab::test {

/// The shipped plugins alone.
const Registry& shipped();
/// Those, and the ones in tests/fixtures.
const Registry& with_fixtures();

template <class T>
std::unique_ptr<T> make(const std::string& name,
                        std::vector<std::pair<std::string, Value>> parameters = {}) {
  return PluginChoice{&with_fixtures().get(T::kind, name), std::move(parameters)}.make<T>();
}

/// The names of the shipped plugins of a kind that serve this geometry.
Words reconstructors(Geometry geometry);
Words hamiltonians(Geometry geometry);

/// Runs a manifest's text, in which ' stands for ". Throws InputError if it is refused.
std::vector<RunRecord> run(const std::string& manifest, const Words& overrides = {});

/// The message with which a manifest is refused before it runs, or "" if it is not.
std::string refusal(const std::string& manifest, const Words& overrides = {});

struct Solved {
  Layout layout;
  std::vector<double> phi;
};

/// φ at the end of a manifest's first run. Throws RunFailure if that fails.
Solved solve(const std::string& manifest, const Words& overrides = {}, int threads = 1);

/// max |a − b|; infinite if the sizes differ or a value is NaN.
double distance(const std::vector<double>& a, const std::vector<double>& b);

inline bool mentions(const std::string& text, const std::string& part) {
  return text.find(part) != std::string::npos;
}

}  // namespace hjlab::test

// The parameters that a caller of solve() gives are held to their declarations.
#include "support/catch.hpp"
#include "support/lab.hpp"

using namespace hjlab;

TEST_CASE("solve() refuses the parameters that a manifest would") {
  const auto refusal = [](Kind kind, const Named& named) -> std::string {
    try {
      test::shipped().choose(kind, named).make_plugin();
    } catch (const InputError& error) {
      return error.what();
    }
    return "";
  };
  using enum Kind;
  using test::mentions;
  CHECK(mentions(refusal(reconstructor, {"weno5-z", {{"epsilon", -1.0}}}), "epsilon: -1 is out"));
  CHECK(mentions(refusal(reconstructor, {"weno5-z", {{"epsilon", true}}}), "another type"));
  CHECK(mentions(refusal(reconstructor, {"weno5-zq", {{"linear_weights", Numbers{0.5, 0.5, 0.5}}}}),
                 "sum to 1"));
  CHECK(
      mentions(refusal(numerical_hamiltonian, {"filtered", {{"dissipation", std::string("wide")}}}),
               "unknown choice"));
  CHECK(mentions(refusal(problem, {"formula"}), "formula.domain: formula needs"));
  CHECK(refusal(reconstructor, {"weno5-z", {{"epsilon", 1}}}).empty());
}

// Dynamics: a game ẋ = f(x, t) + G(x, t) u + D(x, t) d, given in place of H. With t as the time to
// go, H = −opt_u opt_d ∇φ·ẋ, where each player minimises or maximises φ.
#pragma once

#include "hjlab/formula_graph.hpp"

namespace hjlab::formula {

/// What follows from the dynamics.
struct Game {
  Term hamiltonian;
  /// The largest |ẋ| along each axis, over all that the players can do.
  std::vector<Term> speed_bounds;
  /// The optimal u1, u2, …, d1, d2, …, as formulas in x, t and ∇φ.
  std::vector<std::pair<std::string, Term>> inputs;
};

class Dynamics {
 public:
  struct Player {
    const char* key;
    /// Its inputs are this letter and a number.
    const char* letter;
    std::string aim;
    Ranges ranges = {};
    std::string set = "box";
  };

  void declare(Parameters& list);
  /// Throws ParameterError if a player is given without them.
  bool are_given() const;
  /// `symbols` are those that ẋ may read beside the players' inputs. Throws ParameterError.
  Game game(Graph& graph, Symbols symbols, int dimension) const;
  /// A sentence, if the disturbance may be helping the control by an oversight.
  std::optional<std::string> doubt() const;

 private:
  Words velocity_;
  std::array<Player, 2> players_{{{"control", "u", "min"}, {"disturbance", "d", "max"}}};
  bool cooperative_ = false;
};

}  // namespace hjlab::formula

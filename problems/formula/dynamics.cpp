#include "dynamics.hpp"

#include <algorithm>
#include <span>

namespace hjlab::formula {
namespace {

/// drift + Σ gain[j]·w[j], where w[j] in [−1, 1] is input j, measured from the middle of its range.
struct Affine {
  Term drift;
  std::vector<Term> gain;

  bool is_drift() const {
    return std::ranges::all_of(gain, [](Term term) { return term.is(0); });
  }
};

/// The players' inputs have codes below those of the variables.
int input_code(std::size_t index) { return -1 - static_cast<int>(index); }

Term middle_of(Graph& graph, const std::array<double, 2>& range) {
  return graph.constant((range[0] + range[1]) / 2);
}

Term half_width_of(Graph& graph, const std::array<double, 2>& range) {
  return graph.constant((range[1] - range[0]) / 2);
}

/// Throws InputError unless the result is affine too.
Affine affine_result(Operation operation, const Affine& a, const Affine& b, const Affine& c) {
  const auto gain_of = [&](std::size_t j) {
    const bool is_linear = operation == Operation::add || operation == Operation::subtract ||
                           operation == Operation::negate;
    if (is_linear) {
      return make(operation, a.gain[j], b.gain[j]);
    }
    if ((operation == Operation::multiply || operation == Operation::divide) && b.is_drift()) {
      return make(operation, a.gain[j], b.drift);
    }
    if ((operation == Operation::multiply || operation == Operation::choose) && a.is_drift()) {
      return make(operation, a.drift, b.gain[j], c.gain[j]);
    }
    throw InputError(
        "it must be affine in the players' inputs, as f + g*u + h*d is. For a heading u, write "
        "u1 and u2 in a ball for cos(u) and sin(u); otherwise give the hamiltonian itself");
  };
  Affine result{make(operation, a.drift, b.drift, c.drift), a.gain};
  if (!a.is_drift() || !b.is_drift() || !c.is_drift()) {
    for (std::size_t j = 0; j < result.gain.size(); ++j) {
      result.gain[j] = gain_of(j);
    }
  }
  return result;
}

Affine affine_form(Graph& graph, const Expression& expression, const Ranges& ranges) {
  const Affine zero{graph.constant(0), std::vector(ranges.size(), graph.constant(0))};
  std::vector<Affine> forms;
  for (const Expression::Node& node : expression.nodes()) {
    const auto operand = [&](int which) -> const Affine& {
      return which < operand_count(node.operation) ? forms[node.operands[which]] : zero;
    };
    Affine form = zero;
    if (node.operation == Operation::constant) {
      form.drift = graph.constant(node.constant);
    } else if (node.operation != Operation::variable) {
      form = affine_result(node.operation, operand(0), operand(1), operand(2));
    } else if (node.variable >= 0) {
      form.drift = graph.variable(Variable::from_code(node.variable));
    } else {
      const auto j = static_cast<std::size_t>(-1 - node.variable);
      form.drift = middle_of(graph, ranges[j]);
      form.gain[j] = half_width_of(graph, ranges[j]);
    }
    forms.push_back(form);
  }
  const auto is_finite = [](Term term) { return std::isfinite(term->constant); };
  if (!is_finite(forms.back().drift) || !std::ranges::all_of(forms.back().gain, is_finite)) {
    throw InputError("its value is not finite");
  }
  return forms.back();
}

/// The largest gain·w over the unit box or the unit ball.
Term support(Graph& graph, std::span<const Term> gain, bool is_ball) {
  const bool is_round =
      is_ball && std::ranges::count_if(gain, [](Term term) { return !term.is(0); }) > 1;
  Term sum = graph.constant(0);
  for (const Term term : gain) {
    sum = sum + make(is_round ? Operation::sqr : Operation::abs, term);
  }
  return is_round ? make(Operation::sqrt, sum) : sum;
}

void add_input_names(Symbols& symbols, const Dynamics::Player& player, std::size_t first) {
  for (std::size_t j = 0; j < player.ranges.size(); ++j) {
    Words names{player.letter + std::to_string(j + 1)};
    if (player.ranges.size() == 1) {
      names.emplace_back(player.letter);
    }
    for (const std::string& name : names) {
      const auto is_named = [&](const auto& symbol) { return symbol.first == name; };
      if (std::ranges::any_of(symbols.constants, is_named) ||
          std::ranges::any_of(symbols.variables, is_named) ||
          (symbols.terms && std::ranges::count(*symbols.terms, name, &FormulaTerm::name) > 0)) {
        throw ParameterError(player.key,
                             "its input \"" + name +
                                 "\" has the name of a parameter, an array or a term; rename that");
      }
      symbols.variables.emplace_back(name, input_code(first + j));
    }
  }
}

/// Adds the part of the player whose inputs start at `first`. `change` is ∇φ·ẋ.
void play(Game& game, const Dynamics::Player& player, std::size_t first,
          const std::vector<Affine>& velocity, const Affine& change) {
  Graph& graph = change.drift.graph();
  const bool is_ball = player.set == "ball";
  const auto own = [&](const Affine& form) {
    return std::span(form.gain).subspan(first, player.ranges.size());
  };
  const Term most = support(graph, own(change), is_ball);
  const bool minimises = player.aim == "min";
  game.hamiltonian = minimises ? game.hamiltonian + most : game.hamiltonian - most;
  for (std::size_t axis = 0; axis < velocity.size(); ++axis) {
    game.speed_bounds[axis] =
        game.speed_bounds[axis] + support(graph, own(velocity[axis]), is_ball);
  }
  for (std::size_t j = 0; j < player.ranges.size(); ++j) {
    const Term gain = own(change)[j];
    const Term uphill = is_ball ? make(Operation::choose, most, gain / most, graph.constant(0))
                                : make(Operation::sign, gain);
    const Term offset = half_width_of(graph, player.ranges[j]) * (minimises ? -uphill : uphill);
    game.inputs.emplace_back(player.letter + std::to_string(j + 1),
                             middle_of(graph, player.ranges[j]) + offset);
  }
}

}  // namespace

void Dynamics::declare(Parameters& list) {
  auto& [control, disturbance] = players_;
  const Words sets{"box", "ball"};
  const Words aims{"min", "max"};
  list.add("dynamics", velocity_,
           "In place of H: dx/dt along each axis, in x y z, t, u1 u2 … and d1 d2 …");
  list.add("control", control.ranges, "[lower, upper] for each of u1, u2, …");
  list.add("control_set", control.set, "The box of `control`, or the ball that just fits in it")
      .one_of(sets);
  list.add("control_aim", control.aim, "min steers into the set φ < 0, and max away from it")
      .one_of(aims);
  list.add("disturbance", disturbance.ranges, "[lower, upper] for each of d1, d2, …");
  list.add("disturbance_set", disturbance.set, "As control_set").one_of(sets);
  list.add("disturbance_aim", disturbance.aim, "As control_aim").one_of(aims);
  list.add("cooperative", cooperative_, "Both aims are meant to be max, so do not warn of that");
}

std::optional<std::string> Dynamics::doubt() const {
  const auto maximises = [](const Player& player) {
    return !player.ranges.empty() && player.aim == "max";
  };
  if (cooperative_ || !std::ranges::all_of(players_, maximises)) {
    return std::nullopt;
  }
  return "control_aim is max, and so by default is disturbance_aim, so the disturbance helps the "
         "control and too many states seem safe. Give disturbance_aim \"min\". If they are meant "
         "to work together, give disturbance_aim=\"max\" in Python, or \"cooperative\": true in a "
         "manifest";
}

bool Dynamics::are_given() const {
  for (const Player& player : players_) {
    if (velocity_.empty() && !player.ranges.empty()) {
      throw ParameterError(player.key, "there are no dynamics for it to act on");
    }
  }
  return !velocity_.empty();
}

Game Dynamics::game(Graph& graph, Symbols symbols, int dimension) const {
  if (std::ssize(velocity_) != dimension) {
    throw ParameterError("dynamics", "found " + std::to_string(velocity_.size()) +
                                         " entries; give one for each axis of the domain (" +
                                         std::to_string(dimension) + ")");
  }
  Ranges ranges;
  for (const Player& player : players_) {
    add_input_names(symbols, player, ranges.size());
    ranges.insert(ranges.end(), player.ranges.begin(), player.ranges.end());
  }

  Game game;
  std::vector<Affine> velocity;
  Affine change{graph.constant(0), std::vector(ranges.size(), graph.constant(0))};
  for (int axis = 0; axis < dimension; ++axis) {
    try {
      velocity.push_back(affine_form(graph, Expression(velocity_[axis], symbols), ranges));
    } catch (const InputError& error) {
      throw ParameterError("dynamics[" + std::to_string(axis) + "]", error.what());
    }
    const Term p = graph.variable({Input::p, axis});
    change.drift = change.drift + velocity.back().drift * p;
    for (std::size_t j = 0; j < ranges.size(); ++j) {
      change.gain[j] = change.gain[j] + velocity.back().gain[j] * p;
    }
    game.speed_bounds.push_back(make(Operation::abs, velocity.back().drift));
  }
  game.hamiltonian = -change.drift;
  play(game, players_[0], 0, velocity, change);
  play(game, players_[1], players_[0].ranges.size(), velocity, change);
  return game;
}

}  // namespace hjlab::formula

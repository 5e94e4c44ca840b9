// Graph: formulas as shared terms. Each term is simplified as it is made, and is made only once.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <tuple>

#include "hjlab/expression.hpp"
#include "hjlab/problem.hpp"

namespace hjlab::formula {

// clang-format off
enum class Input {
  x, t, phi, p, hessian,
  // Those of the Lax–Friedrichs formula.
  p_minus, p_plus, alpha,
  spacing, initial, array, array_slope,
  // Intervals. A formula that holds one is evaluated as an interval.
  p_between, p_box, t_span,
};
// clang-format on

struct Variable {
  Input input = Input::x;
  /// The axis, the hessian_index, or the array's place in Setup::arrays. For an array's slope,
  /// that place times max_dimension, plus the axis.
  int index = 0;
  /// The variable's component of a Direction, and not its value.
  bool is_change = false;

  static_assert(static_cast<int>(Input::t_span) < 16, "code() has four bits for the input");
  /// The number that stands for it in an Expression.
  int code() const { return (index * 16 + static_cast<int>(input)) * 2 + (is_change ? 1 : 0); }
  static Variable from_code(int code) {
    return {static_cast<Input>(code / 2 % 16), code / 32, code % 2 == 1};
  }
};

/// Every name of these inputs.
Symbols names_of(std::initializer_list<Input> inputs, int dimension);

class Graph;

/// A formula in a Graph. Equal formulas are equal Terms.
class Term {
 public:
  struct Node {
    Operation operation = Operation::constant;
    std::array<int, 3> operands = {};
    double constant = 0;
    Variable variable = {};
    /// One bit for each Input that it reads, and one for each component of p.
    unsigned inputs = 0;
    unsigned axes = 0;
    /// As a polynomial in p: 0, 1 or 2, and 3 for anything else.
    int degree = 0;
    /// One bit for each coordinate that it depends on. An array depends on all.
    unsigned coordinates = 0;
    bool is_interval = false;
  };

  Term() = default;
  Term(Graph& graph, int id) : graph_(&graph), id_(id) {}

  Graph& graph() const { return *graph_; }
  int id() const { return id_; }
  /// Valid until the next term is made.
  const Node* operator->() const;
  Term operand(int which) const { return {*graph_, (*this)->operands[which]}; }

  bool is(Operation operation) const { return (*this)->operation == operation; }
  bool is(double value) const { return is(Operation::constant) && (*this)->constant == value; }
  bool reads(Input input) const { return ((*this)->inputs >> static_cast<int>(input) & 1U) != 0; }

  /// Every term that it is made of, each after its operands and itself last.
  std::vector<Term> parts() const;
  /// Whether it varies with x, and with nothing else that changes during a run.
  bool is_in_x_alone() const;
  /// Whether it has one value for a whole batch, whatever the arguments.
  bool is_uniform() const;
  /// The formula with `replacement(variable)` for each variable.
  Term with(const std::function<Term(Variable)>& replacement) const;
  /// The formula with the input `to` in place of `from`.
  Term with(Input from, Input to) const;

  friend bool operator==(Term a, Term b) { return a.id_ == b.id_; }

 private:
  Graph* graph_ = nullptr;
  int id_ = 0;
};

class Graph {
 public:
  /// For formulas on the axes of `setup`, with its parameters and arrays.
  explicit Graph(Setup setup) : setup_(std::move(setup)) { constant(0); }
  Graph(const Graph&) = delete;
  Graph& operator=(const Graph&) = delete;

  const Setup& setup() const { return setup_; }

  /// The names of `inputs` and of the parameters, and with Input::x, of the arrays too.
  Symbols symbols(std::initializer_list<Input> inputs) const;
  /// A formula in those. Throws InputError, with the column and the cause.
  Term parse(std::string_view text, std::initializer_list<Input> inputs);
  Term constant(double value);
  Term variable(Variable variable);
  Term add(const Expression& expression);
  /// Negation becomes a product with −1, and a product's constant factor comes first.
  Term make(Operation operation, std::array<Term, 3> operands);

 private:
  friend class Term;

  Term find_or_add(const Term::Node& node);

  Setup setup_;
  std::vector<Term::Node> nodes_;
  std::map<std::tuple<Operation, std::array<int, 3>, std::uint64_t, int>, int> ids_;
};

inline const Term::Node* Term::operator->() const { return &graph_->nodes_[id_]; }

inline Term make(Operation operation, Term a, Term b = {}, Term c = {}) {
  return a.graph().make(operation, {a, b, c});
}

inline Term operator+(Term a, Term b) { return make(Operation::add, a, b); }
inline Term operator-(Term a, Term b) { return make(Operation::subtract, a, b); }
inline Term operator*(Term a, Term b) { return make(Operation::multiply, a, b); }
inline Term operator/(Term a, Term b) { return make(Operation::divide, a, b); }
inline Term operator*(double a, Term b) { return b.graph().constant(a) * b; }
inline Term operator-(Term a) { return -1 * a; }

}  // namespace hjlab::formula

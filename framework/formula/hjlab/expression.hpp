// Expression: a formula typed by a user. It can only compute.
#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "hjlab/error.hpp"
#include "hjlab/parameters.hpp"
#include "hjlab/real.hpp"

namespace hjlab {

// clang-format off
enum class Operation {
  constant, variable,
  // One operand
  negate, sqr, sqrt, abs, sign, floor, sin, cos, tan, asin, acos, atan, sinh, cosh, tanh, exp, log,
  log1p, asinh,
  // |a|, and for an interval its largest value. Only derived formulas hold it.
  magnitude,
  // Two operands. Comparisons and logic give 1 or 0.
  add, subtract, multiply, divide, pow, min, max, atan2, less, less_equal, equal, not_equal, both,
  either,
  // a / √(a² + b), and 0 where that is 0/0; and (a + b)/2. Only derived formulas hold them.
  norm_slope, mean,
  // Three operands: the second if the first is not 0, else the third
  choose,
};
// clang-format on

constexpr int operand_count(Operation operation) {
  if (operation < Operation::negate) {
    return 0;
  }
  if (operation < Operation::add) {
    return 1;
  }
  return operation < Operation::choose ? 2 : 3;
}

/// A rising function of a number, a Real or an interval. Other types take the `composed` formula,
/// which loses digits near 0.
template <class T, class Function, class Composed>
T apply_rising(const T& a, Function function, Composed composed) {
  if constexpr (std::is_arithmetic_v<T>) {
    return function(a);
  } else if constexpr (std::same_as<T, Real>) {
    return per_lane(a, function);
  } else if constexpr (requires { T(per_lane(a.lower, function), a.upper); }) {
    return T(per_lane(a.lower, function), per_lane(a.upper, function));
  } else {
    return composed();
  }
}

/// One operation on numbers of any type. Operands past its count are ignored.
template <class T>
T apply(Operation operation, const T& a, const T& b, const T& c) {
  const auto truth = [](auto condition) { return T(select(condition, T(1), T(0))); };
  // clang-format off
  switch (operation) {
    case Operation::constant:
    case Operation::variable: return a;
    case Operation::negate: return -a;
    case Operation::sqr: return sqr(a);
    case Operation::sqrt: return sqrt(a);
    case Operation::magnitude:
    case Operation::abs: return abs(a);
    case Operation::sign: return sign(a);
    case Operation::floor: return floor(a);
    case Operation::sin: return sin(a);
    case Operation::cos: return cos(a);
    case Operation::tan: return tan(a);
    case Operation::asin: return asin(a);
    case Operation::acos: return acos(a);
    case Operation::atan: return atan(a);
    case Operation::sinh: return sinh(a);
    case Operation::cosh: return cosh(a);
    case Operation::tanh: return tanh(a);
    case Operation::exp: return exp(a);
    case Operation::log: return log(a);
    case Operation::log1p:
      return apply_rising(a, [](double x) { return std::log1p(x); }, [&] { return log(T(1) + a); });
    case Operation::asinh:
      return apply_rising(a, [](double x) { return std::asinh(x); },
                          [&] { return log(a + sqrt(sqr(a) + T(1))); });
    case Operation::add: return a + b;
    case Operation::subtract: return a - b;
    case Operation::multiply: return a * b;
    case Operation::divide: return a / b;
    case Operation::pow: return pow(a, b);
    case Operation::min: return min(a, b);
    case Operation::max: return max(a, b);
    case Operation::atan2: return atan2(a, b);
    case Operation::less: return truth(a < b);
    case Operation::less_equal: return truth(a <= b);
    case Operation::equal: return truth(a == b);
    case Operation::not_equal: return truth(a != b);
    case Operation::both: return truth(a != T(0) && b != T(0));
    case Operation::either: return truth(a != T(0) || b != T(0));
    case Operation::norm_slope: return select(a != T(0), a / sqrt(sqr(a) + b), T(0));
    case Operation::mean: return (a + b) * 0.5;
    case Operation::choose: return select(a != T(0), b, c);
  }
  // clang-format on
  return a;
}

/// The names that a formula may use beside pi and e. Several names may share a variable's index.
struct Symbols {
  std::vector<std::pair<std::string, int>> variables = {};
  NamedNumbers constants = {};
  std::shared_ptr<const FormulaTerms> terms = {};

  /// x, y, z and x1 to x6, as far as `dimension` goes, with indices from 0.
  static Symbols coordinates(int dimension);
};

class Expression {
 public:
  static constexpr std::size_t max_length = 65536;
  static constexpr int max_depth = 200;

  /// Operands are earlier nodes; the last node is the result.
  struct Node {
    Operation operation = Operation::constant;
    std::array<int, 3> operands = {};
    double constant = 0;
    int variable = 0;
  };

  /// It takes in the terms that it reads, each once. Throws InputError, with the column and the
  /// cause.
  explicit Expression(std::string_view text, const Symbols& symbols = {});

  const std::vector<Node>& nodes() const { return nodes_; }
  bool uses(int variable) const;

  /// The value as a T, with `variable(index)` giving each variable.
  template <class T, class Variable>
  T evaluate(const Variable& variable) const {
    thread_local std::vector<T> values;
    values.resize(nodes_.size());
    for (std::size_t n = 0; n < nodes_.size(); ++n) {
      const Node& node = nodes_[n];
      const auto [a, b, c] = node.operands;
      if (node.operation == Operation::constant) {
        values[n] = T(node.constant);
      } else if (node.operation == Operation::variable) {
        values[n] = T(variable(node.variable));
      } else {
        values[n] = apply(node.operation, values[a], values[b], values[c]);
      }
    }
    return values.back();
  }

 private:
  std::vector<Node> nodes_;
};

/// The same graph with a name and a formula for each term, as a manifest writes it.
std::vector<std::pair<std::string, std::string>> as_named_formulas(const FormulaTerms& terms);

/// The value of a formula without variables, such as "0.5/pi^2".
double evaluate_constant(std::string_view text);

}  // namespace hjlab

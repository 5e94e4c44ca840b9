// The functions and operators that a formula may use.
#pragma once

#include "hjlab/expression.hpp"

namespace hjlab::vocabulary {

struct Function {
  std::string_view name;
  Operation operation;
};

inline constexpr Function functions[]{
    {"sqrt", Operation::sqrt},    {"abs", Operation::abs},     {"sign", Operation::sign},
    {"sgn", Operation::sign},     {"floor", Operation::floor}, {"sin", Operation::sin},
    {"cos", Operation::cos},      {"tan", Operation::tan},     {"asin", Operation::asin},
    {"arcsin", Operation::asin},  {"acos", Operation::acos},   {"arccos", Operation::acos},
    {"atan", Operation::atan},    {"arctan", Operation::atan}, {"sinh", Operation::sinh},
    {"cosh", Operation::cosh},    {"tanh", Operation::tanh},   {"exp", Operation::exp},
    {"log", Operation::log},      {"ln", Operation::log},      {"pow", Operation::pow},
    {"min", Operation::min},      {"max", Operation::max},     {"if", Operation::choose},
    {"where", Operation::choose}, {"atan2", Operation::atan2}, {"arctan2", Operation::atan2},
    {"log1p", Operation::log1p},  {"asinh", Operation::asinh}, {"arcsinh", Operation::asinh},
};

/// The Euclidean norm of two or more arguments.
inline constexpr std::string_view norm_function = "hypot";

/// A function written in terms of the others, with the arguments a, b and c.
struct Definition {
  std::string_view name;
  std::size_t arguments;
  std::string_view formula;
};

inline constexpr Definition definitions[]{
    {"ceil", 1, "-floor(-a)"},
    {"round", 1, "sign(a) * floor(abs(a) + 0.5)"},
    {"mod", 2, "a - b * floor(a / b)"},
    {"clamp", 3, "min(max(a, b), c)"},
    {"heaviside", 1, "(1 + sign(a)) / 2"},
    {"log10", 1, "log(a) / log(10)"},
    {"log2", 1, "log(a) / log(2)"},
    {"sech", 1, "1 / cosh(a)"},
    {"expm1", 1, "tanh(a / 2) * (exp(a) + 1)"},
    {"acosh", 1, "2 * asinh(sqrt((a - 1) / 2))"},
    {"arccosh", 1, "acosh(a)"},
    {"atanh", 1, "(log1p(a) - log1p(-a)) / 2"},
    {"arctanh", 1, "atanh(a)"},
};

struct Infix {
  std::string_view symbol;
  int level;
  Operation operation;
  bool swaps_operands = false;
};

inline constexpr int comparison_level = 2;
inline constexpr int tightest_level = 4;
// A symbol comes before any shorter one that it starts with.
inline constexpr Infix infixes[]{
    {"||", 0, Operation::either},
    {"or", 0, Operation::either},
    {"&&", 1, Operation::both},
    {"and", 1, Operation::both},
    {"<=", 2, Operation::less_equal},
    {"≤", 2, Operation::less_equal},
    {">=", 2, Operation::less_equal, true},
    {"≥", 2, Operation::less_equal, true},
    {"<", 2, Operation::less},
    {">", 2, Operation::less, true},
    {"==", 2, Operation::equal},
    {"!=", 2, Operation::not_equal},
    {"≠", 2, Operation::not_equal},
    {"+", 3, Operation::add},
    {"-", 3, Operation::subtract},
    {"−", 3, Operation::subtract},
    {"–", 3, Operation::subtract},
    {"*", 4, Operation::multiply},
    {"×", 4, Operation::multiply},
    {"·", 4, Operation::multiply},
    {"⋅", 4, Operation::multiply},
    {"/", 4, Operation::divide},
    {"÷", 4, Operation::divide},
};

/// What to say about the habits of other languages.
inline constexpr std::pair<std::string_view, std::string_view> hints[]{
    {"=", "give only the right-hand side; to compare, write =="},
    {"%", "write mod(a, b)"},
    {"&", "write && for \"and\""},
    {"[", "only round brackets are allowed"},
    {"{", "only round brackets are allowed"},
    {"\\", "write plain text, such as sin(pi*x), and not LaTeX"},
    {".", "write * / ^ without a dot"},
};

}  // namespace hjlab::vocabulary

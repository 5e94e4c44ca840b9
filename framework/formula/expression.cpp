// The grammar, from the loosest binding to the tightest:
//   c ? a : b     ||     &&     < <= > >= == !=     + -     * /     unary - ! √     ^ or **
#include "hjlab/expression.hpp"

#include <algorithm>
#include <charconv>
#include <functional>
#include <optional>
#include <unordered_map>

#include "expression_vocabulary.hpp"
#include "hjlab/text.hpp"

namespace hjlab {
namespace {

using namespace vocabulary;

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; }
/// The first byte of a Greek letter in UTF-8.
bool is_greek(char c) { return c == '\xCE' || c == '\xCF'; }
bool continues_character(char c) { return (static_cast<unsigned char>(c) & 0xC0U) == 0x80U; }

/// Which node each of the terms has become.
struct TermNodes {
  static constexpr int not_begun = -1, waiting = -2;

  std::unordered_map<std::string_view, int> place_of_name;
  std::vector<int> node_at_place;
  /// The places of terms that were read before they had a node.
  std::vector<int> missing;
};

class Parser {
 public:
  /// `arguments` are the nodes that a, b and c stand for in a Definition.
  Parser(std::string_view text, const Symbols& symbols, std::vector<Expression::Node>& nodes,
         TermNodes& terms, std::span<const int> arguments = {})
      : text_(text), symbols_(symbols), nodes_(nodes), terms_(terms), arguments_(arguments) {}

  /// Appends a term whose operation is this parser's text, and gives its node.
  int build(const FormulaTerm& term) {
    if (term.operands.empty()) {
      return text_.empty() ? constant(term.constant) : parse();
    }
    std::vector<int> operands;
    std::ranges::transform(term.operands, std::back_inserter(operands),
                           [&](int place) { return term_at(place); });
    for (const Infix& infix : infixes) {
      if (infix.symbol == text_ && operands.size() == 2) {
        return combined(infix, operands[0], operands[1]);
      }
    }
    if (text_ == "-" && operands.size() == 1) {
      return add(Operation::negate, {operands[0]});
    }
    const std::optional<int> result = call(text_, [&](std::size_t count, bool takes_more) {
      require_count(text_, operands.size(), count, takes_more);
      return operands;
    });
    return result ? *result : throw InputError("unknown operation \"" + term.operation + "\"");
  }

  /// Appends the formula's nodes, and gives the last.
  int parse() {
    const int result = conditional();
    if (!at_end()) {
      unexpected("an operator");
    }
    return result;
  }

 private:
  int conditional() {
    const int condition = infix(0);
    if (!take("?")) {
      return condition;
    }
    const int first = nested([&] { return conditional(); });
    expect(":");
    return add(Operation::choose, {condition, first, nested([&] { return conditional(); })});
  }

  int infix(int level) {
    if (level > tightest_level) {
      return unary();
    }
    int left = infix(level + 1);
    for (bool first = true; const Infix* found = take_infix(level); first = false) {
      if (level == comparison_level && !first) {
        fail("comparisons cannot be chained; write a < b && b < c");
      }
      left = combined(*found, left, infix(level + 1));
    }
    return left;
  }

  int combined(const Infix& infix, int left, int right) {
    return infix.swaps_operands ? add(infix.operation, {right, left})
                                : add(infix.operation, {left, right});
  }

  int unary() {
    const auto operand = [&] { return nested([&] { return unary(); }); };
    if (take("-") || take("−") || take("–")) {
      return add(Operation::negate, {operand()});
    }
    if (take("+")) {
      return operand();
    }
    if (take("√")) {
      return add(Operation::sqrt, {operand()});
    }
    if (take("!")) {
      return add(Operation::equal, {operand(), constant(0)});
    }
    const int base = primary();
    if (take("²")) {
      return add(Operation::sqr, {base});
    }
    if (take("³")) {
      return add(Operation::pow, {base, constant(3)});
    }
    if (!take("^") && !take("**")) {
      return base;
    }
    const int exponent = operand();
    const bool is_square =
        nodes_[exponent].operation == Operation::constant && nodes_[exponent].constant == 2;
    return is_square ? add(Operation::sqr, {base}) : add(Operation::pow, {base, exponent});
  }

  int primary() {
    if (take("(")) {
      return closed_by(")");
    }
    if (take("|")) {
      ++open_bars_;
      const int inner = closed_by("|");
      --open_bars_;
      return add(Operation::abs, {inner});
    }
    if (is_digit(next()) || next() == '.') {
      return number();
    }
    if (!is_letter(next()) && !is_greek(next())) {
      unexpected("a number, a name or (");
    }
    const std::size_t start = position_;
    while (is_letter(next()) || is_digit(next()) || is_greek(next())) {
      position_ = std::min(text_.size(), position_ + (is_greek(next()) ? 2 : 1));
    }
    return named(text_.substr(start, position_ - start), start);
  }

  int closed_by(std::string_view bracket) {
    const int inner = nested([&] { return conditional(); });
    expect(bracket);
    return inner;
  }

  int number() {
    std::size_t length = 0;
    double value = read_number(text_.substr(position_), length);
    // Text copied from a paper has its own minus sign in exponents too.
    const std::string_view rest = text_.substr(position_ + length);
    if ((rest.starts_with("e−") || rest.starts_with("E−")) && rest.size() > 4 &&
        is_digit(rest[4])) {
      const std::string plain =
          std::string(text_.substr(position_, length)) + "e-" + std::string(rest.substr(4, 8));
      value = read_number(plain, length);
      length += 2;
    }
    position_ += length;
    return constant(value);
  }

  double read_number(std::string_view text, std::size_t& length) const {
    double value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc()) {
      fail("this is not a number that a double can hold");
    }
    length = static_cast<std::size_t>(end - text.data());
    return value;
  }

  int named(std::string_view name, std::size_t start) {
    if (const std::optional<int> symbol = find_symbol(name)) {
      return *symbol;
    }
    const auto read = [&](std::size_t count, bool takes_more) {
      return arguments(name, count, takes_more);
    };
    if (const std::optional<int> result = call(name, read)) {
      return *result;
    }
    if (text_.substr(position_).starts_with(".npy")) {
      position_ = start;
      fail("a formula cannot read a file; name it in the manifest's own key \"initial\"");
    }
    const bool is_prefix = next() == '.';
    position_ = start;
    fail("unknown name \"" + std::string(name) + "\"" +
         (is_prefix ? "; functions and constants need no prefix" : advice(name)));
  }

  std::string advice(std::string_view name) const {
    const Words values = value_names();
    if (name.size() == 3 && name[0] == 'p' && name.find_first_not_of("xyz", 1) == name.npos &&
        contains(values, name.substr(0, 2))) {
      return "; second derivatives belong in second_order, and a product needs *";
    }
    for (const std::string& first : values) {
      if (name.starts_with(first) && contains(values, name.substr(first.size()))) {
        return "; to multiply, write " + first + "*" + std::string(name.substr(first.size()));
      }
    }
    for (const std::string& value : values) {
      if (same_name(value, name)) {
        return "; did you mean \"" + value + "\"?";
      }
    }
    // A short name is near to every other, so the list says more than a guess.
    const bool is_call = text_.substr(position_ + name.size()).starts_with('(');
    if (name.size() <= 3 && !is_call) {
      return "; this formula may use " + join(values, ", ");
    }
    return suggestion(name, is_call ? known_names() : values);
  }

  std::optional<int> find_symbol(std::string_view name) {
    if (!arguments_.empty() && name.size() == 1) {
      return arguments_[name[0] - 'a'];
    }
    for (const auto& [known, index] : symbols_.variables) {
      if (known == name) {
        nodes_.push_back({.operation = Operation::variable, .variable = index});
        return last();
      }
    }
    for (const auto& [known, value] : symbols_.constants) {
      if (known == name) {
        return constant(value);
      }
    }
    if (const auto term = terms_.place_of_name.find(name); term != terms_.place_of_name.end()) {
      return term_at(term->second);
    }
    if (same_name(name, "pi") || name == "π") {
      return constant(pi);
    }
    return name == "e" ? std::optional(constant(std::numbers::e)) : std::nullopt;
  }

  /// A stand-in if the term has no node yet. The caller then builds that, and parses again.
  int term_at(int place) {
    if (place < 0 || place >= std::ssize(terms_.node_at_place)) {
      throw InputError("there is no term at the place " + std::to_string(place));
    }
    if (terms_.node_at_place[place] >= 0) {
      return terms_.node_at_place[place];
    }
    terms_.missing.push_back(place);
    return constant(0);
  }

  void require_count(std::string_view name, std::size_t found, std::size_t count,
                     bool takes_more) const {
    if (found < count || (found > count && !takes_more)) {
      fail(std::string(name) + " takes " + std::to_string(count) +
           (count == 1 ? " argument" : " arguments") + ", not " + std::to_string(found));
    }
  }

  std::vector<int> arguments(std::string_view name, std::size_t count, bool takes_more) {
    if (!take("(")) {
      const bool is_power = next() == '^' || text_.substr(position_).starts_with("²");
      fail("expected (; write " + std::string(name) + (is_power ? "(…)^2" : "(…)"));
    }
    std::vector<int> operands;
    do {
      operands.push_back(nested([&] { return conditional(); }));
    } while (take(","));
    if (!at_end() && next() == ')') {
      require_count(name, operands.size(), count, takes_more);
    }
    expect(")");
    return operands;
  }

  /// Gives the operands of a function that takes `count` of them, or that many and more.
  using Operands = std::function<std::vector<int>(std::size_t count, bool takes_more)>;

  /// Nothing if no function has this name.
  std::optional<int> call(std::string_view name, const Operands& operands) {
    for (const Function& function : functions) {
      if (same_name(function.name, name)) {
        return call(function, operands);
      }
    }
    for (const Definition& definition : definitions) {
      if (same_name(definition.name, name)) {
        TermNodes none;
        return Parser(definition.formula, {}, nodes_, none, operands(definition.arguments, false))
            .parse();
      }
    }
    return same_name(name, norm_function) ? std::optional(norm(operands(2, true))) : std::nullopt;
  }

  int norm(const std::vector<int>& components) {
    int sum = add(Operation::sqr, {components.front()});
    for (std::size_t k = 1; k < components.size(); ++k) {
      sum = add(Operation::add, {sum, add(Operation::sqr, {components[k]})});
    }
    return add(Operation::sqrt, {sum});
  }

  int call(const Function& function, const Operands& operands_of) {
    const auto count = static_cast<std::size_t>(operand_count(function.operation));
    const std::vector<int> operands = operands_of(
        count, function.operation == Operation::min || function.operation == Operation::max);
    std::array<int, 3> first{};
    std::copy_n(operands.begin(), count, first.begin());
    int result = add(function.operation, first);
    for (std::size_t extra = count; extra < operands.size(); ++extra) {
      result = add(function.operation, {result, operands[extra]});
    }
    return result;
  }

  template <class Rule>
  int nested(Rule rule) {
    if (++depth_ > Expression::max_depth) {
      fail("the formula is nested more than " + std::to_string(Expression::max_depth) + " deep");
    }
    const int node = rule();
    --depth_;
    return node;
  }

  int last() const { return static_cast<int>(nodes_.size()) - 1; }
  int constant(double value) {
    nodes_.push_back({.constant = value});
    return last();
  }
  int add(Operation operation, std::array<int, 3> operands) {
    nodes_.push_back({.operation = operation, .operands = operands});
    return last();
  }

  char next() const { return position_ < text_.size() ? text_[position_] : '\0'; }

  bool at_end() {
    while (true) {
      if (next() == ' ' || next() == '\t' || next() == '\n' || next() == '\r') {
        ++position_;
      } else if (text_.substr(position_).starts_with("\u00A0")) {
        position_ += 2;
      } else if (text_.substr(position_).starts_with("\u2009")) {
        position_ += 3;
      } else {
        return position_ == text_.size();
      }
    }
  }

  bool take(std::string_view symbol) {
    if (at_end() || !text_.substr(position_).starts_with(symbol)) {
      return false;
    }
    position_ += symbol.size();
    return true;
  }

  bool take_word(std::string_view word) {
    if (!take(word)) {
      return false;
    }
    const bool goes_on = is_letter(next()) || is_digit(next());
    position_ -= goes_on ? word.size() : 0;
    return !goes_on;
  }

  const Infix* take_infix(int level) {
    for (const Infix& candidate : infixes) {
      // In |x - |y||, the last two are closing bars.
      if (candidate.level != level || (open_bars_ > 0 && candidate.symbol == "||")) {
        continue;
      }
      if (is_letter(candidate.symbol[0]) ? take_word(candidate.symbol) : take(candidate.symbol)) {
        return &candidate;
      }
    }
    return nullptr;
  }

  void expect(std::string_view symbol) {
    if (!take(symbol)) {
      unexpected(std::string(symbol));
    }
  }

  [[noreturn]] void unexpected(const std::string& wanted) {
    if (at_end()) {
      fail("the formula ends where it needs " + wanted);
    }
    if (next() == ',' && position_ > 0 && is_digit(text_[position_ - 1])) {
      fail("write decimals with a point, not a comma, and a list in [ ]");
    }
    const bool starts_factor =
        is_letter(next()) || is_greek(next()) || is_digit(next()) || next() == '(';
    if (starts_factor) {
      fail("an operator is missing; to multiply, write *");
    }
    for (const auto& [symbol, hint] : hints) {
      if (text_.substr(position_).starts_with(symbol)) {
        fail(std::string(hint));
      }
    }
    fail("expected " + wanted);
  }

  [[noreturn]] void fail(const std::string& cause) const {
    const std::string_view before = text_.substr(0, position_);
    const auto column =
        1 + std::count_if(before.begin(), before.end(), std::not_fn(continues_character));
    std::string message = "column " + std::to_string(column) + ": " + cause;
    if (text_.size() <= 120 && text_.find('\n') == std::string_view::npos) {
      message += "\n  " + std::string(text_) + "\n " + std::string(column, ' ') + "^";
    }
    throw InputError(message);
  }

  Words value_names() const {
    Words names;
    for (const auto& variable : symbols_.variables) {
      names.push_back(variable.first);
    }
    for (const auto& named_constant : symbols_.constants) {
      names.push_back(named_constant.first);
    }
    for (std::size_t place = 0; place < terms_.node_at_place.size(); ++place) {
      if (const std::string& name = (*symbols_.terms)[place].name; !name.empty()) {
        names.push_back(name);
      }
    }
    names.insert(names.end(), {"pi", "π", "e"});
    return names;
  }

  Words known_names() const {
    Words names = value_names();
    names.emplace_back(norm_function);
    for (const Definition& definition : definitions) {
      names.emplace_back(definition.name);
    }
    for (const Function& function : functions) {
      names.emplace_back(function.name);
    }
    return names;
  }

  std::string_view text_;
  const Symbols& symbols_;
  std::vector<Expression::Node>& nodes_;
  TermNodes& terms_;
  std::span<const int> arguments_;
  std::size_t position_ = 0;
  int depth_ = 0;
  int open_bars_ = 0;
};

/// Builds the missing terms, each after those that it reads. A chain of them may be too long for
/// recursion.
void build_missing(const Symbols& symbols, std::vector<Expression::Node>& nodes, TermNodes& terms) {
  std::vector<int> open = std::exchange(terms.missing, {});
  while (!open.empty()) {
    const FormulaTerm& term = (*symbols.terms)[open.back()];
    int& node = terms.node_at_place[open.back()];
    if (node >= 0) {
      open.pop_back();
      continue;
    }
    const std::size_t before = nodes.size();
    try {
      const int built = Parser(term.operation, symbols, nodes, terms).build(term);
      node = terms.missing.empty() ? built : TermNodes::waiting;
      for (const int place : std::exchange(terms.missing, {})) {
        if (terms.node_at_place[place] == TermNodes::waiting) {
          throw InputError("it depends on itself");
        }
        open.push_back(place);
      }
    } catch (const InputError& error) {
      throw InputError(term.name.empty() ? error.what()
                                         : "in the term \"" + term.name + "\": " + error.what());
    }
    nodes.resize(node >= 0 ? nodes.size() : before);
  }
}

}  // namespace

Symbols Symbols::coordinates(int dimension) {
  Symbols symbols;
  for (int axis = 0; axis < dimension; ++axis) {
    if (axis < 3) {
      symbols.variables.emplace_back(std::string(1, "xyz"[axis]), axis);
    }
    symbols.variables.emplace_back(std::string{'x', static_cast<char>('1' + axis)}, axis);
  }
  return symbols;
}

Expression::Expression(std::string_view text, const Symbols& symbols) {
  if (text.size() > max_length) {
    throw InputError("the formula is longer than " + std::to_string(max_length) + " bytes");
  }
  TermNodes terms;
  for (int place = 0; symbols.terms && place < std::ssize(*symbols.terms); ++place) {
    terms.node_at_place.push_back(TermNodes::not_begun);
    if (const std::string& name = (*symbols.terms)[place].name; !name.empty()) {
      terms.place_of_name.emplace(name, place);
    }
  }
  int result = Parser(text, symbols, nodes_, terms).parse();
  if (!terms.missing.empty()) {
    nodes_.clear();
    build_missing(symbols, nodes_, terms);
    result = Parser(text, symbols, nodes_, terms).parse();
  }
  nodes_.resize(static_cast<std::size_t>(result) + 1);
}

bool Expression::uses(int variable) const {
  return std::any_of(nodes_.begin(), nodes_.end(), [&](const Node& node) {
    return node.operation == Operation::variable && node.variable == variable;
  });
}

double evaluate_constant(std::string_view text) {
  return Expression(text).evaluate<double>([](int) { return 0.0; });
}

}  // namespace hjlab

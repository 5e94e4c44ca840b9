// Key: one key of a manifest, bound to the member that it sets. Reading and checking, the filled-in
// manifest, the schema and the reference all come from this one declaration.
#pragma once

#include <functional>
#include <optional>

#include "study/manifest/node.hpp"

namespace hjlab {

struct Key;
using Keys = std::vector<Key>;

struct Key {
  /// Nested, so that Key is complete where `keys` gets its default.
  struct Type {
    /// A JSON Schema, in which "#keys" stands for an object of `keys`.
    std::string schema;
    std::function<void(const Node&)> read;
    /// Null leaves the key out of the filled-in manifest.
    std::function<Json()> write;
    /// For an object, or a list of them.
    Keys keys = {};
  };

  std::string name;
  std::string help;
  Type type;
  /// The default in words, where it is not the value that the member starts with.
  std::string fallback = {};
  /// Called with the enclosing value if the key is not given.
  std::function<void(const Node&)> if_absent = {};
  bool is_required = false;
};

using KeyType = Key::Type;

Key required(Key key);

/// Refuses unknown keys, then reads the others in the order of their declaration.
void read_keys(const Keys& keys, const Node& object);
Json write_keys(const Keys& keys);
/// The value that the schema and the reference give as the default, or null.
Json default_value(const Key& key);
Json keys_schema(const Keys& keys);

struct NumberRange {
  double lowest = -std::numeric_limits<double>::infinity();
  double highest = std::numeric_limits<double>::infinity();
  /// Above 0, in place of the two ends.
  bool is_positive = false;

  double read(const Node& node) const;
  /// A number in the range, or a formula in a string.
  std::string schema(const std::string& type = "number") const;
};

inline constexpr NumberRange above_zero{.is_positive = true};
inline constexpr NumberRange from_zero{.lowest = 0};

/// A member that starts outside its range is left out of the filled-in manifest until it is given.
KeyType number_type(double& member, NumberRange range);
KeyType number_type(std::optional<double>& member, NumberRange range);
KeyType integer_type(int& member, NumberRange range);
KeyType flag_type(bool& member);
/// Empty text is left out of the filled-in manifest, unless `keeps_empty`.
KeyType text_type(std::string& member, bool keeps_empty = false);
KeyType word_type(std::string& member, const Words& choices);
KeyType section_type(const Keys& keys);

/// `type`, with `check` called after it has been read.
KeyType checked(KeyType type, std::function<void(const Node&)> check);

/// A schema for one such value, or a list of them.
std::string one_or_list_schema(const std::string& item, int least = 1);
/// A schema that refers to one of the definitions that `hjlab schema` makes.
std::string definition_schema(const std::string& name);

KeyType indexed_word_type(const Words& choices, std::function<void(std::size_t)> set,
                          std::function<std::size_t()> get);

/// The words are those of the enumerators, in order.
template <class Enum>
KeyType enum_type(Enum& member, const Words& choices) {
  return indexed_word_type(
      choices, [&member](std::size_t index) { member = static_cast<Enum>(index); },
      [&member] { return static_cast<std::size_t>(member); });
}

}  // namespace hjlab

// The parameters of a family, region or method.
#pragma once

#include <limits>
#include <map>
#include <string>
#include <utility>
#include <vector>

namespace dcsweep {

/// A number, or a word.
struct Value {
  Value(double x = 0) : number(x) {}
  Value(int x) : number(x) {}
  Value(std::string word) : is_text(true), text(std::move(word)) {}
  Value(const char* word) : Value(std::string(word)) {}

  friend bool operator==(const Value&, const Value&) = default;

  bool is_text = false;
  double number = 0;
  std::string text;
};

/// Values by name. What a definition receives has every one of its parameters.
using Settings = std::map<std::string, Value>;

/// One row of a definition's table, which gives parsing, checking, grids, `list` and task ids.
struct Parameter {
  /// Letter case, hyphens and underscores do not tell names apart.
  std::string name;
  /// The default. It also decides whether the parameter is a number or a word.
  Value fallback;
  std::string description = {};

  double least = -std::numeric_limits<double>::infinity();
  double most = std::numeric_limits<double>::infinity();
  /// Whether `least` itself is refused.
  bool above_least = false;
  bool whole = false;
  /// For a word: those that are allowed, or none for any.
  std::vector<std::string> choices = {};
};

}  // namespace dcsweep

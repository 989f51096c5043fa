#include "base/definition.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "base/words.hpp"
#include "dcsweep/run.hpp"

namespace dcsweep {
namespace {

std::string range_of(const Parameter& p) {
  std::string range = p.whole ? "a whole number" : "a number";
  if (p.least == 0 && p.above_least && std::isinf(p.most) && !p.whole) return "positive";
  if (std::isfinite(p.least)) {
    range += fmt::format(" {} {:g}", p.above_least ? "above" : "of at least", p.least);
  }
  if (std::isfinite(p.most)) {
    range += fmt::format(" {} at most {:g}", std::isfinite(p.least) ? "and" : "of", p.most);
  }
  return range;
}

Value checked_word(const Parameter& parameter, const std::string& word) {
  if (parameter.choices.empty()) return word;
  const auto found = std::ranges::find(parameter.choices, bare_name(word), bare_name);
  if (found != parameter.choices.end()) return *found;
  throw InputError(fmt::format("unknown {} {}; {}", replace_all(parameter.name, "_", " "),
                               quote(word), suggest(word, parameter.choices)));
}

}  // namespace

std::string version_mark(const Definition& definition) {
  if (definition.version == 0) return {};
  return fmt::format("@{}{}", definition.source == Definition::Source::user ? "user" : "v",
                     definition.version);
}

void check_definition(const Definition& definition, std::string_view kind) {
  if (definition.name.empty()) throw InputError(fmt::format("a {} needs a name", kind));
  std::set<std::string> keys{"name"};  // The key under which a job names the thing itself.
  for (const Parameter& parameter : definition.parameters) {
    if (!parameter.name.empty() && keys.insert(bare_name(parameter.name)).second) continue;
    throw InputError(fmt::format("a job could not tell the parameter '{}' of {} from another key",
                                 parameter.name, definition.name));
  }
}

std::string bare_name(std::string_view name) {
  std::string result = to_lower(name);
  std::erase_if(result, [](char c) { return c == '-' || c == '_' || c == ' '; });
  return result;
}

Parameter positive_parameter(std::string name, double fallback, std::string description,
                             double most) {
  return {std::move(name), fallback, std::move(description), 0, most, true};
}

Parameter count_parameter(std::string name, double fallback, std::string description, double most) {
  return {std::move(name), fallback, std::move(description), 0, most, true, true};
}

Parameter choice_parameter(std::string name, std::vector<std::string> choices,
                           std::string description) {
  Parameter parameter{std::move(name), choices.front(), std::move(description)};
  parameter.choices = std::move(choices);
  return parameter;
}

const Parameter* find_parameter(std::span<const Parameter> table, std::string_view name) {
  const auto found = std::ranges::find_if(table, [&](const Parameter& parameter) {
    return parameter.name == name || bare_name(parameter.name) == bare_name(name);
  });
  return found != table.end() ? &*found : nullptr;
}

Value checked_value(const Parameter& parameter, const Value& value) {
  if (parameter.fallback.is_text) return checked_word(parameter, to_string(value));
  const double x = value.is_text ? parse_number(value.text) : value.number;
  if (!std::isfinite(x)) throw InputError(fmt::format("{} must be finite", parameter.name));
  if (x < parameter.least || (x == parameter.least && parameter.above_least) ||
      x > parameter.most || (parameter.whole && x != std::floor(x))) {
    throw InputError(fmt::format("{} must be {}, not {}", parameter.name, range_of(parameter), x));
  }
  return x;
}

Settings complete(const Definition& definition, std::string_view kind, const Settings& given) {
  Settings all;
  for (const Parameter& parameter : definition.parameters) all[parameter.name] = parameter.fallback;
  for (const auto& [key, value] : given) {
    if (const Parameter* parameter = find_parameter(definition.parameters, key)) {
      if (value != parameter->fallback) all[parameter->name] = checked_value(*parameter, value);
      continue;
    }
    std::vector<std::string> keys;
    for (const auto& entry : all) keys.push_back(entry.first);
    throw InputError(fmt::format("the {} {} has no parameter '{}'; {}", kind, definition.name, key,
                                 keys.empty() ? "it takes none" : suggest(key, keys)));
  }
  return all;
}

Value parse_value(std::string_view text) {
  const std::optional<double> number = to_number(text);
  return number && std::isfinite(*number) ? Value(*number) : Value(std::string(text));
}

std::string to_string(const Value& value) {
  return value.is_text ? value.text : fmt::to_string(value.number);
}

std::string bracketed(const Settings& settings) {
  std::string list;
  for (const auto& [key, value] : settings) {
    list += fmt::format("{}{}={}", list.empty() ? "(" : ",", key, to_string(value));
  }
  return list.empty() ? list : list + ")";
}

std::string describe(const Definition& definition) {
  std::string text = definition.description;
  for (const Parameter& parameter : definition.parameters) {
    const std::string fallback = to_string(parameter.fallback);
    text += fmt::format("; {}{}{}", parameter.name, fallback.empty() ? "" : " = ", fallback);
    if (!parameter.description.empty()) text += " (" + parameter.description + ")";
  }
  return text;
}

}  // namespace dcsweep

#include "methods/variant.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "base/words.hpp"
#include "dcsweep/run.hpp"
#include "methods/frank_wolfe/subsolvers/registry.hpp"

namespace dcsweep {
namespace {

struct Option {
  const char* name;
  bool Variant::* flag;
  const char* description;
};

/// In the order of a canonical name.
constexpr std::array kOptions{
    Option{"WS", &Variant::warm_start, "warm start: carry the active set into the next subproblem"},
    Option{"ES", &Variant::early_stop,
           "early stopping: end a subproblem once fw_gap <= theta * progress"},
    Option{"LAZY", &Variant::lazy,
           "call the oracle only when the active set gives too little descent"},
    Option{"QC", &Variant::hull_steps,
           "after each step, minimise over the active set's hull; for a quadratic f"},
    Option{"BT", &Variant::boost,
           "boost: take the best point between x_t and the subsolver's answer"},
    Option{"EX", &Variant::extrapolate,
           "boost: go on beyond the subsolver's answer while the objective falls"},
    Option{"FACE", &Variant::face,
           "boost: minimise the objective over the current face, by conjugate gradients"},
    Option{"SWAP", &Variant::exchange,
           "boost: exchange two coordinates, or rows of a QAP, where that beats the subproblem"},
    Option{"BAL", &Variant::balance,
           "a tighter split of the QAP objective: centred, symmetric and equally scaled"},
};

struct Number {
  const char* name;
  double Variant::* field;
  double most;
  bool (*applies)(const Variant&);
  const char* needs;
  const char* description;
};

constexpr std::array kNumbers{
    Number{"theta", &Variant::theta, 1e12, [](const Variant& v) { return v.early_stop; },
           "the option ES", "ES keeps 1 / (1 + theta) of the attainable progress; default 1"},
    Number{"threshold", &Variant::threshold, 1e3,
           [](const Variant& v) { return v.subsolver == "BPCG" || v.subsolver == "BCG" || v.lazy; },
           "BPCG, BCG or the option LAZY",
           "stay in the active set while its gap is threshold * fw_gap or more; default 0.5"},
    Number{"steps", &Variant::steps, 1e15, [](const Variant&) { return true; }, "",
           "end a subproblem after so many steps, if max_inner has not"},
    Number{"lipschitz", &Variant::lipschitz, 1e300, [](const Variant&) { return true; }, "",
           "of f's gradient: the short step's constant, or the adaptive rule's first guess"},
};

std::vector<std::string> names_of(const std::vector<Described>& items) {
  std::vector<std::string> names;
  names.reserve(items.size());
  for (const Described& item : items) names.push_back(item.name);
  return names;
}

template <class Items>
std::vector<Described> describe(const Items& items) {
  std::vector<Described> result;
  result.reserve(items.size());
  for (const auto& item : items) result.push_back({item.name, item.description});
  return result;
}

/// Corrects one word of a name, so that the suggestion is a whole name that can be pasted.
[[noreturn]] void refuse_word(const std::vector<std::string_view>& words, std::size_t position) {
  std::vector<std::string> parts = names_of(subsolver_names());
  const std::vector<std::string> options = names_of(option_names());
  if (position > 1) parts = options;
  std::string hint = suggest(words[position], parts);
  if (const std::size_t open = hint.find('\''); open != std::string::npos) {
    const std::string right = hint.substr(open + 1, hint.rfind('\'') - open - 1);
    std::string whole;
    for (std::size_t k = 0; k < words.size(); ++k) {
      whole += (k > 0 ? "-" : "") + (k == position ? right : std::string(words[k]));
    }
    hint = "did you mean '" + whole + "'?";
  }
  throw InputError(fmt::format("{} is no {}; {}", quote(words[position]),
                               position > 1 ? "option" : "subsolver", hint));
}

Variant parse_parts(std::string_view name) {
  const std::string upper = to_upper(trim(name));
  Variant variant;
  if (upper == kAutomatic || upper == "DCA-AUTO") {
    variant.subsolver = kAutomatic;
    return variant;
  }
  const std::vector<std::string_view> words = split(upper, '-');
  if (words.size() < 2 || words[0] != "DCA") {
    const bool lacks_prefix = find_subsolver(std::string(words[0])) != nullptr;
    throw InputError(lacks_prefix ? "did you mean 'DCA-" + upper + "'?"
                                  : "a name is DCA, a subsolver and options, as in DCA-BPCG-WS-ES");
  }
  for (std::size_t k = 1; k < words.size(); ++k) {
    const auto* option = std::ranges::find(kOptions, words[k], &Option::name);
    if (option != kOptions.end()) {
      if (variant.*option->flag) throw InputError(fmt::format("{} is given twice", words[k]));
      variant.*option->flag = true;
    } else if (find_subsolver(std::string(words[k])) == nullptr) {
      refuse_word(words, k);
    } else if (!variant.subsolver.empty()) {
      throw InputError(
          fmt::format("{} and {} are both subsolvers; choose one", variant.subsolver, words[k]));
    } else {
      variant.subsolver = words[k];
    }
  }
  if (variant.subsolver.empty()) {
    throw InputError("it names no subsolver; " + suggest("", names_of(subsolver_names())));
  }
  check_parts(variant);
  return variant;
}

void parse_parameters(std::string_view list, Variant& variant) {
  if (!list.ends_with(')')) throw InputError("the parameters lack their ')'");
  list.remove_suffix(1);
  for (const std::string_view item : split(list, ',')) {
    const std::vector<std::string_view> sides = split(item, '=');
    if (sides.size() != 2) throw InputError(quote(item) + " is not of the form key=value");
    set_parameter(variant, trim(sides[0]), trim(sides[1]));
  }
}

}  // namespace

Variant parse_variant(std::string_view name) {
  try {
    const std::size_t open = name.find('(');
    Variant variant = parse_parts(name.substr(0, open));
    if (open != std::string_view::npos) parse_parameters(trim(name.substr(open + 1)), variant);
    return variant;
  } catch (const InputError& error) {
    throw InputError(fmt::format("variant {}: {}", quote(name), error.what()));
  }
}

void set_parameter(Variant& variant, std::string_view key, std::string_view value) {
  if (is_automatic(variant)) throw InputError("auto takes no parameters; name a variant");
  const std::string name = to_lower(key);
  if (name == "line_search") {
    const std::vector<std::string> known = names_of(line_search_names());
    std::string search = to_lower(value);
    std::ranges::replace(search, '_', '-');
    if (std::ranges::find(known, search) == known.end()) {
      throw InputError(
          fmt::format("unknown line search {}; {}", quote(value), suggest(value, known)));
    }
    variant.line_search = search;
    return;
  }
  const auto* number = std::ranges::find(kNumbers, name, &Number::name);
  if (number == kNumbers.end()) {
    throw InputError(fmt::format("unknown parameter {}; {}", quote(key),
                                 suggest(key, names_of(variant_parameters()))));
  }
  if (!number->applies(variant)) throw InputError(fmt::format("{} needs {}", name, number->needs));
  const double x = parse_number(value);
  if (x <= 0 || x > number->most) {
    throw InputError(
        fmt::format("{} must be above 0 and at most {:g}, not {}", name, number->most, x));
  }
  if (name == "steps" && x != std::floor(x)) throw InputError("steps must be a whole number");
  variant.*number->field = x;
}

std::string canonical_name(const Variant& variant) {
  if (is_automatic(variant)) return "auto";
  std::string name = "DCA-" + variant.subsolver;
  for (const Option& option : kOptions) {
    if (variant.*option.flag) name.append("-").append(option.name);
  }
  return name;
}

std::string signature(const Variant& variant) {
  static const Variant defaults;
  std::string list;
  for (const Number& number : kNumbers) {
    if (variant.*number.field != defaults.*number.field) {
      list += fmt::format(",{}={}", number.name, variant.*number.field);
    }
  }
  if (variant.line_search != defaults.line_search) list += ",line_search=" + variant.line_search;
  return canonical_name(variant) + (list.empty() ? "" : "(" + list.substr(1) + ")");
}

std::vector<Described> subsolver_names() { return describe(subsolvers()); }

std::vector<Described> option_names() { return describe(kOptions); }

std::vector<Described> variant_parameters() {
  std::vector<Described> parameters = describe(kNumbers);
  parameters.push_back({"line_search", "one of the line searches"});
  return parameters;
}

}  // namespace dcsweep

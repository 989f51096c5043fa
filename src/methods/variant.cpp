#include "methods/variant.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "methods/method.hpp"

namespace dcsweep {
namespace {

/// Whose parameters a signature lists, in its order: options, then the subsolver, then the method.
template <class Visit>
void for_each_part(const Variant& variant, const Visit& visit) {
  for (std::size_t k = 1; k <= variant.parts.size(); ++k) {
    visit(*variant.parts[k % variant.parts.size()]);
  }
  if (variant.method != nullptr) visit(*variant.method);
}

const Parameter* own_parameter(const Variant& variant, std::string_view key) {
  const Parameter* found = nullptr;
  for_each_part(variant, [&](const Part& part) {
    if (found == nullptr) found = find_parameter(part.parameters, key);
  });
  return found;
}

void check_conflicts(const Variant& variant) {
  for_each_part(variant, [&](const Part& part) {
    const char* reason = part.conflict ? part.conflict(variant) : nullptr;
    if (reason != nullptr) throw InputError(reason);
  });
}

Variant parse_name(std::string_view name) {
  const std::string upper = to_upper(trim(name));
  if (upper == "AUTO" || upper == "DCA-AUTO") return {};
  const std::vector<std::string_view> words = split(upper, '-');
  Variant variant;
  variant.method = methods().find(words[0]);
  if (variant.method != nullptr && variant.method->read_parts) {
    variant.parts = variant.method->read_parts(words);
  } else if (variant.method == nullptr || words.size() > 1) {
    for (const MethodKind* method : methods().all()) {
      if (!method->all_parts ||
          std::ranges::count(method->all_parts(), words[0], &Part::name) == 0) {
        continue;
      }
      throw InputError(fmt::format("did you mean '{}-{}'?", method->name, upper));
    }
    if (variant.method != nullptr) throw InputError(variant.method->name + " takes no options");
    throw InputError("a name is DCA, a subsolver and options, as in DCA-BPCG-WS-ES, or a method; " +
                     suggest(words[0], methods().names()));
  }
  check_conflicts(variant);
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

[[noreturn]] void refuse_parameter(const Variant& variant, std::string_view key) {
  std::vector<std::string> owners;
  if (variant.method->all_parts) {
    for (const Part* part : variant.method->all_parts()) {
      if (find_parameter(part->parameters, key) != nullptr) owners.push_back(part->name);
    }
  }
  if (!owners.empty()) {
    throw InputError(fmt::format("{} needs {} {}", to_lower(key),
                                 owners.size() > 1 ? "one of" : "the option",
                                 fmt::join(owners, ", ")));
  }
  const std::vector<Parameter> all = variant_parameters();
  if (find_parameter(all, key) != nullptr) {
    throw InputError(fmt::format("{} has no use for {}", variant.method->name, to_lower(key)));
  }
  std::vector<std::string> names(all.size());
  std::ranges::transform(all, names.begin(), &Parameter::name);
  throw InputError(fmt::format("unknown parameter {}; {}", quote(key), suggest(key, names)));
}

/// jobs/defaults.toml is the sweep that chose these.
std::string default_for(const Traits& instance) {
  if (!instance.automatic.empty()) return instance.automatic;
  if (!instance.hessian || !instance.region.faces) return "DCA-BPCG-WS-ES";
  return instance.exchanges ? "DCA-FW-ES-FACE-SWAP(steps=2)" : "DCA-FW-ES-FACE(steps=2)";
}

}  // namespace

bool Variant::has(std::string_view part) const {
  return std::ranges::find(parts, part, &Part::name) != parts.end();
}

const Value* Variant::find(const std::string& parameter) const {
  if (const auto given = parameters.find(parameter); given != parameters.end())
    return &given->second;
  const Value* fallback = nullptr;
  for_each_part(*this, [&](const Part& part) {
    const auto own = std::ranges::find(part.parameters, parameter, &Parameter::name);
    if (own != part.parameters.end()) fallback = &own->fallback;
  });
  return fallback;
}

double Variant::number(const std::string& parameter, double absent) const {
  const Value* value = find(parameter);
  return value != nullptr ? value->number : absent;
}

Variant parse_variant(std::string_view name) {
  try {
    const std::size_t open = name.find('(');
    Variant variant = parse_name(name.substr(0, open));
    if (open != std::string_view::npos) parse_parameters(trim(name.substr(open + 1)), variant);
    return variant;
  } catch (const InputError& error) {
    throw InputError(fmt::format("variant {}: {}", quote(name), error.what()));
  }
}

void set_parameter(Variant& variant, std::string_view key, std::string_view value) {
  if (is_automatic(variant)) throw InputError("auto takes no parameters; name a variant");
  const Parameter* parameter = own_parameter(variant, key);
  if (parameter == nullptr) refuse_parameter(variant, key);
  if (value.find_first_of("(),=") != std::string_view::npos && parameter->fallback.is_text) {
    throw InputError(quote(value) + " cannot stand in a variant's name, which uses ( ) , and =");
  }
  const Value checked = checked_value(*parameter, std::string(value));
  variant.parameters[parameter->name] = checked;
  if (checked == parameter->fallback) variant.parameters.erase(parameter->name);
}

std::string canonical_name(const Variant& variant) {
  if (is_automatic(variant)) return "auto";
  std::string name = variant.method->name;
  for (const Part* part : variant.parts) name.append("-").append(part->name);
  return name;
}

std::string signature(const Variant& variant) {
  std::string list;
  Settings left = variant.parameters;
  for_each_part(variant, [&](const Part& part) {
    for (const Parameter& parameter : part.parameters) {
      if (const auto given = left.extract(parameter.name)) {
        list += "," + parameter.name + "=" + to_string(given.mapped());
      }
    }
  });
  return canonical_name(variant) + (list.empty() ? "" : "(" + list.substr(1) + ")");
}

std::string identity(const Variant& variant) {
  std::string text = signature(variant);
  for_each_part(variant, [&](const Part& part) {
    if (part.version > 0) text += " " + part.name + version_mark(part);
    // A user may change a default and forget the version.
    if (part.source != Definition::Source::user) return;
    text += bracketed(complete(part, "method", {}));
  });
  return text;
}

Variant resolve(const Variant& variant, const Traits& instance, std::string_view name) {
  Variant resolved = is_automatic(variant) ? parse_variant(default_for(instance)) : variant;
  for_each_part(resolved, [&](const Part& part) {
    const char* reason = part.lack ? part.lack(resolved, instance) : nullptr;
    if (reason == nullptr) return;
    throw InputError(fmt::format("{} cannot run on {}: {}", signature(resolved), name, reason));
  });
  return resolved;
}

std::string checked_word_of_name(const std::string& word, std::string_view kind) {
  std::string name = to_upper(word);
  if (name.empty() || name.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789") != name.npos) {
    throw InputError(fmt::format("a {}'s name is letters and digits, not {}", kind, quote(word)));
  }
  if (name == "AUTO") throw InputError("the name auto is taken by the default variant");
  return name;
}

std::vector<Parameter> variant_parameters() {
  std::vector<Parameter> all;
  const auto add = [&](const Part* part) {
    for (const Parameter& parameter : part->parameters) {
      if (find_parameter(all, parameter.name) == nullptr) all.push_back(parameter);
    }
  };
  for (const MethodKind* method : methods().all()) {
    if (method->all_parts) std::ranges::for_each(method->all_parts(), add);
    add(method);
  }
  return all;
}

}  // namespace dcsweep

#include "analysis/data/labels.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <set>

#include "base/text.hpp"
#include "base/words.hpp"

namespace dcsweep::analysis {
namespace {

/// Where the bracket at the end of a name opens; the name's length if it has none.
std::size_t bracket_of(std::string_view name) {
  return name.ends_with(')') ? std::min(name.rfind('('), name.size()) : name.size();
}

std::vector<std::string_view> bracket_items(std::string_view name) {
  const std::size_t open = bracket_of(name);
  if (open == name.size()) return {};
  return split(name.substr(open + 1, name.size() - open - 2), ',');
}

}  // namespace

void label_variants(Dataset& data) {
  std::map<std::string, int> uses;
  for (const Named& variant : data.variants) ++uses[variant.name];
  for (Named& variant : data.variants) {
    variant.label = variant.name;
    if (uses[variant.name] > 1) variant.label += fmt::format(" [{}]", variant.signature);
    // In a store of format 1, only the name tells that a parameter at its default was swept.
    for (const std::string_view item : bracket_items(variant.name)) {
      const std::vector<std::string_view> sides = split(item, '=');
      if (sides.size() == 2) variant.settings.try_emplace(std::string(sides[0]), sides[1]);
    }
  }
  for (const auto& [name, count] : uses) {
    if (count == 1) continue;
    data.warnings.push_back(fmt::format(
        "variant {} was run with {} different settings, which are kept apart", quote(name), count));
  }
}

std::string without_setting(std::string_view name, std::string_view key) {
  std::vector<std::string_view> items = bracket_items(name);
  std::erase_if(items,
                [&](std::string_view item) { return item.substr(0, item.find('=')) == key; });
  std::string base(name.substr(0, bracket_of(name)));
  return items.empty() ? base : fmt::format("{}({})", base, fmt::join(items, ","));
}

Labels::Labels(const std::vector<Named>& variants, const std::vector<std::string>& entries) {
  std::set<std::string> names, lower;
  for (const Named& variant : variants) {
    names.insert({variant.label, variant.label.substr(0, bracket_of(variant.label))});
  }
  for (const std::string& name : names) lower.insert(to_lower(name));
  for (const std::string_view entry : entries) {
    // Both sides may hold "=", so the longest name that fits is meant.
    const auto name_before = [&](std::size_t sign) {
      return to_lower(trim(entry.substr(0, sign)));
    };
    std::size_t sign = entry.rfind('=');
    while (sign != entry.npos && !lower.contains(name_before(sign))) {
      sign = entry.substr(0, sign).rfind('=');
    }
    try {
      if (sign == entry.npos) {
        throw InputError(
            "write VARIANT=LABEL; " +
            suggest(entry.substr(0, entry.find('=')), std::vector(names.begin(), names.end())));
      }
      if (trim(entry.substr(sign + 1)).empty()) throw InputError("the label is empty");
      texts_[name_before(sign)] = text_with_formulas(trim(entry.substr(sign + 1)));
    } catch (const InputError& error) {
      throw InputError(fmt::format("--label {}: {}", quote(entry), error.what()));
    }
  }
  std::map<std::string, std::string> owners;
  for (const Named& variant : variants) {
    const auto [owner, added] = owners.try_emplace(of(variant.label).plain, variant.label);
    if (added || entries.empty()) continue;
    throw InputError(fmt::format("--label: {} and {} would both show as {}", quote(owner->second),
                                 quote(variant.label), quote(owner->first)));
  }
}

Text Labels::of(const Named& variant) const {
  Text text = of(variant.label);
  return variant.unchecked ? text += literal_text(" (unchecked)") : text;
}

Text Labels::of(const std::string& label) const {
  for (const std::size_t length : {label.size(), bracket_of(label)}) {
    const auto found = texts_.find(to_lower(label.substr(0, length)));
    if (found != texts_.end()) return Text(found->second) += literal_text(label.substr(length));
  }
  return literal_text(label);
}

}  // namespace dcsweep::analysis

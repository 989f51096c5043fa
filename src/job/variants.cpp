#include "job/variants.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "base/words.hpp"

namespace dcsweep {
namespace {

Variant read_variant(const Entry& entry) {
  return entry.here([name = trim(entry.text())] { return parse_variant(name); });
}

/// One combination of a table's values. `varied` spells those that came from a list.
struct GridPoint {
  Variant variant;
  std::string varied;
  Settings swept = {};
};

/// As Entry::key has it.
std::string key_of(const Parameter& parameter) {
  return replace_all(to_lower(parameter.name), "-", "_");
}

/// `name` is the parameter's own spelling.
std::vector<GridPoint> extend(const std::vector<GridPoint>& grid, const Entry& parameter,
                              const std::string& name) {
  if (grid.size() * parameter.items().size() > kMaxVariants) {
    parameter.refuse(fmt::format("the grid is above the limit of {} variants", kMaxVariants));
  }
  std::vector<GridPoint> extended;
  for (const GridPoint& point : grid) {
    for (const Entry& item : parameter.items()) {
      const std::string& value = item.text();
      GridPoint& next = extended.emplace_back(point);
      item.here([&] { set_parameter(next.variant, parameter.key, value); });
      if (parameter.kind != Entry::Kind::list) continue;
      next.varied += fmt::format("{}{}={}", next.varied.empty() ? "" : ",", parameter.key, value);
      if (const Value* taken = next.variant.find(name)) next.swept[name] = *taken;
    }
  }
  return extended;
}

std::vector<JobVariant> expand_table(const Entry& table) {
  std::vector<std::string> keys{"variant", "name"};
  const std::vector<Parameter> parameters = variant_parameters();
  for (const Parameter& parameter : parameters) keys.push_back(key_of(parameter));
  table.allow_keys(keys);

  const Entry& bases = table.require("variant", R"(variant = "DCA-BPCG-WS-ES")");
  std::vector<GridPoint> grid;
  for (const Entry& base : bases.items()) {
    const Variant variant = read_variant(base);
    grid.push_back({variant, bases.kind == Entry::Kind::list ? signature(variant) : ""});
  }
  // The registry's order, not the file's, so that moving a line renames nothing.
  for (const Parameter& parameter : parameters) {
    if (const Entry* given = table.find(key_of(parameter)))
      grid = extend(grid, *given, parameter.name);
  }

  const Entry* name = table.find("name");
  std::vector<JobVariant> variants;
  for (const auto& [variant, varied, swept] : grid) {
    const std::string suffix = varied.empty() ? "" : fmt::format("({})", varied);
    variants.push_back(
        {name != nullptr ? name->label() + suffix : signature(variant), variant, swept});
  }
  return variants;
}

std::vector<JobVariant> expand(const Entry& item) {
  if (item.kind == Entry::Kind::table) return expand_table(item);
  const Variant variant = read_variant(item);
  return {{signature(variant), variant}};
}

}  // namespace

std::vector<ListedVariant> read_variants(const Entry& list, std::vector<JobVariant>& known) {
  std::vector<ListedVariant> listed;
  for (const Entry& item : list.items()) {
    for (const JobVariant& variant : expand(item)) {
      const auto twin = std::ranges::find(known, variant.name, &JobVariant::name);
      listed.push_back({static_cast<std::uint32_t>(twin - known.begin()), &item});
      if (twin == known.end()) {
        known.push_back(variant);
      } else if (signature(twin->variant) != signature(variant.variant)) {
        item.refuse(fmt::format("the name {} already stands for {}; choose another",
                                quote(variant.name), signature(twin->variant)));
      } else {
        twin->swept.insert(variant.swept.begin(), variant.swept.end());
      }
      if (known.size() > kMaxVariants) {
        item.refuse(fmt::format("the job is above the limit of {} variants", kMaxVariants));
      }
    }
  }
  return listed;
}

}  // namespace dcsweep

#include "job/instance_grid.hpp"

#include <algorithm>

#include "base/definition.hpp"
#include "base/text.hpp"
#include "regions/region_file.hpp"
#include "regions/registry.hpp"

namespace dcsweep {
namespace {

Grid read_parameters(const Entry* table, const FamilyInfo& family) {
  Grid grid;
  if (table == nullptr) return grid;
  if (table->kind != Entry::Kind::table) {
    table->refuse("expected a table, such as parameters = { weight = [0.1, 1] }");
  }
  for (const Entry& entry : table->children) {
    const Parameter* parameter = find_parameter(family.parameters, entry.key);
    // This has the words for an unknown key.
    if (parameter == nullptr) entry.here([&] { complete(family, "family", {{entry.key, 0}}); });
    Axis axis =
        read_axis(entry, [&](const std::string& text) { return checked_value(*parameter, text); });
    axis.key = parameter->name;
    if (std::ranges::count(grid.axes(), axis.key, &Axis::key) > 0) {
      entry.refuse("given twice, in different spellings");
    }
    grid.set(std::move(axis));
  }
  return grid;
}

Value parse_region_name(const std::string& text) {
  return RegionChoice(std::string(trim(text)), {}).name();
}

/// All that an item of a list sets is swept.
Grid read_region(const Entry& item, bool listed,
                 const std::function<Value(const std::string&)>& parse_file) {
  Grid grid;
  const bool is_table = item.kind == Entry::Kind::table;
  for (const Entry& entry : is_table ? std::span(item.children) : std::span(&item, 1)) {
    const bool is_name = !is_table || entry.key == "name";
    Axis axis = read_axis(entry, [&](const std::string& text) {
      if (is_name) return parse_region_name(text);
      return entry.key == kFileParameter ? parse_file(text) : parse_value(text);
    });
    if (is_name) axis.key = "name";
    axis.swept = axis.swept || listed;
    grid.set(std::move(axis));
  }
  return grid;
}

/// Sets the instance's region, and gives its swept parameters.
Settings place_in_region(const Grid& region, std::uint64_t point, JobInstance& instance) {
  Settings swept;
  region.visit_point(point, [&](const Axis& axis, const Value& value) {
    if (axis.key != "name") {
      instance.spec.region_parameters[axis.key] = value;
      if (axis.swept) swept[axis.key] = value;
      return;
    }
    instance.spec.region = value.text;
    if (!axis.swept) return;
    instance.grid_point = join_labels(instance.grid_point, settings_text({{"region", value}}));
  });
  return swept;
}

}  // namespace

InstanceGrid::InstanceGrid(const Entry& table, const FamilyInfo& family, PathResolver& paths)
    : parameters_(read_parameters(table.find("parameters"), family)) {
  const Entry* region = table.find("region");
  if (region == nullptr) {
    regions_.emplace_back();
    return;
  }
  const auto parse_file = [&](const std::string& written) {
    Value file = files_[written] = paths.path(written).string();
    pin_file(file);
    return written;
  };
  for (const Entry& item : region->items()) {
    regions_.push_back(read_region(item, region->kind == Entry::Kind::list, parse_file));
  }
}

double InstanceGrid::size() const {
  double regions = 0;
  for (const Grid& region : regions_) regions += region.size();
  return parameters_.size() * regions;
}

void InstanceGrid::expand(const InstanceSpec& source,
                          const std::function<InstanceInfo(const InstanceSpec&)>& inspect,
                          Job& job) const {
  for (std::uint64_t point = 0; point < static_cast<std::uint64_t>(parameters_.size()); ++point) {
    JobInstance common;
    common.set = job.sets.size() - 1;
    common.spec = source;
    common.grid_point = parameters_.label(point);
    parameters_.visit_point(point, [&](const Axis& axis, const Value& value) {
      common.spec.parameters[axis.key] = value;
      if (axis.swept) job.swept_parameters.insert(axis.key);
    });
    for (const Grid& region : regions_) {
      for (std::uint64_t k = 0; k < static_cast<std::uint64_t>(region.size()); ++k) {
        JobInstance instance = common;
        for (const auto& [key, value] : place_in_region(region, k, instance)) {
          job.swept_region_parameters.insert(key);
          const std::string shown = common.spec.parameters.contains(key) ? "region_" + key : key;
          instance.grid_point = join_labels(instance.grid_point, settings_text({{shown, value}}));
        }
        for (auto& setting : instance.spec.region_parameters) {
          if (is_file(setting)) setting.second = files_.at(setting.second.text);
        }
        instance.info = inspect(instance.spec);
        job.instances.push_back(std::move(instance));
      }
    }
  }
}

}  // namespace dcsweep

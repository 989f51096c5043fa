#include "job/instance_set.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "base/words.hpp"
#include "families/family.hpp"
#include "families/last_read.hpp"
#include "job/copies.hpp"
#include "job/limit_keys.hpp"

namespace dcsweep {
namespace {

void override_limits(const Entry* table, Grid& grid) {
  if (table == nullptr) return;
  std::vector<std::string> keys;
  for (const LimitKey& limit : limit_keys()) keys.emplace_back(limit.name);
  table->allow_keys(keys);
  for (const Entry& entry : table->children) {
    grid.set(read_axis(entry, find_limit_key(entry.key)->parse));
  }
}

Seeds read_seeds(const Entry* entry) {
  Seeds seeds;
  if (entry == nullptr) return seeds;
  if (entry->kind != Entry::Kind::list) {
    const std::string& text = entry->text();
    if (to_lower(text).starts_with("0x"))
      entry->refuse("alone, this is a count; put a seed in [ ]");
    if (to_number(text) > kMaxTasks) {
      entry->refuse(
          fmt::format("{} seeds are above the limit of {} tasks; for one seed, write [{}]", text,
                      kMaxTasks, text));
    }
    seeds.count = entry->count(1, kMaxTasks);
    return seeds;
  }
  for (const Entry& item : entry->items()) {
    seeds.listed.push_back(item.here([&text = item.text()] { return parse_seed(text); }));
  }
  seeds.count = seeds.listed.size();
  return seeds;
}

FamilyInfo read_family(const Entry& table) {
  const std::vector<FamilyInfo> families = family_names();
  std::vector<std::string> names(families.size());
  std::ranges::transform(families, names.begin(), &FamilyInfo::name);
  const Entry& entry = table.require("family", R"(family = "quadratic")");
  return *std::ranges::find(families, entry.choice(names), &FamilyInfo::name);
}

/// A fault that goes away with the job's region is put down to the region's line.
InstanceInfo inspect_listed(const InstanceSpec& spec, const Entry& source, const Entry* region) {
  try {
    return inspect(spec);
  } catch (const InputError& error) {
    if (region == nullptr) source.refuse(error.what());
    InstanceSpec plain = spec;
    plain.region.clear();
    plain.region_parameters.clear();
    source.here([&] { inspect(plain); });
    region->refuse(error.what());
  }
}

/// Refuses a start that the instance lacks, and spells the others as it does.
Axis read_starts(const Entry& entry, const InstanceInfo& info) {
  return read_axis(entry, [&](const std::string& word) { return choose_start(info, word); });
}

void check_variants(const InstanceSet& set, const JobInstance& instance, const Job& job) {
  for (const auto& [index, source] : set.variants) {
    try {
      check_variant(instance.info, job.variants[index].variant);
    } catch (const InputError& error) {
      source->refuse(fmt::format(
          "{} cannot run on {}: {}; the set on line {} can have `variants` of its own",
          job.variants[index].name, join_labels(instance.info.name, instance.grid_point),
          error.what(), set.table->line));
    }
  }
}

/// A family that reads a file with a seed, and has a default for that, keeps it without `seeds`.
void take_default_seed(InstanceSpec& spec) {
  const Family& family = families().get(spec.family);
  const Parameter* seed = find_parameter(family.parameters, "seed");
  if (family.reads_with_seed && !spec.file.empty() && seed != nullptr)
    spec.parameters[seed->name] = seed->fallback;
}

}  // namespace

double InstanceSet::instance_count() const {
  return static_cast<double>(sources.size()) * grid.size();
}

double InstanceSet::task_count() const {
  return instance_count() * runs.grid.size() * static_cast<double>(runs.setups_per_point()) *
         static_cast<double>(seeds.count) * static_cast<double>(variants.size());
}

InstanceSet read_instance_set(const Entry& table, const Entry& root, PathResolver& paths,
                              Job& job) {
  table.allow_keys({"family", "name", "sizes", "files", "pairs", "parameters", "seeds", "start",
                    "start_seeds", "region", "limits", "variants", "best_known", "check"});
  const FamilyInfo family = read_family(table);
  JobSet runs;
  const Entry* name = table.find("name");
  runs.name = name != nullptr ? name->label() : family.name;
  override_limits(root.find("limits"), runs.grid);
  override_limits(table.find("limits"), runs.grid);
  if (const Entry* start = table.find("start")) {
    runs.grid.set(read_axis(*start, [](const std::string& word) { return word; }));
  }
  if (const Entry* seeds = table.find("start_seeds")) runs.start_seeds = read_seeds(seeds);
  for (const Entry* check : {root.find("check"), table.find("check")}) {
    if (check != nullptr)
      runs.check = check->choice(std::vector<std::string>{"true", "false"}) == "true";
  }

  const Entry* variants = table.find("variants");
  if (variants == nullptr) {
    variants = &root.require("variants", R"(variants = ["DCA-BPCG-WS-ES"] as its first line)");
  }
  return {&table,
          std::move(runs),
          list_sources(table, family, paths, job),
          InstanceGrid(table, family, paths),
          read_seeds(table.find("seeds")),
          read_variants(*variants, job.variants)};
}

std::string choose_start(const InstanceInfo& info, std::string_view word) {
  const auto found = std::ranges::find(info.starts, to_lower(trim(word)), to_lower);
  if (found != info.starts.end()) return *found;
  throw InputError(
      fmt::format("{} has no start {}; {}", info.name, quote(word), suggest(word, info.starts)));
}

void add_instances(const InstanceSet& set, Job& job) {
  JobSet& runs = job.sets.emplace_back(set.runs);
  for (const ListedVariant& listed : set.variants) runs.variants.push_back(listed.index);
  const std::size_t first = job.instances.size();
  for (const ListedSource& source : set.sources) {
    std::optional<LastRead> last_read;
    if (set.grid.size() > 1) last_read.emplace();
    const auto inspect_point = [&](const InstanceSpec& point) {
      return inspect_listed(point, *source.entry, set.table->find("region"));
    };
    InstanceSpec spec = source.spec;
    if (set.table->find("seeds") == nullptr) take_default_seed(spec);
    set.grid.expand(spec, inspect_point, job);
  }
  const Entry* start = set.table->find("start");
  for (JobInstance& instance : std::span(job.instances).subspan(first)) {
    std::ranges::move(std::exchange(instance.info.warnings, {}), std::back_inserter(job.warnings));
    if (start != nullptr) runs.grid.set(read_starts(*start, instance.info));
    check_variants(set, instance, job);
  }
  warn_of_copies(set, first, job);
}

}  // namespace dcsweep

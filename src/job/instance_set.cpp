#include "job/instance_set.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "base/words.hpp"
#include "model/instance.hpp"
#include "regions/registry.hpp"

namespace dcsweep {
namespace {

namespace fs = std::filesystem;

double read_tolerance(const Entry& entry) {
  const double tolerance = entry.number();
  if (tolerance < 0) entry.refuse("a tolerance cannot be below zero");
  return tolerance;
}

void override_limits(const Entry* table, Limits& limits) {
  if (table == nullptr) return;
  table->allow_keys({"tolerance", "relative_tolerance", "max_outer", "max_inner", "time_limit"});
  for (const Entry& entry : table->children) {
    if (entry.key == "tolerance") limits.tolerance = read_tolerance(entry);
    if (entry.key == "relative_tolerance") limits.relative_tolerance = read_tolerance(entry);
    if (entry.key == "max_outer") limits.max_outer = entry.count(0, kMaxIterations);
    if (entry.key == "max_inner") limits.max_inner = entry.count(1, kMaxIterations);
    if (entry.key == "time_limit") limits.time_limit = entry.duration();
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

std::string region_name(const Entry& entry) {
  return entry.here(
      [name = std::string(trim(entry.label()))] { return RegionChoice(name, {}).name(); });
}

void read_region(const Entry& entry, InstanceSpec& spec) {
  if (entry.kind != Entry::Kind::table) spec.region = region_name(entry);
  for (const Entry& child : entry.children) {
    if (child.key == "name") {
      spec.region = region_name(child);
    } else {
      spec.region_parameters[child.key] = child.number();
    }
  }
}

FamilyInfo read_family(const Entry& table) {
  const std::vector<FamilyInfo> families = family_names();
  std::vector<std::string> names(families.size());
  std::ranges::transform(families, names.begin(), &FamilyInfo::name);
  const Entry& entry = table.require("family", R"(family = "quadratic")");
  return *std::ranges::find(families, entry.choice(names), &FamilyInfo::name);
}

/// A pattern such as "*" or "*.h5" also finds solutions, and the sweep's own files.
std::vector<fs::path> instance_files(const Entry& pattern, PathResolver& paths, const Job& job) {
  std::vector<fs::path> files =
      pattern.here([&, &text = pattern.label()] { return paths.files(text); });
  const std::string store = job.store.lexically_normal();
  std::erase_if(files, [&](const fs::path& file) {
    const std::string name = file.lexically_normal();
    return name == store || name.starts_with(store + ".") || file == job.file ||
           to_lower(file.extension().string()) == ".sln";
  });
  if (files.empty())
    pattern.refuse(quote(pattern.text()) + " matches only solutions or the sweep's own files");
  pattern.here([&] { std::ranges::for_each(files, check_rereadable); });
  return files;
}

std::vector<ListedInstance> list_instances(const Entry& table, const FamilyInfo& family,
                                           const JobInstance& common, PathResolver& paths,
                                           const Job& job) {
  const Entry* sizes = table.find("sizes");
  const Entry* files = table.find("files");
  if (sizes != nullptr && !family.takes_sizes) {
    sizes->refuse(fmt::format("the family '{}' takes files, not sizes", family.name));
  }
  if (files != nullptr && !family.takes_files) {
    files->refuse(fmt::format(
        R"(the family '{}' takes sizes; for files, write family = "file" or "qap")", family.name));
  }
  if (files == nullptr && family.takes_sizes) sizes = &table.require("sizes", "sizes = [10, 100]");
  if (sizes == nullptr) files = &table.require("files", R"(files = ["instances/*.h5"])");

  std::vector<ListedInstance> instances;
  for (const Entry& size : sizes != nullptr ? sizes->items() : std::span<const Entry>()) {
    instances.emplace_back(common, &size).instance.spec.size = size.count(1, INT64_MAX);
  }
  std::set<fs::path> seen;
  for (const Entry& pattern : files != nullptr ? files->items() : std::span<const Entry>()) {
    for (const fs::path& file : instance_files(pattern, paths, job)) {
      if (seen.insert(file).second)
        instances.emplace_back(common, &pattern).instance.spec.file = file;
    }
  }
  return instances;
}

/// A fault that goes away with the job's region is put down to the region's line.
InstanceInfo inspect_listed(const ListedInstance& listed, const Entry* region) {
  try {
    return inspect(listed.instance.spec);
  } catch (const InputError& error) {
    if (region == nullptr) listed.source->refuse(error.what());
    InstanceSpec plain = listed.instance.spec;
    plain.region.clear();
    plain.region_parameters.clear();
    listed.source->here([&] { inspect(plain); });
    region->refuse(error.what());
  }
}

bool ignores_seed(const JobInstance& instance) try {
  if (instance.info.seeded || instance.start == "random") return false;
  if (instance.start != "x0") return true;
  // A user's family that gives no start has a random one under this name.
  constexpr std::uint64_t kSeedsToTry = 16;
  const std::shared_ptr<const Instance> built = build(instance.spec);
  const std::vector<double> first = built->start(instance.start, 1);
  for (std::uint64_t seed = 2; seed <= kSeedsToTry; ++seed) {
    if (built->start(instance.start, seed) != first) return false;
  }
  return true;
} catch (const std::exception&) {
  // Its tasks will fail, and say why.
  return false;
}

void warn_of_copies(const InstanceSet& set, Job& job) {
  if (set.seeds.count < 2) return;
  const auto found = std::ranges::find_if(set.instances, ignores_seed, &ListedInstance::instance);
  if (found == set.instances.end()) return;
  job.warnings.push_back(set.table->find("seeds")->locate(fmt::format(
      "the seed changes nothing for a file such as {} with the start {}, so its {} seeds give "
      R"(copies of one run, which a report counts once; use one seed, or start = "random")",
      found->instance.info.name, quote(found->instance.start), set.seeds.count)));
}

}  // namespace

InstanceSet read_instance_set(const Entry& table, const Entry& root, PathResolver& paths,
                              Job& job) {
  table.allow_keys({"family", "name", "sizes", "files", "seeds", "start", "region", "limits",
                    "variants", "best_known", "check"});
  const FamilyInfo family = read_family(table);
  JobInstance common;
  const Entry* name = table.find("name");
  common.set = name != nullptr ? name->label() : family.name;
  common.spec.family = family.name;
  if (const Entry* region = table.find("region")) read_region(*region, common.spec);
  override_limits(root.find("limits"), common.limits);
  override_limits(table.find("limits"), common.limits);

  for (const Entry* check : {root.find("check"), table.find("check")}) {
    if (check != nullptr)
      common.check = check->choice(std::vector<std::string>{"true", "false"}) == "true";
  }

  const Entry* variants = table.find("variants");
  if (variants == nullptr) {
    variants = &root.require("variants", R"(variants = ["DCA-BPCG-WS-ES"] as its first line)");
  }
  return {&table, list_instances(table, family, common, paths, job),
          read_seeds(table.find("seeds")), read_variants(*variants, job.variants)};
}

std::string choose_start(const InstanceInfo& info, std::string_view word) {
  const auto found = std::ranges::find(info.starts, to_lower(trim(word)), to_lower);
  if (found != info.starts.end()) return *found;
  throw InputError(
      fmt::format("{} has no start {}; {}", info.name, quote(word), suggest(word, info.starts)));
}

void inspect_instances(InstanceSet& set, Job& job) {
  const Entry* start = set.table->find("start");
  for (ListedInstance& listed : set.instances) {
    JobInstance& instance = listed.instance;
    InstanceInfo& info = instance.info = inspect_listed(listed, set.table->find("region"));
    job.warnings.insert(job.warnings.end(), info.warnings.begin(), info.warnings.end());
    instance.start = info.starts.at(0);
    if (start != nullptr) {
      instance.start = start->here([&, &word = start->text()] { return choose_start(info, word); });
    }
    for (const auto& [index, source] : set.variants) {
      try {
        check_variant(info, job.variants[index].variant);
      } catch (const InputError& error) {
        source->refuse(fmt::format(
            "{} cannot run on {}: {}; the set on line {} can have `variants` of its own",
            job.variants[index].name, info.name, error.what(), set.table->line));
      }
    }
  }
  warn_of_copies(set, job);
}

}  // namespace dcsweep

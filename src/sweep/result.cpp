#include "sweep/result.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <tuple>
#include <utility>

#include "base/words.hpp"
#include "regions/region_file.hpp"
#include "regions/registry.hpp"
#include "store/variant_details.hpp"

namespace dcsweep {
namespace {

namespace fs = std::filesystem;

/// A column of text is as wide as its longest entry.
std::string shortened(std::string message) {
  constexpr std::size_t kMostBytes = 512;
  if (message.size() <= kMostBytes) return message;
  std::size_t end = kMostBytes - 3;
  while (end > 0 && (static_cast<unsigned char>(message[end]) & 0xc0) == 0x80) --end;
  return message.substr(0, end) + "...";
}

void add_named(NamedValue::Role role, const std::string& name, const Value& value, Run& run) {
  run.named.push_back({role, name, value.is_text ? Run::kNone : value.number, value.text});
}

std::array<fs::path, 3> paths_of(const InstanceSpec& spec) {
  return {spec.file, spec.second_file, file_among(spec.region_parameters)};
}

}  // namespace

Run describe_run(const InstanceSpec& spec, const InstanceInfo& info, const RunSettings& settings) {
  Run run;
  run.family = spec.family;
  run.instance = info.name;
  run.n = info.n;
  run.seed = settings.seed;
  run.best_known = info.best_known;
  run.signature = signature(settings.variant);
  run.start = settings.start;
  run.limits = settings.limits;
  run.content = info.content;
  run.region = spec.region;
  run.region_file = file_among(spec.region_parameters);
  Settings others = spec.region_parameters;
  std::erase_if(others, is_file);
  if (!others.empty()) run.region += " " + settings_text(others);
  run.sense = info.maximises ? "max" : "min";
  run.start_seed = settings.start_seed.value_or(settings.seed);
  run.stop_on = to_string(stop_test_of(settings.variant, settings.stop_on));
  if (is_search(settings)) run.starts = settings.starts;
  run.budget = settings.budget;
  run.parameters = settings_text(spec.parameters);
  run.details.instance_settings = info.settings;
  run.details.seeded = info.seeded ? 1 : 0;
  run.details.bound = info.bound;
  record_variant(settings.variant, run.details);
  run.details.versions =
      join_labels(info.versions, versions_of(settings.variant, info.traits.automatic_version));
  return run;
}

void set_outcome(Result& result, Outcome outcome) {
  Run& run = result.run;
  Summary& summary = outcome.summary;
  run.status = summary.status;
  run.message = shortened(std::move(summary.message));
  run.details.flags = std::move(outcome.flags);
  run.starts_made = outcome.total.starts;
  run.iterations = outcome.total.iterations;
  run.lmo_calls = outcome.total.lmo_calls;
  run.seconds = outcome.total.seconds;
  run.cpu_seconds = outcome.total.cpu_seconds;
  run.objective = summary.objective;
  run.dc_gap = summary.dc_gap;
  run.stationarity = summary.stationarity;
  run.value = outcome.value;
  run.rounded_value = outcome.rounded_value;
  run.algorithm = outcome.algorithm.empty() ? run.signature : outcome.algorithm;
  if (outcome.stop_on != StopTest::own) run.stop_on = to_string(outcome.stop_on);
  for (const auto& [name, value] : outcome.metrics)
    add_named(NamedValue::Role::metric, name, value, run);

  Answer& answer = result.answer = {};
  answer.trace = std::move(summary.trace);
  answer.point = std::move(summary.point);
  answer.rounded_solution = std::move(outcome.rounded.items);
  answer.solution = std::move(outcome.polished.items);
  answer.rounded_point = std::move(outcome.rounded.point);
  answer.polished_point = std::move(outcome.polished.point);
  for (const auto& [start, seconds, value] : outcome.records) {
    answer.improvements.push_back({start, seconds, value});
  }
  if (!has_qap_columns(run)) return;
  run.qap_cost = run.rounded_value;
  run.polished_cost = run.value;
  answer.permutation.swap(answer.rounded_solution);
  answer.polished_permutation.swap(answer.solution);
}

Outcome failed_outcome(std::string message) {
  Outcome outcome;
  outcome.summary.status = Status::failed;
  outcome.summary.message = std::move(message);
  return outcome;
}

std::string texts_of(const std::string& used, const Digests& digests) {
  if (digests.empty()) return {};
  Settings texts;
  for (const auto& [key, version] : parse_settings_text(used)) {
    const auto digest = digests.find(to_lower(key) + "=" + version.text);
    if (digest != digests.end()) texts[key] = digest->second;
  }
  return settings_text(texts);
}

std::vector<std::string> stored_file_names(const Job& job) {
  std::vector<std::string> names;
  const fs::path folder = fs::weakly_canonical(job.directory);
  for (const JobInstance& instance : job.instances) {
    for (const fs::path& file : paths_of(instance.spec)) {
      const fs::path inside = file.lexically_relative(job.directory);
      const bool moves_along = !inside.empty() && *inside.begin() != "..";
      names.push_back(moves_along ? (folder / inside).lexically_relative(job.store.parent_path())
                                  : file);
    }
  }
  return names;
}

TaskDescriber::TaskDescriber(const Job& job, std::vector<std::string> files)
    : job_(job), files_(std::move(files)) {
  for (const JobVariant& listed : job.variants) {
    OfVariant& own = variants_.emplace_back(OfVariant{signature(listed.variant), {}});
    record_variant(listed.variant, own.details);
    own.details.versions = versions_of(listed.variant, 0);
    own.details.texts = texts_of(own.details.versions, job.digests);
  }
}

void TaskDescriber::describe_point(const Task& task) {
  const JobInstance& instance = job_.instances[task.instance];
  const RunSettings settings = run_settings(job_, task);
  stop_on_ = settings.stop_on;
  run_ = describe_run(instance.spec, instance.info, settings);
  instance_texts_ = texts_of(instance.info.versions, job_.digests);
  run_.set = job_.set_of(task).name;
  const std::size_t first = 3 * std::size_t{task.instance};
  run_.file = files_[first];
  run_.second_file = files_[first + 1];
  run_.region_file = files_[first + 2];
  run_.grid_point = grid_point(job_, task);
  for (const auto& [key, value] : instance.spec.parameters) {
    if (job_.swept_parameters.contains(key))
      add_named(NamedValue::Role::parameter, key, value, run_);
  }
  for (const auto& [key, value] : instance.spec.region_parameters) {
    if (!job_.swept_region_parameters.contains(key) || key == kFileParameter) continue;
    // The job's keys are in lower case, and its values need not be spelt as the region's are.
    const std::string kind =
        instance.info.region.substr(0, instance.info.region.find_first_of("(@"));
    const Parameter& known = *find_parameter(region_kinds().get(kind).parameters, key);
    add_named(NamedValue::Role::region, known.name, checked_value(known, value), run_);
  }
  std::ranges::sort(run_.named, {}, [](const NamedValue& v) { return std::tie(v.role, v.name); });
}

void TaskDescriber::describe_variant(const Task& task) {
  const InstanceInfo& info = job_.instances[task.instance].info;
  const Variant& variant = job_.variants[task.variant].variant;
  const auto& [signature, own] = variants_[task.variant];
  run_.signature = signature;
  Details& details = run_.details;
  details.variant_settings = own.variant_settings;
  details.variant_defaults = own.variant_defaults;
  details.own_stop_on = own.own_stop_on;
  details.versions = join_labels(
      info.versions,
      is_automatic(variant) ? versions_of(variant, info.traits.automatic_version) : own.versions);
  details.texts = join_labels(instance_texts_, own.texts);
}

const Run& TaskDescriber::operator()(const Task& task) {
  const std::pair<std::uint64_t, std::uint64_t> point{task.instance, job_.point_of(task)};
  if (std::exchange(point_, point) != point) describe_point(task);
  const JobVariant& variant = job_.variants[task.variant];
  run_.task_id = task.id;
  run_.seed = task.seed;
  run_.start_seed = start_seed(job_, task);
  run_.variant = variant.name;
  describe_variant(task);
  run_.stop_on = to_string(stop_test_of(variant.variant, stop_on_));
  constexpr NamedValue::Role kVariant = NamedValue::Role::variant;
  std::erase_if(run_.named, [](const NamedValue& value) { return value.role == kVariant; });
  for (const auto& [key, value] : variant.swept) add_named(kVariant, key, value, run_);
  return run_;
}

std::optional<std::string> files_of(const InstanceSpec& spec) {
  std::optional<std::string> names;
  for (const fs::path& file : paths_of(spec)) {
    if (!file.empty()) names = (names ? *names + " or " : "") + file.string();
  }
  return names;
}

std::string task_name(const Run& run) {
  return fmt::format(
      "{}, seed {}, {}{}", join_labels(run.instance, run.grid_point), run.seed,
      run.start_seed == run.seed ? "" : fmt::format("start seed {}, ", run.start_seed),
      run.variant);
}

}  // namespace dcsweep

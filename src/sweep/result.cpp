#include "sweep/result.hpp"

#include <fmt/format.h>

#include "base/numbers.hpp"
#include "base/text.hpp"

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

}  // namespace

Run describe_task(const JobInstance& instance, const JobVariant& variant, TaskId id,
                  std::uint64_t seed) {
  Run run;
  run.task_id = id;
  run.set = instance.set;
  run.family = instance.spec.family;
  run.instance = instance.info.name;
  run.n = instance.info.n;
  run.seed = seed;
  run.variant = variant.name;
  run.best_known = instance.info.best_known;
  run.signature = signature(variant.variant);
  run.start = instance.start;
  run.limits = instance.limits;
  run.content = instance.info.content;
  run.region = instance.spec.region;
  for (const auto& [key, value] : instance.spec.region_parameters) {
    run.region += fmt::format(" {}={}", key, to_string(value));
  }
  return run;
}

void set_outcome(Result& result, Outcome outcome) {
  Run& run = result.run;
  Summary& summary = outcome.summary;
  run.status = summary.status;
  run.message = shortened(std::move(summary.message));
  run.iterations = summary.iterations;
  run.lmo_calls = summary.lmo_calls;
  run.seconds = summary.seconds;
  run.cpu_seconds = summary.cpu_seconds;
  run.objective = summary.objective;
  run.dc_gap = summary.dc_gap;
  run.stationarity = summary.stationarity;
  run.qap_cost = outcome.polished.empty() ? Run::kNone : outcome.rounded_value;
  run.polished_cost = outcome.polished.empty() ? Run::kNone : outcome.value;
  complete_format_1(run);
  run.algorithm = outcome.algorithm.empty() ? run.signature : outcome.algorithm;
  result.answer = {std::move(summary.trace), std::move(summary.point),
                   std::move(outcome.rounded.items), std::move(outcome.polished.items)};
}

Outcome failed_outcome(std::string message) {
  Outcome outcome;
  outcome.summary.status = Status::failed;
  outcome.summary.message = std::move(message);
  return outcome;
}

std::vector<std::string> stored_file_names(const Job& job) {
  std::vector<std::string> names;
  const fs::path folder = fs::weakly_canonical(job.directory);
  for (const JobInstance& instance : job.instances) {
    const fs::path inside = instance.spec.file.lexically_relative(job.directory);
    const bool moves_along = !inside.empty() && *inside.begin() != "..";
    names.push_back(moves_along ? (folder / inside).lexically_relative(job.store.parent_path())
                                : instance.spec.file);
  }
  return names;
}

TaskDescriber::TaskDescriber(const Job& job, std::vector<std::string> files)
    : job_(job), files_(std::move(files)) {
  for (const JobVariant& variant : job.variants) signatures_.push_back(signature(variant.variant));
}

const Run& TaskDescriber::operator()(const Task& task) {
  const JobVariant& variant = job_.variants[task.variant];
  if (instance_ != &job_.instances[task.instance]) {
    instance_ = &job_.instances[task.instance];
    run_ = describe_task(*instance_, variant, task.id, task.seed);
    run_.file = files_[task.instance];
  }
  run_.task_id = task.id;
  run_.seed = task.seed;
  run_.variant = variant.name;
  run_.signature = signatures_[task.variant];
  return run_;
}

std::string task_name(const Run& run) {
  return fmt::format("{}, seed {}, {}", run.instance, run.seed, run.variant);
}

InstanceSpec instance_spec(const Run& run, const fs::path& store) {
  InstanceSpec spec;
  spec.family = run.family;
  spec.seed = run.seed;
  if (run.file.empty()) {
    spec.size = run.n;
  } else {
    spec.file = (store.parent_path() / run.file).lexically_normal();
  }
  for (const std::string_view word : split(run.region, ' ')) {
    const std::vector<std::string_view> sides = split(word, '=');
    if (sides.size() == 1) {
      spec.region = word;
    } else {
      spec.region_parameters[std::string(sides[0])] = parse_number(sides[1]);
    }
  }
  return spec;
}

}  // namespace dcsweep

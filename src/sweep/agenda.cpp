#include "sweep/agenda.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>
#include <numeric>
#include <optional>
#include <tuple>

#include "base/text.hpp"
#include "sweep/edits.hpp"
#include "sweep/filter.hpp"
#include "sweep/job_record.hpp"
#include "sweep/result.hpp"

namespace dcsweep {
namespace {

/// The job's tasks by id. Ids are uniform, so their leading bits say where to look.
class TaskIndex {
 public:
  using Entry = std::pair<TaskId, std::uint32_t>;

  explicit TaskIndex(const std::vector<Task>& tasks)
      : shift_(63 - static_cast<int>(std::bit_width(tasks.size() / 8))),
        starts_((std::size_t{1} << (64 - shift_)) + 1),
        sorted_(tasks.size()) {
    for (const Task& task : tasks) ++starts_[task.id.high >> shift_];
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    for (std::uint32_t k = 0; k < tasks.size(); ++k) {
      sorted_[--starts_[tasks[k].id.high >> shift_]] = {tasks[k].id, k};
    }
    for (std::size_t bucket = 0; bucket + 1 < starts_.size(); ++bucket) {
      std::sort(sorted_.begin() + starts_[bucket], sorted_.begin() + starts_[bucket + 1]);
    }
  }

  [[nodiscard]] const std::vector<Entry>& sorted() const { return sorted_; }

  [[nodiscard]] std::optional<std::uint32_t> find(TaskId id) const {
    const std::size_t bucket = id.high >> shift_;
    for (std::uint32_t k = starts_[bucket]; k < starts_[bucket + 1]; ++k) {
      if (sorted_[k].first == id) return sorted_[k].second;
    }
    return std::nullopt;
  }

 private:
  int shift_;
  std::vector<std::uint32_t> starts_;
  std::vector<Entry> sorted_;
};

double estimate_task(const InstanceInfo& info, const RunSettings& settings) {
  const double one = expected_seconds(info, settings.variant, settings.limits);
  if (!is_search(settings)) return one;
  if (settings.starts == 0) return settings.budget;
  return std::min(settings.budget, one * static_cast<double>(settings.starts));
}

std::vector<double> estimate_tasks(const Job& job) {
  std::vector<double> seconds;
  seconds.reserve(job.tasks.size());
  // By the point of the set's grid and the variant, for the instance at hand.
  std::map<std::pair<std::uint64_t, std::uint64_t>, double> known;
  constexpr std::size_t kMostKnown = 100'000;
  const JobInstance* instance = nullptr;
  for (const Task& task : job.tasks) {
    if (instance != &job.instances[task.instance] || known.size() > kMostKnown) known.clear();
    instance = &job.instances[task.instance];
    const auto [entry, added] = known.try_emplace({job.point_of(task), task.variant});
    if (added) entry->second = estimate_task(instance->info, run_settings(job, task));
    seconds.push_back(entry->second);
  }
  return seconds;
}

/// Applies the filters, and remembers which of them ever chose a task.
class Chooser {
 public:
  Chooser(const std::vector<std::string>& filters, const Job& job) : used_(filters.size()) {
    for (const std::string& filter : filters) filters_.emplace_back(filter, job);
  }

  bool operator()(const Run& run, const TaskFilter::Stored& stored) {
    bool chosen = false;
    for (std::size_t k = 0; k < filters_.size(); ++k) {
      if (filters_[k].matches(run, stored)) used_[k] = chosen = true;
    }
    return chosen;
  }

  void check_all_were_used() const {
    for (std::size_t k = 0; k < filters_.size(); ++k) {
      if (used_[k]) continue;
      throw InputError(
          fmt::format("--rerun {} matches no task of this job; write it like "
                      "'instance=tai*,variant=DCA-FW', or 'all'",
                      quote(filters_[k].text())));
    }
  }

 private:
  std::vector<TaskFilter> filters_;
  std::vector<bool> used_;
};

/// What a row says of its task that two jobs may spell differently, or that the rows of an earlier
/// format did not have. The best known value and the bound are apart, as they may be NaN.
auto labels_of(RowOf<Run> auto& run) {
  auto& details = run.details;
  return std::tie(run.set, run.family, run.instance, run.variant, run.file, run.second_file,
                  run.region_file, run.grid_point, run.parameters, run.region,
                  details.instance_settings, details.variant_settings, details.variant_defaults,
                  details.versions, details.own_stop_on, details.seeded);
}

bool same_labels(const Run& a, const Run& b) {
  const auto same = [](double x, double y) { return x == y || (std::isnan(x) && std::isnan(y)); };
  std::vector<NamedValue> named = b.named;
  return labels_of(a) == labels_of(b) && !add_swept_values(a.named, named) &&
         same(a.best_known, b.best_known) && same(a.details.bound, b.details.bound);
}

}  // namespace

void Failures::add(const Run& run) {
  if (count++ < most_lines)
    lines.push_back(fmt::format("failed: {}: {}", task_name(run), run.message));
}

std::string Failures::text() const {
  std::string all;
  for (const std::string& line : lines) all += line + "\n";
  if (count > lines.size()) all += fmt::format("failed: {} more\n", count - lines.size());
  return all;
}

void copy_labels(const Run& from, Run& to) {
  labels_of(to) = labels_of(from);
  add_swept_values(from.named, to.named);
  to.best_known = from.best_known;
  to.details.bound = from.details.bound;
}

Agenda make_agenda(const Job& job, const Store* store, const Wishes& wishes) {
  Chooser is_chosen(wishes.rerun, job);
  Agenda agenda;
  agenda.record = job_text(job);
  Edits edits(store, agenda.record);
  agenda.expected_seconds = estimate_tasks(job);
  const TaskIndex index(job.tasks);
  agenda.plan.reserve(job.tasks.size());
  for (const auto& [id, task] : index.sorted()) {
    agenda.plan.push_back({id, agenda.expected_seconds[task]});
  }

  TaskDescriber describe(job, stored_file_names(job));
  enum class Row : std::uint8_t { none, stays, goes };
  std::vector<Row> rows(job.tasks.size(), Row::none);
  const auto consider = [&](std::size_t row, const Run& run) {
    const std::optional<std::uint32_t> task = index.find(run.task_id);
    const bool edited = edits.note(run.details, false);
    if (!task) return;
    const Run& wanted = describe(job.tasks[*task]);
    const bool failed = run.status == Status::failed;
    rows[*task] = Row::goes;
    if (is_chosen(wanted, {to_string(run.status), run.details.flags, edited})) {
      agenda.restarted.push_back(run.task_id);
      agenda.redo.push_back(run.task_id);
    } else if (std::ranges::binary_search(store->redo(), run.task_id)) {
      return;
    } else if (failed && wishes.retry_failed) {
      agenda.redo.push_back(run.task_id);
    } else {
      rows[*task] = Row::stays;
      if (edited) edits.note(run.details, true);
      if (!same_labels(wanted, run)) agenda.relabel.emplace_back(row, *task);
      if (!failed) {
        ++agenda.done;
      } else {
        agenda.failures.add(agenda.failures.count < Failures::kShown ? store->run(row) : run);
      }
    }
  };
  if (store != nullptr) {
    store->for_each_run(consider, {"task_id", "status", "set", "family", "instance", "variant",
                                   "file", "second_file", "region_file", "grid_point", "parameters",
                                   "region", "named", "details", "best_known"});
    agenda.timestamp = next_timestamp(*store);
    agenda.plan_is_new = !std::ranges::equal(store->plan(), agenda.plan, {}, &PlannedTask::task_id,
                                             &PlannedTask::task_id);
  }

  for (std::uint32_t task = 0; task < rows.size(); ++task) {
    if (rows[task] != Row::stays) agenda.to_run.push_back(task);
    if (rows[task] == Row::none && !wishes.rerun.empty() &&
        is_chosen(describe(job.tasks[task]), {})) {
      agenda.restarted.push_back(job.tasks[task].id);
    }
  }
  is_chosen.check_all_were_used();
  agenda.record.accepted = edits.accept(wishes.accept);
  agenda.job_is_new = agenda.plan_is_new || !is_last_job(agenda.record, *store);
  agenda.warnings = edits.warnings();
  return agenda;
}

}  // namespace dcsweep

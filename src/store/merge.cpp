#include "store/merge.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <unordered_map>

#include "store/disk.hpp"
#include "store/fold.hpp"
#include "store/history.hpp"
#include "store/journal.hpp"
#include "store/lock.hpp"
#include "store/numbering.hpp"
#include "store/store.hpp"

namespace dcsweep {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kConflictsKept = 20;

/// How far a row can be trusted to be the task's answer. Only final answers must agree.
enum class Standing : std::uint8_t { outdated, failed, out_of_time, final };

struct Contender {
  std::size_t store = 0;
  std::size_t row = 0;
  Standing standing = Standing::final;
  Hash answer;
  /// Whether one of its definitions has since been edited, and has kept its version.
  bool of_older_text = false;
};

Standing standing_of(const Store& store, const Run& run) {
  if (std::ranges::binary_search(store.redo(), run.task_id)) return Standing::outdated;
  if (run.status == Status::failed) return Standing::failed;
  const bool clock_decided = run.status == Status::time_limit || std::isfinite(run.budget);
  return clock_decided ? Standing::out_of_time : Standing::final;
}

/// Of all that two runs of one task share, which leaves out their times.
Hash answer_hash(const Run& run, Answer answer) {
  std::vector<double> numbers = std::move(answer.point);
  numbers.insert(numbers.end(),
                 {static_cast<double>(run.status), static_cast<double>(run.iterations),
                  static_cast<double>(run.lmo_calls), run.objective, run.dc_gap, run.stationarity,
                  run.qap_cost, run.polished_cost, run.value, run.rounded_value});
  return hash_numbers(numbers);
}

class Merger {
 public:
  explicit Merger(const std::vector<fs::path>& paths) : paths_(paths) {
    for (const fs::path& path : paths) stores_.emplace_back(path);
    const History history(stores_);
    for (std::size_t k = 0; k < stores_.size(); ++k) {
      std::ranges::copy(stores_[k].warnings(), std::back_inserter(summary_.warnings));
      stores_[k].for_each_run([&](std::size_t row, const Run& run) {
        consider(run,
                 {k, row, standing_of(stores_[k], run), answer_hash(run, stores_[k].answer(row)),
                  !history.edited(run.details).empty()});
      });
    }
    summary_.rows = chosen_.size();
  }

  void write(StoreFile& file, const fs::path& output) {
    Plan plan;
    for (std::size_t k = 0; k < stores_.size(); ++k) {
      copy_rows(k, file, output);
      std::ranges::copy(stores_[k].plan(), std::back_inserter(plan));
    }
    std::ranges::sort(plan, {}, &PlannedTask::task_id);
    plan.erase(std::ranges::unique(plan, {}, &PlannedTask::task_id).begin(), plan.end());
    std::ranges::sort(redo_);
    file.set_provenance(origins_.values(), jobs_.values());
    file.set_plan(plan);
    file.set_redo(redo_);
  }

  [[nodiscard]] const MergeSummary& summary() const { return summary_; }

 private:
  void consider(const Run& run, const Contender& contender) {
    const auto [entry, added] = chosen_.emplace(run.task_id, contender);
    if (added) return;
    Contender& kept = entry->second;
    if (kept.answer == contender.answer) {
      ++summary_.repeats;
    } else if (std::min(kept.standing, contender.standing) != Standing::final) {
      ++summary_.superseded;
    } else if (summary_.conflicts++ < kConflictsKept) {
      summary_.first_conflicts.push_back(
          {stores_[kept.store].run(kept.row), run, paths_[kept.store], paths_[contender.store]});
    }
    const bool is_newer_copy = kept.answer == contender.answer && kept.of_older_text &&
                               !contender.of_older_text && contender.standing == kept.standing;
    const bool wins = contender.standing > kept.standing || is_newer_copy;
    std::vector<NamedValue> swept;
    if (add_swept_values(wins ? stores_[kept.store].run(kept.row).named : run.named, swept)) {
      add_swept_values(swept, swept_elsewhere_[run.task_id]);
    }
    if (wins) kept = contender;
  }

  void copy_rows(std::size_t k, StoreFile& file, const fs::path& output) {
    const Store& store = stores_[k];
    const fs::path folder = resolve_store(paths_[k]).parent_path();
    std::vector<std::int64_t> origin_numbers;
    for (Origin origin : store.origins()) {
      origin.job = jobs_.number(store.jobs()[origin.job]);
      origin_numbers.push_back(origins_.number(origin));
    }
    store.for_each_run([&](std::size_t row, Run run) {
      const Contender& kept = chosen_.at(run.task_id);
      if (kept.store != k || kept.row != row) return;
      if (kept.standing == Standing::outdated) redo_.push_back(run.task_id);
      run.origin = origin_numbers[run.origin];
      for (std::string* name : {&run.file, &run.second_file, &run.region_file}) {
        if (name->empty() || fs::path(*name).is_absolute()) continue;
        *name = (folder / *name).lexically_normal().lexically_relative(output.parent_path());
      }
      if (const auto more = swept_elsewhere_.find(run.task_id); more != swept_elsewhere_.end()) {
        add_swept_values(more->second, run.named);
      }
      file.append(run, store.answer(row));
    });
  }

  const std::vector<fs::path>& paths_;
  std::vector<Store> stores_;
  std::unordered_map<TaskId, Contender> chosen_;
  /// From the rows that were left out: one job may have swept what another held fixed.
  std::unordered_map<TaskId, std::vector<NamedValue>> swept_elsewhere_;
  Numbering<Origin> origins_;
  Numbering<JobText> jobs_;
  std::vector<TaskId> redo_;
  MergeSummary summary_;
};

}  // namespace

MergeSummary merge_stores(std::vector<fs::path> inputs, const fs::path& output) {
  const fs::path target = resolve_store(output);
  for (const fs::path& input : inputs) const Store check(input, {});
  if (fs::exists(target)) const Store check(output, {});
  if (!fs::is_directory(target.parent_path())) {
    throw InputError("cannot write " + output.string() + ": its folder does not exist");
  }

  const StoreLock lock(target);
  const FoldGuard guard = [&] { lock.confirm(); };
  remove_abandoned_copies(target);
  std::vector<std::string> warnings;
  // A journal left in place would be replayed over the merged rows.
  if (const auto journals = journal::file_numbers(target); !journals.empty()) {
    if (!fs::exists(target)) write_store(target, {}, {}, {});
    warnings = Store(target).warnings();
    fold(target, journals, guard);
  }
  if (fs::exists(target)) {
    std::erase_if(inputs, [&](const fs::path& input) { return resolve_store(input) == target; });
    inputs.insert(inputs.begin(), output);
  }

  Merger merger(inputs);
  replace_store(
      target, StoreFile::Mode::create, [&](StoreFile& file) { merger.write(file, target); }, guard);
  MergeSummary summary = merger.summary();
  summary.warnings.insert(summary.warnings.end(), warnings.begin(), warnings.end());
  return summary;
}

}  // namespace dcsweep

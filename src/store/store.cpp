#include "store/store.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <map>
#include <optional>
#include <tuple>
#include <unordered_map>
#include <unordered_set>

#include "formats/hdf5/hdf5.hpp"
#include "store/bytes.hpp"
#include "store/disk.hpp"
#include "store/journal.hpp"
#include "store/numbering.hpp"
#include "store/store_file.hpp"
#include "store/upgrade/older_jobs.hpp"
#include "store/upgrade/older_rows.hpp"

namespace dcsweep {
namespace {

namespace fs = std::filesystem;

/// An open journal file, which stays readable after a fold has removed it.
struct JournalFile {
  static constexpr std::uint64_t kWindowBytes = std::uint64_t{1} << 18;

  std::string_view read(std::uint64_t offset, std::uint64_t size) {
    if (offset < window_start || offset + size > window_start + window.size()) {
      window_start = offset;
      window.resize(std::max(size, kWindowBytes));
      window.resize(file.read_at(offset, window));
      if (window.size() < size) throw DecodeError();
    }
    return std::string_view(window).substr(offset - window_start, size);
  }

  std::int64_t number = 0;
  File file;
  /// From this file's numbers to the store's.
  std::map<std::int64_t, std::int64_t> origins{}, jobs{};
  std::string window{};
  std::uint64_t window_start = 0;
};

struct JournalRow {
  JournalFile* journal = nullptr;
  journal::ResultPlace place;
};

}  // namespace

struct Store::State {
  /// Runs `action`, and names the store in any complaint about its content.
  auto guarded(const auto& action) const {
    try {
      return action();
    } catch (const h5::Error& error) {
      throw InputError(explain_unreadable(path, error.what()));
    } catch (const DecodeError& error) {
      throw InputError(
          fmt::format("the journal of {} is damaged: {}", path.string(), error.what()));
    }
  }

  void open(const std::vector<std::int64_t>& numbers) {
    // Results move from the journal to the file, so opening them in this order misses none.
    for (const std::int64_t number : numbers) {
      File opened = open_if_present(journal::file_name(resolve_store(path), number));
      if (opened.is_open()) journals.push_back({.number = number, .file = std::move(opened)});
    }
    file.emplace(path, StoreFile::Mode::read);
    effect.file_rows = file->size();
    origins = Numbering(file->origins());
    std::vector<JobText> stored_jobs = file->jobs();
    std::ranges::for_each(stored_jobs, upgrade_job);
    jobs = Numbering(std::move(stored_jobs));
    for (const Origin& origin : origins.values()) {
      if (!jobs.contains(origin.job)) throw h5::Error("/origins/job points past /jobs");
    }
    for (const TaskId id : file->redo()) stale.insert(id);
    for (JournalFile& journal : journals) replay(journal);
    redo.assign(stale.begin(), stale.end());
    std::ranges::sort(redo);
    match_rows();
  }

  /// Replaying what the file already holds changes nothing, so a fold may die at any point.
  void replay(JournalFile& journal) {
    journal::Findings findings;
    try {
      findings = journal::scan(
          journal.file.size(), [&](auto offset, auto size) { return journal.read(offset, size); },
          [&](journal::Record record) {
            std::visit([&](auto& content) { apply(journal, content); }, record);
          });
    } catch (const InputError& error) {
      throw InputError(path.string() + ": " + error.what());
    }
    journal.window = std::string();
    effect.torn_bytes += findings.torn_bytes;
    if (findings.damage.empty()) return;
    effect.damaged_journals.push_back(journal.number);
    warnings.push_back(fmt::format(
        "{} is damaged in {} place(s), first at byte {}; the results there are lost, and `dcsweep "
        "run` does those tasks again",
        journal.file.path().string(), findings.damage.size(), findings.damage.front().offset));
  }

  void apply(JournalFile& journal, const journal::ResultPlace& place) {
    const auto [entry, added] = appended_index.emplace(place.task_id, appended.size());
    if (added) appended.emplace_back();
    appended[entry->second] = {&journal, place};
    if (!stale.empty()) stale.erase(place.task_id);
  }
  void apply(JournalFile& journal, journal::NumberedJob& record) {
    upgrade_job(record.job);
    journal.jobs[record.number] = jobs.number(record.job);
  }
  void apply(JournalFile& journal, journal::NumberedOrigin& record) {
    const auto job = journal.jobs.find(record.origin.job);
    record.origin.job = job != journal.jobs.end() ? job->second : jobs.number({});
    journal.origins[record.number] = origins.number(record.origin);
  }
  void apply(JournalFile& /*journal*/, Plan& record) {
    plan = std::move(record);
    effect.new_plan = true;
  }
  void apply(JournalFile& /*journal*/, const journal::Redo& record) {
    stale.insert(record.tasks.begin(), record.tasks.end());
  }

  /// Moves the results whose tasks have a row in the file from `appended` to `replaced`.
  void match_rows() {
    // Nearly all of the file's rows match nothing, and these bits say so without leaving the cache.
    std::vector<bool> sieve(std::bit_ceil(32 * appended.size()));
    const auto bit_of = [&](const TaskId& id) { return sieve[id.high & (sieve.size() - 1)]; };
    for (const JournalRow& row : appended) bit_of(row.place.task_id) = true;
    Run run;
    const ColumnMask mask = column_mask({"task_id"});
    for (std::size_t row = 0; row < effect.file_rows && !appended.empty(); ++row) {
      file->read(row, run, mask);
      if (!bit_of(run.task_id)) continue;
      const auto found = appended_index.find(run.task_id);
      if (found != appended_index.end()) replaced[row] = std::exchange(appended[found->second], {});
    }
    std::erase_if(appended, [](const JournalRow& row) { return row.journal == nullptr; });
    appended_index = {};
    effect.needs_rewrite = !replaced.empty() || file->is_outdated() || file->has_foreign_columns();
    // Damage may have taken the record of a result's origin.
    if (warnings.empty()) return;
    Origin unknown;
    unknown.job = jobs.number({});
    unknown_origin = origins.number(unknown);
  }

  [[nodiscard]] const JournalRow* in_journal(std::size_t row) const {
    if (row >= effect.file_rows) return &appended.at(row - effect.file_rows);
    const auto found = replaced.find(row);
    return found == replaced.end() ? nullptr : &found->second;
  }

  void read(std::size_t row, Run& run, ColumnMask columns) {
    bool lacks_details = file->is_outdated() && (columns & kDetailColumns) != 0;
    if (const JournalRow* entry = in_journal(row)) {
      JournalFile& journal = *entry->journal;
      lacks_details =
          !journal::decode_run(journal.read(entry->place.offset, entry->place.run_bytes), run) &&
          (columns & kDetailColumns) != 0;
      const auto origin = journal.origins.find(run.origin);
      run.origin = origin != journal.origins.end() ? origin->second : unknown_origin;
    } else {
      file->read(row, run, lacks_details ? kAllColumns : columns);
    }
    if ((columns == kAllColumns || lacks_details) && !origins.contains(run.origin)) {
      throw h5::Error("/runs/origin points past /origins");
    }
    if (lacks_details) older_rows.add_details(run, jobs.values()[origins.values()[run.origin].job]);
  }

  fs::path path;
  std::vector<JournalFile> journals;
  std::optional<StoreFile> file;
  std::vector<JournalRow> appended;
  std::unordered_map<TaskId, std::size_t> appended_index;
  std::unordered_map<std::size_t, JournalRow> replaced;
  Numbering<Origin> origins;
  Numbering<JobText> jobs;
  std::int64_t unknown_origin = -1;
  Plan plan;
  std::unordered_set<TaskId> stale;
  std::vector<TaskId> redo;
  std::vector<std::string> warnings;
  JournalEffect effect;
  OlderRows older_rows;
};

Store::Store(const fs::path& path) : Store(path, journal::file_numbers(resolve_store(path))) {}

Store::Store(const fs::path& path, const std::vector<std::int64_t>& journals) {
  read_until_fresh([&] {
    state_ = std::make_unique<State>();
    state_->path = path;
    state_->guarded([&] { state_->open(journals); });
  });
}

Store::Store(Store&&) noexcept = default;
Store& Store::operator=(Store&&) noexcept = default;
Store::~Store() = default;

std::size_t Store::size() const { return state_->effect.file_rows + state_->appended.size(); }

void Store::for_each_run(const std::function<void(std::size_t, const Run&)>& visit,
                         std::initializer_list<std::string_view> columns) const {
  const ColumnMask mask = column_mask(columns);
  Run run;
  for (std::size_t row = 0; row < size(); ++row) {
    state_->guarded([&] { state_->read(row, run, mask); });
    visit(row, run);
  }
}

std::vector<Run> Store::runs() const {
  std::vector<Run> all;
  all.reserve(size());
  for_each_run([&](std::size_t, const Run& run) { all.push_back(run); });
  return all;
}

void Store::read(std::size_t row, Run& run) const {
  state_->guarded([&] { state_->read(row, run, kAllColumns); });
}

Run Store::run(std::size_t row) const {
  Run result;
  read(row, result);
  return result;
}

std::vector<Iteration> Store::trace(std::size_t row) const {
  if (state_->in_journal(row) != nullptr) return answer(row).trace;
  return state_->guarded([&] { return state_->file->trace(row); });
}

void Store::for_each_iteration(std::size_t row,
                               const std::function<bool(const Iteration&)>& visit) const {
  if (state_->in_journal(row) == nullptr) {
    state_->guarded([&] { state_->file->for_each_iteration(row, visit); });
    return;
  }
  for (const Iteration& iteration : trace(row)) {
    if (!visit(iteration)) return;
  }
}

Answer Store::answer(std::size_t row) const {
  return state_->guarded([&] {
    const JournalRow* entry = state_->in_journal(row);
    if (entry == nullptr) return state_->file->answer(row);
    const journal::ResultPlace& place = entry->place;
    return journal::decode_answer(
        entry->journal->read(place.offset + place.run_bytes, place.answer_bytes));
  });
}

const std::vector<Origin>& Store::origins() const { return state_->origins.values(); }
const std::vector<JobText>& Store::jobs() const { return state_->jobs.values(); }
const std::vector<TaskId>& Store::redo() const { return state_->redo; }
const std::vector<std::string>& Store::warnings() const { return state_->warnings; }
const Store::JournalEffect& Store::journal_effect() const { return state_->effect; }

std::vector<std::size_t> jobs_by_recency(const Store& store) {
  std::vector<Origin> origins(store.origins().rbegin(), store.origins().rend());
  std::ranges::stable_sort(origins, std::greater(), [](const Origin& origin) {
    return std::tie(origin.timestamp, origin.started);
  });
  std::vector<std::size_t> jobs;
  for (const Origin& origin : origins) {
    if (std::ranges::count(jobs, origin.job) == 0) jobs.push_back(origin.job);
  }
  return jobs;
}

Plan Store::plan() const {
  if (state_->effect.new_plan) return state_->plan;
  return state_->guarded([&] { return state_->file->plan(); });
}

TaskCounts Store::counts() const {
  struct Finished {
    TaskId task_id;
    double seconds;
    std::size_t row;
    bool failed;
  };
  std::vector<Finished> rows;
  rows.reserve(size());
  for_each_run(
      [&](std::size_t row, const Run& run) {
        if (std::ranges::binary_search(redo(), run.task_id)) return;
        rows.push_back({run.task_id, run.seconds, row, run.status == Status::failed});
      },
      {"task_id", "status", "seconds"});
  std::ranges::sort(rows, {}, &Finished::task_id);

  TaskCounts counts;
  double took = 0;
  double expected = 0;
  auto row = rows.begin();
  for (const PlannedTask& task : plan()) {
    ++counts.planned;
    while (row != rows.end() && row->task_id < task.task_id) ++row;
    if (row == rows.end() || row->task_id != task.task_id) {
      ++counts.remaining;
      counts.remaining_seconds += task.expected_seconds;
    } else if (row->failed) {
      ++counts.failed;
      counts.failed_rows.push_back(row->row);
    } else {
      ++counts.done;
      took += row->seconds;
      expected += task.expected_seconds;
    }
  }
  if (counts.remaining > 0) counts.remaining_seconds *= expected > 0 ? took / expected : Run::kNone;
  return counts;
}

}  // namespace dcsweep

// Reading a store together with its journal.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <initializer_list>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "store/run.hpp"

namespace dcsweep {

/// The tasks of the job that ran last, which need not be all of the store's rows.
struct TaskCounts {
  std::size_t planned = 0;
  std::size_t done = 0;  ///< Failed tasks are not among these.
  std::size_t failed = 0;
  std::size_t remaining = 0;
  /// For one worker, from the times of the finished tasks; NaN if there are none.
  double remaining_seconds = 0;
  std::vector<std::size_t> failed_rows;
};

/// A snapshot, safe to take while a sweep runs. It takes no lock and writes nothing. Rows are
/// numbered from 0 to size() - 1, and no two share a task id. Use it from one thread at a time.
/// Any method throws InputError that names the file if it meets damage there.
class Store {
 public:
  /// Throws InputError if the file is missing, is no store, or is of a newer format.
  explicit Store(const std::filesystem::path& path);
  /// With only these journal files.
  Store(const std::filesystem::path& path, const std::vector<std::int64_t>& journals);
  Store(Store&&) noexcept;
  Store& operator=(Store&&) noexcept;
  ~Store();

  [[nodiscard]] std::size_t size() const;

  /// Visits the rows in order, holding only a block of them in memory. If `columns` names some,
  /// which is faster, the other fields mean nothing.
  void for_each_run(const std::function<void(std::size_t row, const Run&)>& visit,
                    std::initializer_list<std::string_view> columns = {}) const;
  /// All rows at once, at about 800 bytes each.
  [[nodiscard]] std::vector<Run> runs() const;

  /// Read on demand; going through the rows in order is fastest.
  [[nodiscard]] Run run(std::size_t row) const;
  /// The same, into a Run whose strings have room already.
  void read(std::size_t row, Run& run) const;
  [[nodiscard]] std::vector<Iteration> trace(std::size_t row) const;
  /// The trace without holding it, unless it is in the journal. Goes on while `visit` returns true.
  void for_each_iteration(std::size_t row,
                          const std::function<bool(const Iteration&)>& visit) const;
  [[nodiscard]] Answer answer(std::size_t row) const;

  [[nodiscard]] const std::vector<Origin>& origins() const;
  [[nodiscard]] const std::vector<JobText>& jobs() const;
  [[nodiscard]] Plan plan() const;
  /// The tasks whose rows are to be replaced, sorted. They count as remaining.
  [[nodiscard]] const std::vector<TaskId>& redo() const;
  [[nodiscard]] TaskCounts counts() const;

  /// Damage found in the journal, one message each. Commands must show these.
  [[nodiscard]] const std::vector<std::string>& warnings() const;

  /// How the journal changes the HDF5 file.
  struct JournalEffect {
    /// The file's rows, which keep their numbers.
    std::size_t file_rows = 0;
    /// Whether appending to the file cannot bring it up to date.
    bool needs_rewrite = false;
    bool new_plan = false;
    std::uint64_t torn_bytes = 0;
    std::vector<std::int64_t> damaged_journals;
  };
  [[nodiscard]] const JournalEffect& journal_effect() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Indices into Store::jobs(), the one that ran last first.
std::vector<std::size_t> jobs_by_recency(const Store& store);

/// Writes a whole store at once, replacing any file at `path`.
void write_store(const std::filesystem::path& path, const std::vector<Result>& results,
                 const std::vector<Origin>& origins = {Origin{}},
                 const std::vector<JobText>& jobs = {JobText{}});

}  // namespace dcsweep

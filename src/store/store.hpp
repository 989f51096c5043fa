// Reading a store together with its journal.
#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "store/run.hpp"

namespace dcsweep {

/// The tasks of the job that ran last, which need not be all of the store's rows.
struct TaskCounts {
  std::size_t planned = 0;
  std::size_t done = 0;  ///< Failed tasks are not among these.
  std::size_t failed = 0;
  std::size_t remaining = 0;
};

/// A snapshot, safe to take while a sweep runs. It takes no lock and writes nothing. Rows are
/// numbered from 0 to size() - 1, and no two share a task id. Use it from one thread at a time.
class Store {
 public:
  /// Throws InputError if the file is missing, is no store, or is of a newer format.
  explicit Store(const std::filesystem::path& path);
  Store(Store&&) noexcept;
  Store& operator=(Store&&) noexcept;
  ~Store();

  [[nodiscard]] std::size_t size() const;

  /// Visits the rows in order, holding only a block of them in memory.
  void for_each_run(const std::function<void(std::size_t row, const Run&)>& visit) const;
  /// All rows at once, at about 600 bytes each.
  [[nodiscard]] std::vector<Run> runs() const;

  /// Read on demand; going through the rows in order is fastest.
  [[nodiscard]] std::vector<Iteration> trace(std::size_t row) const;
  [[nodiscard]] Answer answer(std::size_t row) const;

  [[nodiscard]] const std::vector<Origin>& origins() const;
  [[nodiscard]] const std::vector<JobText>& jobs() const;
  [[nodiscard]] TaskCounts counts() const;

  /// Damage found in the journal, one message each. Commands must show these.
  [[nodiscard]] const std::vector<std::string>& warnings() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Writes a whole store at once, replacing any file at `path`.
void write_store(const std::filesystem::path& path, const std::vector<Result>& results,
                 const std::vector<Origin>& origins = {Origin{}},
                 const std::vector<JobText>& jobs = {JobText{}});

}  // namespace dcsweep

// Writing results: one thread appends to the journal, and another folds it into the store.
#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <exception>
#include <filesystem>
#include <functional>
#include <future>
#include <mutex>
#include <string>
#include <string_view>
#include <thread>
#include <vector>

#include "store/disk.hpp"
#include "store/lock.hpp"
#include "store/numbering.hpp"
#include "store/run.hpp"

namespace dcsweep {

/// The caller waits for the disk only if it falls far behind. After a failure nothing more is
/// written, and saved(), sync() and close() throw it.
class Recorder {
 public:
  /// Creates the store if there is none. `store` comes from resolve_store().
  Recorder(std::filesystem::path store, const StoreLock& lock);
  Recorder(const Recorder&) = delete;
  Recorder& operator=(const Recorder&) = delete;
  ~Recorder();

  [[nodiscard]] const StoreLock& lock() const { return lock_; }

  /// The number for Run::origin in the results to come.
  std::int64_t add_origin(Origin origin, const JobText& job);

  /// Takes records from journal::encode(), of which `results` count towards saved(). The
  /// `obsolete` files are removed once the records are safe.
  void append(std::string records, std::size_t results = 0,
              std::vector<std::filesystem::path> obsolete = {});

  /// How many results would outlast a power cut.
  [[nodiscard]] std::size_t saved() const;

  /// Waits until all that was appended is safe.
  void sync();

  /// Folds all of the journal into the store, unless `give_up` comes true first; then it returns
  /// false, and the results stay in the journal.
  bool close(const std::function<bool()>& give_up);

 private:
  using Clock = std::chrono::steady_clock;

  struct Group {
    std::vector<std::string> records;
    std::size_t bytes = 0;
    std::size_t results = 0;
    std::vector<std::filesystem::path> obsolete;
  };

  void write_until_closed();
  void write(const Group& group, std::string_view preamble);
  [[nodiscard]] bool fold_is_due() const;
  void start_fold();
  void stop_writing();

  const std::filesystem::path store_;
  const StoreLock& lock_;
  Numbering<Origin> origins_;
  Numbering<JobText> jobs_;

  mutable std::mutex mutex_;
  std::condition_variable changed_;
  /// Starts each journal file, so that it can be read without the others.
  std::string preamble_;
  Group waiting_;
  bool writing_ = false;
  bool hurry_ = false;
  bool closing_ = false;
  std::size_t saved_ = 0;
  std::exception_ptr failure_;

  // These belong to the writing thread while it runs.
  File journal_;
  std::vector<std::int64_t> unfolded_;
  std::int64_t last_number_ = 0;
  std::size_t unfolded_results_ = 0;
  std::uint64_t unfolded_bytes_ = 0;
  std::uint64_t store_bytes_ = 0;
  Clock::time_point last_fold_ = Clock::now();
  std::atomic<bool> abandon_fold_ = false;
  std::future<void> fold_;

  std::thread writer_;
};

}  // namespace dcsweep

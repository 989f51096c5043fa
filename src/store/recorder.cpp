#include "store/recorder.hpp"

#include <fcntl.h>

#include <algorithm>
#include <utility>

#include "store/fold.hpp"
#include "store/journal.hpp"

namespace dcsweep {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;

/// Results that arrive within this time share one sync.
constexpr auto kSyncInterval = 50ms;
constexpr std::size_t kMostWaitingBytes = std::size_t{32} << 20;

// A fold copies the store, so it waits for a second and then as long as that copy would take at
// this rate. A flood of results brings it forward, as readers must scan the whole journal.
constexpr double kFoldBytesPerSecond = 1e6;
constexpr std::size_t kFloodResults = 20'000;
constexpr std::uint64_t kFloodBytes = std::uint64_t{64} << 20;
constexpr std::uint64_t kFloodShare = 4;

struct FoldAbandoned : std::exception {};

}  // namespace

Recorder::Recorder(fs::path store, const StoreLock& lock)
    : store_(std::move(store)), lock_(lock), unfolded_(journal::file_numbers(store_)) {
  remove_abandoned_copies(store_);
  if (!fs::exists(store_)) {
    replace_store(store_, StoreFile::Mode::create, [](StoreFile&) {}, [&] { lock_.confirm(); });
  }
  store_bytes_ = fs::file_size(store_);
  // An old journal file may end in a torn record, so it is never appended to.
  if (!unfolded_.empty()) last_number_ = unfolded_.back();
  journal::encode_header(preamble_);
  // Any journal leads to a fold, and that writes the present format.
  if (StoreFile(store_, StoreFile::Mode::read).is_outdated()) append(preamble_);
  writer_ = std::thread([this] { write_until_closed(); });
}

Recorder::~Recorder() {
  stop_writing();
  abandon_fold_ = true;
  if (fold_.valid()) fold_.wait();
}

std::int64_t Recorder::add_origin(Origin origin, const JobText& job) {
  const std::int64_t known_jobs = std::ssize(jobs_.values());
  const std::int64_t known_origins = std::ssize(origins_.values());
  origin.job = jobs_.number(job);
  const std::int64_t number = origins_.number(origin);
  if (number < known_origins) return number;

  std::string records;
  if (origin.job == known_jobs) journal::encode(records, journal::NumberedJob{origin.job, job});
  journal::encode(records, journal::NumberedOrigin{number, origin});
  {
    const std::lock_guard lock(mutex_);
    preamble_ += records;
  }
  append(std::move(records));
  return number;
}

void Recorder::append(std::string records, std::size_t results, std::vector<fs::path> obsolete) {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return waiting_.bytes < kMostWaitingBytes || failure_; });
  if (failure_) return;
  waiting_.bytes += records.size();
  waiting_.results += results;
  waiting_.records.push_back(std::move(records));
  std::ranges::move(obsolete, std::back_inserter(waiting_.obsolete));
  if (waiting_.bytes >= kMostWaitingBytes) {
    hurry_ = true;
    changed_.notify_all();
  }
}

std::size_t Recorder::saved() const {
  const std::lock_guard lock(mutex_);
  if (failure_) std::rethrow_exception(failure_);
  return saved_;
}

void Recorder::sync() {
  std::unique_lock lock(mutex_);
  hurry_ = true;
  changed_.notify_all();
  changed_.wait(lock, [&] { return (waiting_.records.empty() && !writing_) || failure_; });
  if (failure_) std::rethrow_exception(failure_);
}

void Recorder::write_until_closed() try {
  for (bool last = false; !last;) {
    std::unique_lock lock(mutex_);
    changed_.wait_for(lock, kSyncInterval, [&] { return hurry_ || closing_; });
    const Group group = std::exchange(waiting_, {});
    const std::string preamble = journal_.is_open() || group.records.empty() ? "" : preamble_;
    last = closing_;
    hurry_ = false;
    writing_ = true;
    changed_.notify_all();
    lock.unlock();

    if (!group.records.empty()) write(group, preamble);
    if (fold_.valid() && fold_.wait_for(0s) == std::future_status::ready) {
      fold_.get();
      store_bytes_ = fs::file_size(store_);
      last_fold_ = Clock::now();
    }
    if (!last && fold_is_due()) start_fold();

    lock.lock();
    saved_ += group.results;
    writing_ = false;
    changed_.notify_all();
  }
} catch (...) {
  const std::lock_guard lock(mutex_);
  failure_ = std::current_exception();
  changed_.notify_all();
}

void Recorder::write(const Group& group, std::string_view preamble) {
  lock_.confirm();
  if (!journal_.is_open()) {
    journal_ = File(journal::file_name(store_, ++last_number_), O_WRONLY | O_CREAT | O_EXCL);
    unfolded_.push_back(last_number_);
    fault_point("journal-created");
    journal_.write(preamble);
    sync_folder_of(store_);
  }
  for (const std::string& records : group.records) journal_.write(records);
  fault_point("journal-written");
  journal_.sync();
  fault_point("journal-synced");
  // A successor may have folded and removed this file, and then these results are not safe.
  lock_.confirm();
  for (const fs::path& file : group.obsolete) fs::remove(file);
  unfolded_results_ += group.results;
  unfolded_bytes_ += group.bytes;
}

bool Recorder::fold_is_due() const {
  if (fold_.valid() || unfolded_.empty()) return false;
  const bool flood = unfolded_results_ >= kFloodResults || unfolded_bytes_ >= kFloodBytes;
  const std::chrono::duration<double> waited = Clock::now() - last_fold_;
  return waited.count() >= 1 + static_cast<double>(store_bytes_) / kFoldBytesPerSecond ||
         (flood && unfolded_bytes_ >= store_bytes_ / kFloodShare);
}

void Recorder::start_fold() {
  journal_ = {};
  unfolded_results_ = 0;
  unfolded_bytes_ = 0;
  fold_ = std::async(std::launch::async, [this, journals = std::exchange(unfolded_, {})] {
    fold(store_, journals, [this] {
      if (abandon_fold_) throw FoldAbandoned();
      lock_.confirm();
    });
  });
}

void Recorder::stop_writing() {
  if (!writer_.joinable()) return;
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
  }
  changed_.notify_all();
  writer_.join();
}

bool Recorder::close(const std::function<bool()>& give_up) {
  stop_writing();
  if (failure_) std::rethrow_exception(failure_);
  try {
    while (fold_.valid() || !unfolded_.empty()) {
      if (!fold_.valid()) start_fold();
      while (fold_.wait_for(20ms) != std::future_status::ready) {
        if (give_up()) abandon_fold_ = true;
      }
      fold_.get();
    }
  } catch (const FoldAbandoned&) {
    return false;
  }
  return true;
}

}  // namespace dcsweep

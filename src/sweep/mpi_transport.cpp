// The only code that calls MPI. Its blocking calls spin, so every wait here polls and sleeps.
#include <mpi.h>

#include <algorithm>
#include <chrono>
#include <deque>
#include <limits>
#include <stdexcept>
#include <thread>

#include "sweep/machine.hpp"
#include "sweep/transport.hpp"

namespace dcsweep {
namespace {

constexpr int kMaster = 0;
constexpr int kTag = 0;

// A nap delays a message by half its length, and waking from it takes some 20 us of a core that a
// worker may share. An answer that is on its way deserves short naps; the master's next message is
// a batch's time away, and those that arrive during a nap are then served without a pause.
constexpr double kNapForAnswer = 100e-6;
constexpr double kNapForReport = 1e-3;
constexpr double kLongestNap = 5e-3;

/// Polls until `done` or for `seconds`. Naps grow to a small part of the time since `busy_at`,
/// which bounds the delay that they add to the same part.
bool wait_until(const auto& done, double seconds, double busy_at,
                double shortest_nap = kNapForAnswer) {
  constexpr double kShare = 1.0 / 128;
  const double end = seconds_elapsed() + seconds;
  while (!done()) {
    const double now = seconds_elapsed();
    if (now >= end) return false;
    const double nap = std::clamp((now - busy_at) * kShare, shortest_nap, kLongestNap);
    std::this_thread::sleep_for(std::chrono::duration<double>(nap));
  }
  return true;
}

/// Owns MPI itself.
class Endpoint {
 public:
  Endpoint() = default;
  Endpoint(const Endpoint&) = delete;
  Endpoint& operator=(const Endpoint&) = delete;
  ~Endpoint() {
    finish_sending();
    MPI_Finalize();
  }

  void start_sending(int rank, std::shared_ptr<const std::string> bytes) {
    if (bytes->size() > std::numeric_limits<int>::max()) {
      throw std::runtime_error("a result of over 2 GiB does not fit into an MPI message");
    }
    MPI_Isend(bytes->data(), static_cast<int>(bytes->size()), MPI_BYTE, rank, kTag, MPI_COMM_WORLD,
              &requests_.emplace_back());
    buffers_.push_back(std::move(bytes));
    busy_at_ = seconds_elapsed();
  }

  void finish_sending() {
    wait_until([&] { return all_sent(); }, std::numeric_limits<double>::infinity(), busy_at_);
  }

  std::optional<std::pair<int, std::string>> receive(int rank, double seconds) {
    MPI_Status status;
    const auto probe = [&] {
      int found = 0;
      MPI_Iprobe(rank, kTag, MPI_COMM_WORLD, &found, &status);
      return found != 0;
    };
    // A probe looks first and makes progress after, so only a second one sees a new message.
    const auto arrived = [&] {
      all_sent();
      if (probe()) return true;
      return probe();
    };
    const double nap = rank == MPI_ANY_SOURCE ? kNapForReport : kNapForAnswer;
    if (!wait_until(arrived, seconds, busy_at_, nap)) return std::nullopt;
    int size = 0;
    MPI_Get_count(&status, MPI_BYTE, &size);
    std::string bytes(size, '\0');
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Irecv(bytes.data(), size, MPI_BYTE, status.MPI_SOURCE, kTag, MPI_COMM_WORLD, &request);
    busy_at_ = seconds_elapsed();
    wait_until([&] { return is_complete(request); }, std::numeric_limits<double>::infinity(),
               busy_at_);
    return std::pair(status.MPI_SOURCE, std::move(bytes));
  }

 private:
  static bool is_complete(MPI_Request& request) {
    int complete = 0;
    MPI_Test(&request, &complete, MPI_STATUS_IGNORE);
    return complete != 0;
  }

  /// Looks only at the oldest sends, to take constant time with many workers.
  bool all_sent() {
    while (!requests_.empty() && is_complete(requests_.front())) {
      requests_.pop_front();
      buffers_.pop_front();
    }
    return requests_.empty();
  }

  std::deque<MPI_Request> requests_;
  std::deque<std::shared_ptr<const std::string>> buffers_;
  double busy_at_ = seconds_elapsed();
};

class MpiLink final : public Link {
 public:
  void send(const std::string& bytes) override {
    // The pointer owns nothing: the bytes outlive the send.
    endpoint_.start_sending(kMaster, {std::shared_ptr<void>(), &bytes});
    endpoint_.finish_sending();
  }

  std::optional<std::string> receive(double seconds) override {
    auto message = endpoint_.receive(kMaster, seconds);
    if (!message) return std::nullopt;
    return std::move(message->second);
  }

 private:
  Endpoint endpoint_;
};

class MpiHub final : public Hub {
 public:
  std::size_t start(std::size_t /*tasks*/) override {
    int ranks = 0;
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    return ranks - 1;
  }

  void replace(std::size_t /*worker*/) override {
    throw std::logic_error("MPI never reports a dead rank");
  }

  [[nodiscard]] int siblings() const override { return 1; }

  void send(std::size_t worker, std::shared_ptr<const std::string> bytes) override {
    endpoint_.start_sending(static_cast<int>(worker) + 1, std::move(bytes));
  }

  std::optional<Event> receive(double seconds) override {
    auto message = endpoint_.receive(MPI_ANY_SOURCE, seconds);
    if (!message) return std::nullopt;
    return Event{static_cast<std::size_t>(message->first - 1), std::move(message->second)};
  }

  void abort(int status) override { MPI_Abort(MPI_COMM_WORLD, status); }

 private:
  Endpoint endpoint_;
};

}  // namespace

bool has_mpi() { return true; }

MpiEnd start_mpi() {
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  if (rank == kMaster) return {std::make_unique<MpiHub>(), nullptr};
  return {nullptr, std::make_unique<MpiLink>()};
}

}  // namespace dcsweep

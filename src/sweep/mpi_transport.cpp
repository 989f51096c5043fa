// The only code that calls MPI. Its blocking calls spin, so every wait here polls and sleeps.
#include <mpi.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <limits>
#include <list>
#include <set>
#include <stdexcept>
#include <thread>

#include "dcsweep/run.hpp"
#include "store/bytes.hpp"
#include "sweep/machine.hpp"
#include "sweep/messages.hpp"
#include "sweep/signals.hpp"
#include "sweep/transport.hpp"

namespace dcsweep {
namespace {

enum class Tag : std::uint8_t {
  bytes,    ///< To or from the worker.
  spawn,    ///< To the relay.
  kill,     ///< To the relay.
  died,     ///< From the relay, with a Death.
  stopped,  ///< From the relay, with the signal that it got.
  leave     ///< To the relay, and back as its last word.
};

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

SharedBytes packed(const auto& value) {
  std::string bytes;
  Encoder{bytes}(value);
  return std::make_shared<const std::string>(std::move(bytes));
}

/// Owns MPI itself. No call waits for a particular rank, which may freeze in mid-message.
class Endpoint {
 public:
  struct Letter {
    int rank = 0;
    Tag tag = Tag::bytes;
    std::string bytes;
    MPI_Request request = MPI_REQUEST_NULL;
  };

  Endpoint() = default;
  Endpoint(const Endpoint&) = delete;
  Endpoint& operator=(const Endpoint&) = delete;
  ~Endpoint() {
    wait_until([&] { return all_sent(); }, std::numeric_limits<double>::infinity(), busy_at_);
    MPI_Finalize();
  }

  void send(int rank, Tag tag, const SharedBytes& bytes = std::make_shared<const std::string>()) {
    if (bytes->size() > std::numeric_limits<int>::max()) {
      throw std::runtime_error("a result of over 2 GiB does not fit into an MPI message");
    }
    MPI_Isend(bytes->data(), static_cast<int>(bytes->size()), MPI_BYTE, rank, static_cast<int>(tag),
              MPI_COMM_WORLD, &sending_.emplace_back(MPI_REQUEST_NULL, bytes).first);
    busy_at_ = seconds_elapsed();
  }

  /// Looks only at the oldest sends, to take constant time with many workers. One that is not
  /// complete goes to the back, so that an unreachable rank keeps no other's bytes in memory.
  bool all_sent() {
    while (!sending_.empty() && is_complete(sending_.front().first)) sending_.pop_front();
    if (!sending_.empty()) sending_.splice(sending_.end(), sending_, sending_.begin());
    return sending_.empty();
  }

  /// Each rank's letters come in order.
  std::optional<Letter> receive(double seconds, double nap) {
    std::optional<Letter> letter;
    const auto arrived = [&] {
      all_sent();
      letter = take_arrived();
      // A probe looks first and makes progress after, so only a second one sees a new message.
      for (int look = 0; look < 2 && !letter; ++look) {
        if (start_receiving()) letter = take_arrived();
      }
      return letter.has_value();
    };
    const double end = seconds_elapsed() + seconds;
    if (receiving_.empty()) {
      wait_until([&] { return arrived() || !receiving_.empty(); }, seconds, busy_at_, nap);
    }
    if (!letter && !receiving_.empty()) wait_until(arrived, end - seconds_elapsed(), busy_at_);
    return letter;
  }

 private:
  static bool is_complete(MPI_Request& request) {
    int complete = 0;
    MPI_Test(&request, &complete, MPI_STATUS_IGNORE);
    return complete != 0;
  }

  bool start_receiving() {
    // Results that arrive side by side all take memory. A letter that takes long may be stuck.
    constexpr double kTurnSeconds = 0.1;
    if (!receiving_.empty() && seconds_elapsed() < turn_ends_at_) return false;
    int found = 0;
    MPI_Status status;
    MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &found, &status);
    if (found == 0) return false;
    int size = 0;
    MPI_Get_count(&status, MPI_BYTE, &size);
    receiving_.push_back(
        {status.MPI_SOURCE, static_cast<Tag>(status.MPI_TAG), std::string(size, '\0')});
    Letter& letter = receiving_.back();
    MPI_Irecv(letter.bytes.data(), size, MPI_BYTE, letter.rank, status.MPI_TAG, MPI_COMM_WORLD,
              &letter.request);
    busy_at_ = seconds_elapsed();
    turn_ends_at_ = busy_at_ + kTurnSeconds;
    return true;
  }

  std::optional<Letter> take_arrived() {
    for (auto letter = receiving_.begin(); letter != receiving_.end(); ++letter) {
      if (std::ranges::find(receiving_, letter->rank, &Letter::rank) != letter) continue;
      if (!is_complete(letter->request)) continue;
      if (std::next(letter) == receiving_.end()) turn_ends_at_ = 0;
      Letter arrived = std::move(*letter);
      receiving_.erase(letter);
      return arrived;
    }
    return std::nullopt;
  }

  std::list<std::pair<MPI_Request, SharedBytes>> sending_;
  std::list<Letter> receiving_;
  double busy_at_ = seconds_elapsed();
  double turn_ends_at_ = 0;
};

/// Stands between the master and one worker process.
class Relay {
 public:
  explicit Relay(int master) : master_(master) {}

  void serve() {
    while (!leaving_) try {
        // The two take turns, so the wait is for the one that is to speak.
        constexpr double kWait = 0.02;
        const bool sending = !endpoint_.all_sent();
        if (auto letter = endpoint_.receive(masters_turn_ ? kWait : 0, kNapForAnswer)) {
          obey(*letter);
        }
        if (auto event = local_->receive(masters_turn_ ? 0 : sending ? 1e-3 : kWait)) pass(*event);
        if (stop_signal() != 0 && !std::exchange(stop_passed_, true)) {
          endpoint_.send(master_, Tag::stopped, packed(stop_signal()));
        }
      } catch (const std::exception& error) {
        // What cannot be started or relayed costs the worker, as any other fault of its own does.
        std::fprintf(stderr, "dcsweep: warning: %s\n", error.what());
        local_->close(1);
        local_ = make_process_hub(1);
        started_ = false;
        endpoint_.send(master_, Tag::died, packed(Death{.task = {}, .status = EXIT_FAILURE}));
      }
    local_->close(1);
    endpoint_.send(master_, Tag::leave);
  }

 private:
  void obey(Endpoint::Letter& letter) {
    if (letter.tag == Tag::leave) {
      leaving_ = true;
    } else if (letter.tag == Tag::spawn) {
      if (started_) local_->replace(0);
      started_ = local_->start(1) > 0;
    } else if (started_ && letter.tag == Tag::kill) {
      local_->kill(0);
    } else if (started_) {
      local_->send(0, std::make_shared<const std::string>(std::move(letter.bytes)));
      masters_turn_ = false;
    }
  }

  void pass(Hub::Event& event) {
    if (const auto* death = std::get_if<Death>(&event.content)) {
      endpoint_.send(master_, Tag::died, packed(*death));
      masters_turn_ = true;
      return;
    }
    auto bytes = std::make_shared<const std::string>(std::move(std::get<0>(event.content)));
    if (!message::is_pulse(*bytes)) masters_turn_ = true;
    endpoint_.send(master_, Tag::bytes, bytes);
  }

  Endpoint endpoint_;
  std::unique_ptr<Hub> local_ = make_process_hub(1);
  int master_;
  bool started_ = false;
  bool masters_turn_ = true;
  bool stop_passed_ = false;
  bool leaving_ = false;
};

class MpiHub final : public Hub {
 public:
  MpiHub(int ranks, int master) : workers_(ranks - 1), master_(master) {}

  [[nodiscard]] Kind kind() const override { return Kind::ranks; }
  [[nodiscard]] std::string name(std::size_t worker) const override {
    return "rank " + std::to_string(rank_of(worker));
  }
  [[nodiscard]] int siblings() const override { return 1; }

  std::size_t start(std::size_t /*tasks*/) override {
    for (std::size_t worker = 0; worker < workers_; ++worker) replace(worker);
    return workers_;
  }

  void kill(std::size_t worker) override { endpoint_.send(rank_of(worker), Tag::kill); }
  void replace(std::size_t worker) override { endpoint_.send(rank_of(worker), Tag::spawn); }

  void send(std::size_t worker, SharedBytes bytes) override {
    endpoint_.send(rank_of(worker), Tag::bytes, bytes);
  }

  std::optional<Event> receive(double seconds) override {
    std::optional<Endpoint::Letter> letter = endpoint_.receive(seconds, kNapForReport);
    if (!letter) return std::nullopt;
    const std::size_t worker = worker_of(letter->rank);
    if (letter->tag == Tag::bytes) return Event{worker, std::move(letter->bytes)};
    if (letter->tag == Tag::died) return Event{worker, Decoder(letter->bytes).get<Death>()};
    if (letter->tag == Tag::stopped) std::raise(Decoder(letter->bytes).get<int>());
    return std::nullopt;
  }

  /// MPI_Finalize would wait for ever for a rank that is frozen or out of reach.
  std::vector<std::size_t> close(double seconds) override {
    std::set<std::size_t> staying;
    for (std::size_t worker = 0; worker < workers_; ++worker) {
      endpoint_.send(rank_of(worker), Tag::leave);
      staying.insert(worker);
    }
    while (!staying.empty()) {
      const std::optional<Endpoint::Letter> letter = endpoint_.receive(seconds, kNapForReport);
      if (!letter) break;
      if (letter->tag == Tag::leave) staying.erase(worker_of(letter->rank));
    }
    return {staying.begin(), staying.end()};
  }

  void abort(int status) override { MPI_Abort(MPI_COMM_WORLD, status); }

 private:
  [[nodiscard]] int rank_of(std::size_t worker) const {
    return static_cast<int>(worker) + (static_cast<int>(worker) >= master_ ? 1 : 0);
  }
  [[nodiscard]] std::size_t worker_of(int rank) const { return rank - (rank > master_ ? 1 : 0); }

  Endpoint endpoint_;
  std::size_t workers_;
  int master_;
};

std::string mpi_library() {
  std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> text{};
  int length = 0;
  MPI_Get_library_version(text.data(), &length);
  std::string name = text.data();
  std::ranges::replace(name, '\t', ' ');
  return name.substr(0, name.find_first_of(",\n"));
}

}  // namespace

bool has_mpi() { return true; }

std::unique_ptr<Hub> join_mpi(int ranks, int master) {
  int provided = 0, rank = 0, found = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &found);
  if (found != ranks) {
    MPI_Finalize();
    throw InputError(read_launch().launcher + " started " + std::to_string(ranks) +
                     " processes, but this dcsweep's MPI (" + mpi_library() +
                     ") does not connect them; use the launcher that belongs to that MPI");
  }
  if (rank == master) return std::make_unique<MpiHub>(ranks, master);
  Relay(master).serve();
  return nullptr;
}

}  // namespace dcsweep

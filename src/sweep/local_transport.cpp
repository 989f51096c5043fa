// Workers on this machine, each at the far end of a Channel.
#include <sys/socket.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <thread>
#include <utility>

#include "sweep/machine.hpp"
#include "sweep/transport.hpp"
#include "sweep/worker_process.hpp"

namespace dcsweep {
namespace {

bool wait_for(pollfd wanted, double seconds) {
  return ::poll(&wanted, 1, static_cast<int>(std::ceil(seconds * 1e3))) > 0;
}

class ThreadHub final : public Hub {
 public:
  explicit ThreadHub(std::function<void(Link&)> work) : work_(std::move(work)) {}

  [[nodiscard]] Kind kind() const override { return Kind::thread; }
  [[nodiscard]] std::string name(std::size_t /*worker*/) const override { return "the worker"; }
  [[nodiscard]] int siblings() const override { return 1; }

  std::size_t start(std::size_t /*tasks*/) override {
    replace(0);
    return 1;
  }

  void kill(std::size_t /*worker*/) override {}

  void replace(std::size_t /*worker*/) override {
    auto [mine, theirs] = Channel::make_pair();
    thread_ = std::jthread([this, end = std::move(theirs)]() mutable {
      const int socket = end->descriptor();
      Link link(std::move(end), slate_);
      work_(link);
      // Closing is not enough, as a process that a task has forked holds the socket too.
      ::shutdown(socket, SHUT_WR);
    });
    channel_ = std::move(mine);
  }

  void send(std::size_t /*worker*/, SharedBytes bytes) override { channel_->post(bytes); }

  std::optional<Event> receive(double seconds) override {
    if (!wait_for(channel_ ? channel_->wanted() : pollfd{-1, 0, 0}, seconds)) return std::nullopt;
    channel_->flush();
    if (std::optional<std::string> bytes = channel_->take()) return Event{0, std::move(*bytes)};
    if (!channel_->closed()) return std::nullopt;
    channel_.reset();
    return Event{0, Death{}};
  }

  std::vector<std::size_t> close(double /*seconds*/) override {
    return channel_ ? std::vector<std::size_t>{0} : std::vector<std::size_t>{};
  }

 private:
  std::function<void(Link&)> work_;
  Slate slate_;
  std::unique_ptr<Channel> channel_;
  std::jthread thread_;
};

class ProcessHub final : public Hub {
 public:
  explicit ProcessHub(std::size_t most) : most_(most) {}

  [[nodiscard]] Kind kind() const override { return Kind::processes; }
  [[nodiscard]] std::string name(std::size_t worker) const override {
    return "worker " + std::to_string(worker + 1);
  }
  [[nodiscard]] int siblings() const override { return static_cast<int>(most_); }

  std::size_t start(std::size_t tasks) override {
    while (workers_.size() < std::min(most_, tasks)) {
      workers_.push_back(std::make_unique<WorkerProcess>());
    }
    return workers_.size();
  }

  void kill(std::size_t worker) override {
    if (workers_.at(worker)) workers_[worker]->kill();
  }

  void replace(std::size_t worker) override {
    workers_.at(worker) = std::make_unique<WorkerProcess>();
  }

  void send(std::size_t worker, SharedBytes bytes) override {
    if (workers_.at(worker)) workers_[worker]->channel().post(std::move(bytes));
  }

  std::optional<Event> receive(double seconds) override {
    if (ready_.empty()) find_ready(seconds);
    while (!ready_.empty()) {
      const std::size_t worker = ready_.back();
      ready_.pop_back();
      Channel& channel = workers_[worker]->channel();
      channel.flush();
      if (std::optional<std::string> bytes = channel.take()) {
        return Event{worker, std::move(*bytes)};
      }
      if (const std::optional<Death> death = workers_[worker]->reap()) {
        workers_[worker].reset();
        return Event{worker, *death};
      }
    }
    return std::nullopt;
  }

  /// One that outlasts the wait dies when it can, and holds nothing up.
  std::vector<std::size_t> close(double seconds) override {
    for (std::size_t worker = 0; worker < workers_.size(); ++worker) kill(worker);
    const double end = seconds_elapsed() + seconds;
    const auto lives = [](const auto& worker) { return worker != nullptr; };
    while (std::ranges::any_of(workers_, lives) && seconds_elapsed() < end) receive(0.01);
    return {};
  }

 private:
  /// A process closes its channel a moment before it can be reaped. And a child of its own may keep
  /// the channel open, so now and then every worker is looked at.
  void find_ready(double seconds) {
    const bool all = seconds_elapsed() >= look_at_all_at_;
    if (all) look_at_all_at_ = seconds_elapsed() + 1;
    std::vector<pollfd> wanted(workers_.size(), {-1, 0, 0});
    for (std::size_t k = 0; k < workers_.size(); ++k) {
      if (!workers_[k]) continue;
      if (workers_[k]->channel().closed()) {
        seconds = std::min(seconds, 1e-3);
      } else {
        wanted[k] = workers_[k]->channel().wanted();
      }
    }
    ::poll(wanted.data(), wanted.size(), static_cast<int>(std::ceil(seconds * 1e3)));
    for (std::size_t k = 0; k < workers_.size(); ++k) {
      if (workers_[k] && (all || wanted[k].fd < 0 || wanted[k].revents != 0)) ready_.push_back(k);
    }
  }

  std::size_t most_;
  std::vector<std::unique_ptr<WorkerProcess>> workers_;
  std::vector<std::size_t> ready_;
  double look_at_all_at_ = 0;
};

}  // namespace

void Link::send(std::string bytes) {
  const std::lock_guard lock(sending_);
  channel_->post(std::make_shared<const std::string>(std::move(bytes)));
  while (!channel_->flush()) wait_for({channel_->descriptor(), POLLOUT, 0}, 1);
}

std::optional<std::string> Link::receive(double seconds) {
  if (!wait_for({channel_->descriptor(), POLLIN, 0}, seconds)) return std::nullopt;
  std::optional<std::string> bytes = channel_->take();
  // The master was killed, and the store may soon be another sweep's.
  if (channel_->closed()) std::_Exit(EXIT_FAILURE);
  return bytes;
}

std::unique_ptr<Hub> make_thread_hub(std::function<void(Link&)> work) {
  return std::make_unique<ThreadHub>(std::move(work));
}

std::unique_ptr<Hub> make_process_hub(std::size_t workers) {
  return std::make_unique<ProcessHub>(workers);
}

}  // namespace dcsweep

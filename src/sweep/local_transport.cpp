// Workers on this machine, each at the far end of a socket pair.
#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cmath>
#include <csignal>
#include <cstdint>
#include <cstdlib>
#include <system_error>
#include <thread>
#include <utility>

#include "sweep/transport.hpp"

namespace dcsweep {
namespace {

constexpr const char* kWorkerVariable = "DCSWEEP_LOCAL_WORKER";
constexpr int kWorkerDescriptor = 3;

int milliseconds(double seconds) { return static_cast<int>(std::ceil(seconds * 1e3)); }

/// Each message is its length followed by its bytes.
class Socket {
 public:
  explicit Socket(int descriptor = -1) : descriptor_(descriptor) {}
  Socket(Socket&& other) noexcept : descriptor_(std::exchange(other.descriptor_, -1)) {}
  Socket& operator=(Socket&& other) noexcept {
    std::swap(descriptor_, other.descriptor_);
    return *this;
  }
  ~Socket() {
    if (descriptor_ >= 0) ::close(descriptor_);
  }

  static std::pair<Socket, Socket> make_pair() {
    std::array<int, 2> ends{};
    if (::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) {
      throw std::system_error(errno, std::generic_category(), "cannot start a worker");
    }
    return {Socket(ends[0]), Socket(ends[1])};
  }

  [[nodiscard]] int descriptor() const { return descriptor_; }

  /// If the other end has gone, the next receive() says so.
  void send(const std::string& bytes) const {
    const std::uint64_t length = bytes.size();
    send_all({reinterpret_cast<const char*>(&length), sizeof length});
    send_all(bytes);
  }

  /// Nothing if the other end has gone.
  [[nodiscard]] std::optional<std::string> receive() const {
    std::uint64_t length = 0;
    if (!receive_all(reinterpret_cast<char*>(&length), sizeof length)) return std::nullopt;
    std::string bytes(length, '\0');
    if (!receive_all(bytes.data(), length)) return std::nullopt;
    return bytes;
  }

 private:
  void send_all(std::string_view bytes) const {
    while (!bytes.empty()) {
      const ssize_t count = ::send(descriptor_, bytes.data(), bytes.size(), MSG_NOSIGNAL);
      if (count < 0 && errno != EINTR) return;
      bytes.remove_prefix(std::max<ssize_t>(count, 0));
    }
  }

  bool receive_all(char* into, std::size_t size) const {
    for (std::size_t done = 0; done < size;) {
      const ssize_t count = ::recv(descriptor_, into + done, size - done, MSG_WAITALL);
      if (count == 0 || (count < 0 && errno != EINTR)) return false;
      done += std::max<ssize_t>(count, 0);
    }
    return true;
  }

  int descriptor_;
};

class SocketLink final : public Link {
 public:
  explicit SocketLink(Socket socket) : socket_(std::move(socket)) {}

  void send(const std::string& bytes) override { socket_.send(bytes); }

  std::optional<std::string> receive(double seconds) override {
    pollfd wanted{socket_.descriptor(), POLLIN, 0};
    if (::poll(&wanted, 1, milliseconds(seconds)) <= 0) return std::nullopt;
    std::optional<std::string> bytes = socket_.receive();
    // The master was killed, and the store may soon be another sweep's.
    if (!bytes) std::_Exit(EXIT_FAILURE);
    return bytes;
  }

 private:
  Socket socket_;
};

class SocketHub : public Hub {
 public:
  explicit SocketHub(std::size_t most) : most_(most) {}

  std::size_t start(std::size_t tasks) override {
    while (sockets_.size() < std::min(most_, tasks)) {
      sockets_.emplace_back();
      replace(sockets_.size() - 1);
    }
    return sockets_.size();
  }

  void replace(std::size_t worker) override {
    auto [mine, theirs] = Socket::make_pair();
    launch(worker, std::move(theirs));
    sockets_[worker] = std::move(mine);
  }

  [[nodiscard]] int siblings() const override { return static_cast<int>(most_); }

  void send(std::size_t worker, std::shared_ptr<const std::string> bytes) override {
    sockets_[worker].send(*bytes);
  }

  std::optional<Event> receive(double seconds) override {
    if (ready_.empty()) {
      std::vector<pollfd> wanted;
      wanted.reserve(sockets_.size());
      for (const Socket& socket : sockets_) wanted.push_back({socket.descriptor(), POLLIN, 0});
      if (::poll(wanted.data(), wanted.size(), milliseconds(seconds)) <= 0) return std::nullopt;
      for (std::size_t worker = 0; worker < wanted.size(); ++worker) {
        if (wanted[worker].revents != 0) ready_.push_back(worker);
      }
    }
    Event event{ready_.back(), sockets_[ready_.back()].receive()};
    ready_.pop_back();
    if (!event.bytes) sockets_[event.worker] = Socket();
    return event;
  }

  /// Worker processes die with their parent.
  void abort(int /*status*/) override {}

 private:
  virtual void launch(std::size_t worker, Socket socket) = 0;

  std::size_t most_;
  std::vector<Socket> sockets_;
  std::vector<std::size_t> ready_;
};

class ThreadHub final : public SocketHub {
 public:
  explicit ThreadHub(std::function<void(Link&)> work) : SocketHub(1), work_(std::move(work)) {}

 private:
  void launch(std::size_t /*worker*/, Socket socket) override {
    thread_ = std::jthread([this, end = std::move(socket)]() mutable {
      SocketLink link(std::move(end));
      work_(link);
    });
  }

  std::function<void(Link&)> work_;
  std::jthread thread_;
};

class ProcessHub final : public SocketHub {
 public:
  ProcessHub(std::size_t workers, std::vector<std::string> command_line)
      : SocketHub(workers), command_line_(std::move(command_line)), children_(workers) {
    for (char** entry = environ; *entry != nullptr; ++entry) environment_.emplace_back(*entry);
    environment_.push_back(std::string(kWorkerVariable) + "=" + std::to_string(::getpid()));
  }

  ~ProcessHub() override { std::ranges::for_each(children_, reap); }

 private:
  static void reap(pid_t child) {
    if (child > 0) ::waitpid(child, nullptr, 0);
  }

  static std::vector<char*> pointers(std::vector<std::string>& words) {
    std::vector<char*> list(words.size() + 1);
    std::ranges::transform(words, list.begin(), [](std::string& word) { return word.data(); });
    return list;
  }

  // A new program and no mere fork, because this one has threads by now.
  void launch(std::size_t worker, Socket socket) override {
    reap(std::exchange(children_[worker], 0));
    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_adddup2(&files, socket.descriptor(), kWorkerDescriptor);
    // A Ctrl-C must wait until the worker has its handlers.
    sigset_t held;
    sigemptyset(&held);
    for (const int signal : {SIGUSR1, SIGTERM, SIGINT, SIGHUP}) sigaddset(&held, signal);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &held);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
    const int error = ::posix_spawn(&children_[worker], "/proc/self/exe", &files, &attributes,
                                    pointers(command_line_).data(), pointers(environment_).data());
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&files);
    if (error != 0)
      throw std::system_error(error, std::generic_category(), "cannot start a worker");
  }

  std::vector<std::string> command_line_;
  std::vector<std::string> environment_;
  std::vector<pid_t> children_;
};

}  // namespace

std::unique_ptr<Hub> make_thread_hub(std::function<void(Link&)> work) {
  return std::make_unique<ThreadHub>(std::move(work));
}

std::unique_ptr<Hub> make_process_hub(std::size_t workers, std::vector<std::string> command_line) {
  return std::make_unique<ProcessHub>(workers, std::move(command_line));
}

std::unique_ptr<Link> link_to_parent() {
  const char* parent = std::getenv(kWorkerVariable);
  if (parent == nullptr) return nullptr;
  ::prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (parent != std::to_string(::getppid())) std::_Exit(EXIT_FAILURE);
  ::unsetenv(kWorkerVariable);
  ::prctl(PR_SET_NAME, program_invocation_short_name);  // Else top would show "exe".
  ::fcntl(kWorkerDescriptor, F_SETFD, FD_CLOEXEC);
  return std::make_unique<SocketLink>(Socket(kWorkerDescriptor));
}

}  // namespace dcsweep

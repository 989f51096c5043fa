#include "sweep/worker_process.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <system_error>

#include "base/text.hpp"

namespace dcsweep {
namespace {

/// "PARENT CHANNEL SLATE": a process id and two descriptors.
constexpr const char* kWorkerVariable = "DCSWEEP_LOCAL_WORKER";

[[noreturn]] void cannot_start(int cause) {
  throw std::system_error(cause, std::generic_category(), "cannot start a worker");
}

struct Descriptor {
  explicit Descriptor(int opened) : number(opened) {
    if (number < 0) cannot_start(errno);
  }
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() { ::close(number); }

  int number;
};

Slate* map_slate(const Descriptor& file) {
  void* memory = ::mmap(nullptr, sizeof(Slate), PROT_READ | PROT_WRITE, MAP_SHARED, file.number, 0);
  if (memory == MAP_FAILED) cannot_start(errno);
  return static_cast<Slate*>(memory);
}

std::vector<std::string> own_command_line() {
  std::ifstream file("/proc/self/cmdline");
  std::vector<std::string> words;
  for (std::string word; std::getline(file, word, '\0');) words.push_back(word);
  return words;
}

std::vector<char*> pointers(std::vector<std::string>& words) {
  std::vector<char*> list(words.size() + 1);
  std::ranges::transform(words, list.begin(), [](std::string& word) { return word.data(); });
  return list;
}

std::vector<pid_t> descendants(pid_t parent) {
  std::vector<pid_t> found{parent};
  for (std::size_t k = 0; k < found.size(); ++k) {
    std::error_code gone;
    std::filesystem::directory_iterator thread("/proc/" + std::to_string(found[k]) + "/task", gone);
    for (; !gone && thread != std::filesystem::directory_iterator(); thread.increment(gone)) {
      std::ifstream children(thread->path() / "children");
      for (pid_t child = 0; children >> child;) found.push_back(child);
    }
  }
  found.erase(found.begin());
  return found;
}

/// A pool that a user's code has started would outlive its worker, and keep the sweep's output
/// open. SIGTERM spares Python's resource trackers, which end by themselves once they have tidied
/// up.
void end_all(const std::vector<pid_t>& processes) {
  for (const pid_t process : processes) ::kill(process, SIGTERM);
}

/// No fork: this program has threads by now, and some MPI fabrics forbid it.
pid_t spawn_worker(int channel, int slate) {
  // Unlike the originals, duplicates are inherited.
  const Descriptor channel_copy(::dup(channel)), slate_copy(::dup(slate));
  std::vector<std::string> words = own_command_line();
  std::vector<std::string> environment;
  for (char** entry = environ; *entry != nullptr; ++entry) environment.emplace_back(*entry);
  environment.push_back(std::string(kWorkerVariable) + "=" + std::to_string(::getpid()) + " " +
                        std::to_string(channel_copy.number) + " " +
                        std::to_string(slate_copy.number));

  // A Ctrl-C must wait until the worker has its handlers.
  sigset_t held;
  sigemptyset(&held);
  for (const int signal : {SIGUSR1, SIGTERM, SIGINT, SIGHUP}) sigaddset(&held, signal);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setsigmask(&attributes, &held);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
  pid_t id = 0;
  const int error = ::posix_spawn(&id, "/proc/self/exe", nullptr, &attributes,
                                  pointers(words).data(), pointers(environment).data());
  posix_spawnattr_destroy(&attributes);
  if (error != 0) cannot_start(error);
  return id;
}

}  // namespace

WorkerProcess::WorkerProcess() {
  // If the caller ignores this signal, the kernel keeps no word of how a child ended.
  struct sigaction inherited{};
  ::sigaction(SIGCHLD, nullptr, &inherited);
  if (inherited.sa_handler == SIG_IGN) std::signal(SIGCHLD, SIG_DFL);

  const Descriptor memory(::memfd_create("slate", MFD_CLOEXEC));
  if (::ftruncate(memory.number, sizeof(Slate)) != 0) cannot_start(errno);
  slate_.reset(new (map_slate(memory)) Slate, [](Slate* slate) { ::munmap(slate, sizeof *slate); });
  auto [mine, theirs] = Channel::make_pair();
  id_ = spawn_worker(theirs->descriptor(), memory.number);
  channel_ = std::move(mine);
}

WorkerProcess::~WorkerProcess() { kill(); }

void WorkerProcess::kill() {
  if (id_ == 0) return;
  siginfo_t stopped{};
  ::waitid(P_PID, id_, &stopped, WSTOPPED | WNOHANG);
  frozen_ = frozen_ || stopped.si_pid != 0;
  // They are listed while they still have this parent, and ended once it cannot replace them.
  const std::vector<pid_t> left = descendants(id_);
  ::kill(id_, SIGKILL);
  end_all(left);
}

std::optional<Death> WorkerProcess::reap() {
  int status = 0;
  rusage usage{};
  if (::wait4(id_, &status, WNOHANG, &usage) == 0) return std::nullopt;
  id_ = 0;
  return Death{.task = slate_->task(),
               .signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0,
               .status = WIFEXITED(status) ? WEXITSTATUS(status) : 0,
               .frozen = frozen_,
               .peak_bytes = 1024.0 * static_cast<double>(usage.ru_maxrss)};
}

Link* link_to_parent() {
  const char* variable = std::getenv(kWorkerVariable);
  if (variable == nullptr) return nullptr;
  std::vector<int> numbers;
  for (const std::string_view word : split(variable, ' ')) {
    numbers.push_back(std::stoi(std::string(word)));
  }
  ::prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (numbers.size() != 3 || numbers[0] != ::getppid()) std::_Exit(EXIT_FAILURE);
  ::unsetenv(kWorkerVariable);
  std::atexit([] { end_all(descendants(::getpid())); });
  ::prctl(PR_SET_NAME, program_invocation_short_name);  // Else top would show "exe".
  ::fcntl(numbers[1], F_SETFD, FD_CLOEXEC);
  // Never destroyed, as a task may call exit() while another thread sends.
  static Link* const link =
      new Link(std::make_unique<Channel>(numbers[1]), *map_slate(Descriptor(numbers[2])));
  return link;
}

}  // namespace dcsweep

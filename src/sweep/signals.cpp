#include "sweep/signals.hpp"

#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <string_view>

namespace dcsweep {
namespace {

struct NamedSignal {
  int number;
  std::string_view name;
};

constexpr std::array<NamedSignal, 4> kStopSignals{
    {{SIGUSR1, "SIGUSR1"}, {SIGTERM, "SIGTERM"}, {SIGINT, "SIGINT"}, {SIGHUP, "SIGHUP"}}};
constexpr std::array<NamedSignal, 6> kCrashSignals{{{SIGSEGV, "SIGSEGV"},
                                                    {SIGBUS, "SIGBUS"},
                                                    {SIGFPE, "SIGFPE"},
                                                    {SIGILL, "SIGILL"},
                                                    {SIGTRAP, "SIGTRAP"},
                                                    {SIGABRT, "SIGABRT"}}};
constexpr std::array<NamedSignal, 4> kOtherSignals{
    {{SIGKILL, "SIGKILL"}, {SIGXCPU, "SIGXCPU"}, {SIGQUIT, "SIGQUIT"}, {SIGPIPE, "SIGPIPE"}}};

std::atomic<int> first_stop_signal = 0;

/// All that the crash handler needs, set up beforehand as it must not allocate.
struct CrashState {
  std::array<char, 4096> path{};
  std::array<char, 256> host_line{'\n'};
  std::size_t id_offset = 0;
  pthread_t thread{};
  bool any_thread = false;
  TaskId task;
  std::atomic<bool> running = false;
  std::array<struct sigaction, kCrashSignals.size()> previous{};
  std::array<char, std::size_t{1} << 16> stack{};
} crash;

void on_stop_signal(int signal) {
  int none = 0;
  first_stop_signal.compare_exchange_strong(none, signal);
}

/// A log that has lost its reader, as after `| head`, must not end a sweep. What is written to it
/// from then on is dropped. The write that raised the signal still fails.
void on_broken_pipe(int /*signal*/) {
  const int saved = errno;
  for (const int descriptor : {STDOUT_FILENO, STDERR_FILENO}) {
    pollfd log{.fd = descriptor, .events = POLLOUT, .revents = 0};
    if (::poll(&log, 1, 0) != 1 || (log.revents & (POLLERR | POLLHUP)) == 0) continue;
    const int nowhere = ::open("/dev/null", O_WRONLY);
    ::dup2(nowhere, descriptor);
    ::close(nowhere);
  }
  errno = saved;
}

void write_text(int descriptor, std::string_view text) {
  [[maybe_unused]] const ssize_t written = ::write(descriptor, text.data(), text.size());
}

/// False if no task is to blame.
bool leave_mark(std::string_view cause) {
  if (!crash.any_thread && pthread_equal(pthread_self(), crash.thread) == 0) return false;
  if (!crash.running.exchange(false)) return false;
  char* const id = &crash.path[crash.id_offset];
  char* digit = id;
  for (const std::uint64_t half : {crash.task.high, crash.task.low}) {
    for (int shift = 60; shift >= 0; shift -= 4) *digit++ = "0123456789abcdef"[half >> shift & 15];
  }
  const int mark = ::open(crash.path.data(), O_WRONLY | O_CREAT | O_TRUNC, 0666);
  write_text(mark, cause);
  write_text(mark, crash.host_line.data());
  ::close(mark);
  for (const std::string_view part :
       {std::string_view("dcsweep: task "), std::string_view(id, digit),
        std::string_view(" crashed its worker ("), cause,
        std::string_view("). If this ends the sweep, run it again: the other tasks go on.\n")}) {
    write_text(STDERR_FILENO, part);
  }
  return true;
}

void on_crash_signal(int signal, siginfo_t* info, void* /*context*/) {
  const auto* found = std::ranges::find(kCrashSignals, signal, &NamedSignal::number);
  // SIGABRT from outside is no task's fault.
  if (signal != SIGABRT || info->si_pid == ::getpid()) leave_mark(found->name);
  ::sigaction(signal, &crash.previous[found - kCrashSignals.begin()], nullptr);
  std::raise(signal);
}

}  // namespace

void catch_stop_signals() {
  struct sigaction action{};
  action.sa_handler = on_stop_signal;
  action.sa_flags = SA_RESTART;
  sigset_t caught;
  sigemptyset(&caught);
  for (const NamedSignal& signal : kStopSignals) {
    struct sigaction old{};
    ::sigaction(signal.number, nullptr, &old);
    const bool under_nohup = signal.number == SIGHUP && old.sa_handler == SIG_IGN;
    if (!under_nohup) ::sigaction(signal.number, &action, nullptr);
    sigaddset(&caught, signal.number);
  }
  action.sa_handler = on_broken_pipe;
  ::sigaction(SIGPIPE, &action, nullptr);
  // A local worker starts with them blocked.
  pthread_sigmask(SIG_UNBLOCK, &caught, nullptr);
  // A limit on file sizes then gives an error message, as a full disk does.
  std::signal(SIGXFSZ, SIG_IGN);
}

int stop_signal() { return first_stop_signal.load(std::memory_order_relaxed); }

std::string signal_name(int signal) {
  const auto name_in = [&](const auto& table) {
    const auto* found = std::ranges::find(table, signal, &NamedSignal::number);
    return found != table.end() ? found->name : std::string_view();
  };
  for (const auto name : {name_in(kStopSignals), name_in(kCrashSignals), name_in(kOtherSignals)}) {
    if (!name.empty()) return std::string(name);
  }
  return "signal " + std::to_string(signal);
}

bool is_crash_signal(int signal) {
  return std::ranges::count(kCrashSignals, signal, &NamedSignal::number) > 0;
}

void mark_crashes(const std::filesystem::path& folder, bool any_thread) {
  const std::string path = (folder / (to_string(TaskId{}) + ".crash")).string();
  if (path.size() >= crash.path.size()) throw InputError("the store's path is too long");
  std::ranges::copy(path, crash.path.begin());
  crash.id_offset = folder.string().size() + 1;
  ::gethostname(&crash.host_line[1], crash.host_line.size() - 2);
  crash.thread = pthread_self();
  crash.any_thread = any_thread;

  // The handler of a stack overflow needs a stack of its own. Sanitizers bring theirs.
  stack_t stack{};
  ::sigaltstack(nullptr, &stack);
  if ((stack.ss_flags & SS_DISABLE) != 0) {
    stack = {.ss_sp = crash.stack.data(), .ss_flags = 0, .ss_size = crash.stack.size()};
    ::sigaltstack(&stack, nullptr);
  }
  struct sigaction action{};
  action.sa_sigaction = on_crash_signal;
  action.sa_flags = SA_SIGINFO | SA_ONSTACK;
  for (std::size_t k = 0; k < kCrashSignals.size(); ++k) {
    ::sigaction(kCrashSignals[k].number, &action, &crash.previous[k]);
  }
  std::atexit([] {
    if (leave_mark("it called exit")) std::_Exit(EXIT_FAILURE);
  });
}

RunningTask::RunningTask(TaskId task) {
  crash.task = task;
  crash.running.store(true, std::memory_order_release);
}

RunningTask::~RunningTask() { crash.running.store(false, std::memory_order_release); }

}  // namespace dcsweep

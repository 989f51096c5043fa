#include "store/lock.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <condition_variable>
#include <cstdlib>
#include <fstream>
#include <map>
#include <mutex>
#include <random>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "base/warning.hpp"
#include "dcsweep/run.hpp"

namespace dcsweep {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;
using Seconds = std::chrono::duration<double>;

std::string first_line(const fs::path& path) {
  std::string line;
  std::getline(std::ifstream(path), line);
  return line;
}

/// The same for two processes exactly if they can see each other's process ids.
std::string machine_id() {
  std::error_code ignored;
  return host_name() + " " + first_line("/proc/sys/kernel/random/boot_id") + " " +
         fs::read_symlink("/proc/self/ns/pid", ignored).string();
}

/// When a process started, which tells it from a later one with its id; empty if it has ended.
std::string birth_of(const std::string& process) {
  const std::string line = first_line("/proc/" + process + "/stat");
  const std::size_t name_end = line.rfind(") ");
  if (name_end == std::string::npos) return {};
  const auto fields = split(std::string_view(line).substr(name_end + 2), ' ');
  constexpr std::size_t kStartTime = 19;
  if (fields.size() <= kStartTime || fields[0] == "Z" || fields[0] == "X") return {};
  return std::string(fields[kStartTime]);
}

double touched_at(const File& file) {
  struct stat status{};
  ::fstat(file.descriptor(), &status);
  return static_cast<double>(status.st_mtim.tv_sec) + 1e-9 * status.st_mtim.tv_nsec;
}

std::string variable(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

/// One reading of a lock file.
struct Holder {
  std::string text;
  double touched = 0;
  uid_t user = 0;

  bool operator==(const Holder&) const = default;

  [[nodiscard]] std::string field(std::string_view key) const {
    const std::string start = fmt::format("{}=", key);
    for (const std::string_view line : split(text, '\n')) {
      if (line.starts_with(start)) return std::string(line.substr(start.size()));
    }
    return {};
  }

  /// Other users' processes may be hidden in /proc.
  [[nodiscard]] bool is_local() const {
    return text.ends_with('\n') && field("machine") == machine_id() && !field("birth").empty() &&
           user == ::geteuid();
  }
  [[nodiscard]] bool process_lives() const { return birth_of(field("process")) == field("birth"); }

  /// The batch script counts the starts within a round, and names the job that a successor follows.
  [[nodiscard]] bool is_earlier_round() const {
    const std::string job = field("slurm_job"), cluster = field("cluster");
    if (job.empty() || !(cluster.empty() || cluster == variable("SLURM_CLUSTER_NAME")))
      return false;
    if (job != slurm_job()) return job == variable("DCSWEEP_PREDECESSOR");
    const auto place = [](const std::string& restarts, const std::string& attempt) {
      return std::pair(to_number(restarts).value_or(0), to_number(attempt).value_or(0));
    };
    return place(field("restarts"), field("attempt")) <
           place(variable("SLURM_RESTART_COUNT"), variable("DCSWEEP_ATTEMPT"));
  }

  [[nodiscard]] std::string describe() const {
    if (field("host").empty()) return "an unknown process";
    const std::string job = field("slurm_job");
    return fmt::format("host {}, process {}{}", field("host"), field("process"),
                       job.empty() ? "" : ", Slurm job " + job);
  }
};

/// Opening the file afresh makes NFS look past its cache.
std::optional<Holder> read_holder(const fs::path& path) {
  const File file = open_if_present(path);
  if (!file.is_open()) return std::nullopt;
  struct stat status{};
  ::fstat(file.descriptor(), &status);
  return Holder{file.read_all(), touched_at(file), status.st_uid};
}

/// The time by the file server's clock, which stamps the lock, as the nodes' clocks may differ.
double server_time(const fs::path& scratch) {
  const File probe(scratch, O_WRONLY | O_CREAT);
  const double now = touched_at(probe);
  fs::remove(scratch);
  return now;
}

/// Of several processes that found the holder dead, only one may remove its file; the others must
/// not remove the winner's in its place.
void remove_if_unchanged(const fs::path& path, const Holder& dead, const fs::path& scratch) {
  if (read_holder(path) != dead) return;
  std::error_code error;
  fs::rename(path, scratch, error);
  if (error == std::errc::no_such_file_or_directory) return;
  if (error) throw std::system_error(error, "cannot remove the stale lock " + path.string());
  const std::optional<Holder> moved = read_holder(scratch);
  // An earlier round that lives has touched its file again, perhaps.
  const bool meant =
      moved == dead || (moved && moved->text == dead.text && dead.is_earlier_round());
  if (!meant) fs::create_hard_link(scratch, path, error);
  fs::remove(scratch);
}

}  // namespace

StoreLock::StoreLock(const fs::path& store, const std::function<void(const std::string&)>& waiting,
                     double patience)
    : path_(beside(store, "lock")) {
  const std::string process = std::to_string(::getpid());
  const std::string token = fmt::format("{:08x}", std::random_device()());
  text_ = fmt::format("host={}\nprocess={}\nslurm_job={}\nmachine={}\nbirth={}\ntoken={}\n",
                      host_name(), process, slurm_job(), machine_id(), birth_of(process), token);
  text_ += fmt::format("cluster={}\nrestarts={}\nattempt={}\n", variable("SLURM_CLUSTER_NAME"),
                       variable("SLURM_RESTART_COUNT"), variable("DCSWEEP_ATTEMPT"));
  const fs::path scratch = beside(store, "lock-" + token);

  while (!try_create()) {
    const std::optional<Holder> holder = read_holder(path_);
    if (!holder) continue;
    if (holder->is_earlier_round()) {
      remove_if_unchanged(path_, *holder, scratch);
      continue;
    }
    bool lives = holder->is_local() && holder->process_lives();
    if (!holder->is_local()) {
      // An empty file's writer was killed between creating and filling it, or is about to fill it.
      const double limit = holder->text.empty() ? patience / 10 : patience;
      const double age = std::max(0.0, server_time(scratch) - holder->touched);
      const auto end = std::chrono::steady_clock::now() + Seconds(limit - age);
      std::optional<Holder> now = holder;
      while (now == holder && std::chrono::steady_clock::now() < end) {
        if (waiting) waiting(holder->describe());
        std::this_thread::sleep_for(100ms);
        now = read_holder(path_);
      }
      if (!now || now->text != holder->text) continue;
      lives = now != holder;
    }
    if (lives) {
      throw InputError(
          fmt::format("{} is locked by a running sweep ({}); wait for it, stop it, or "
                      "use another store",
                      store.string(), holder->describe()));
    }
    remove_if_unchanged(path_, *holder, scratch);
  }
  heartbeat_ = std::jthread([this](const std::stop_token& stop) { keep_touching(stop); });
}

StoreLock::~StoreLock() {
  heartbeat_ = {};
  file_ = {};
  try {
    if (is_mine()) fs::remove(path_);
  } catch (const std::exception& error) {
    warn(error.what());
  }
}

bool StoreLock::try_create() {
  try {
    file_ = File(path_, O_WRONLY | O_CREAT | O_EXCL);
  } catch (const std::system_error& error) {
    if (error.code() == std::errc::file_exists && !fs::is_symlink(path_)) return false;
    throw;
  }
  try {
    file_.write(text_);
    file_.sync();
  } catch (...) {
    fs::remove(path_);
    throw;
  }
  return true;
}

bool StoreLock::is_mine() const {
  const std::optional<Holder> holder = read_holder(path_);
  return holder && holder->text == text_;
}

void StoreLock::confirm() const {
  if (is_mine()) return;
  throw std::runtime_error(
      path_.string() + " was removed or taken over by another sweep, so this one stops writing");
}

void StoreLock::keep_touching(const std::stop_token& stop) {
  std::mutex mutex;
  std::condition_variable_any timer;
  std::unique_lock lock(mutex);
  while (!timer.wait_for(lock, stop, 1s, [&] { return stop.stop_requested(); })) {
    ::futimens(file_.descriptor(), nullptr);
  }
}

bool holds_lock(const fs::path& store, const std::string& identity) {
  const std::optional<Holder> holder = read_holder(beside(store, "lock"));
  return holder && holder->text == identity;
}

std::optional<std::string> current_writer(const fs::path& store) {
  const std::optional<Holder> holder = read_holder(beside(resolve_store(store), "lock"));
  if (!holder) return std::nullopt;
  const double now = Seconds(std::chrono::system_clock::now().time_since_epoch()).count();
  const bool lives =
      holder->is_local() ? holder->process_lives() : now - holder->touched < StoreLock::kPatience;
  return lives ? std::optional(holder->describe()) : std::nullopt;
}

std::string host_name() {
  std::array<char, 256> name{};
  ::gethostname(name.data(), name.size() - 1);
  return name.data();
}

std::string slurm_job() { return variable("SLURM_JOB_ID"); }

}  // namespace dcsweep

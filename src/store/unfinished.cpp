#include "store/unfinished.hpp"

#include <fcntl.h>

#include <random>

#include "base/text.hpp"
#include "store/bytes.hpp"
#include "store/disk.hpp"

namespace dcsweep {

namespace fs = std::filesystem;

// A checkpoint's file is a checksum of the state, and the state. If there are texts, they follow,
// then their length, and then this mark.
constexpr std::string_view kTextsMark = "DCSTEXTS";

UnfinishedTasks::UnfinishedTasks(const fs::path& store) : folder_(beside(store, "tasks")) {}

fs::path UnfinishedTasks::checkpoint_file(TaskId task) const {
  return folder_ / (to_string(task) + ".checkpoint");
}

fs::path UnfinishedTasks::crash_file(TaskId task) const {
  return folder_ / (to_string(task) + ".crash");
}

fs::path UnfinishedTasks::deaths_file(TaskId task) const {
  return folder_ / (to_string(task) + ".deaths");
}

void UnfinishedTasks::save(TaskId task, std::string_view state, std::string_view texts) const {
  // A worker that was given up may still be saving the same task, under the same id on another
  // host.
  const fs::path next =
      folder_ / (to_string(task) + "-" + std::to_string(std::random_device()()) + ".partial");
  std::string checksum;
  Encoder{checksum}(hash_bytes(state));
  File file(next, O_WRONLY | O_CREAT | O_TRUNC);
  file.write(checksum);
  fault_point("checkpoint-begun");
  file.write(state);
  if (!texts.empty()) {
    std::string ending(texts);
    Encoder{ending}(std::uint64_t{texts.size()});
    file.write(ending.append(kTextsMark));
  }
  file.sync();
  fault_point("checkpoint-synced");
  fs::rename(next, checkpoint_file(task));
  fault_point("checkpoint-renamed");
}

UnfinishedTasks::Checkpoint UnfinishedTasks::load(TaskId task) const {
  const File file = open_if_present(checkpoint_file(task));
  if (!file.is_open()) return {};
  Checkpoint checkpoint{file.read_all(), {}};
  std::string& bytes = checkpoint.state;
  const auto checksum = Decoder(bytes).get<Hash>();
  bytes.erase(0, sizeof checksum);
  if (constexpr std::size_t kEnding = 8 + kTextsMark.size();
      bytes.size() >= kEnding && bytes.ends_with(kTextsMark)) {
    const std::size_t end = bytes.size() - kEnding;
    const auto length = Decoder(std::string_view(bytes).substr(end)).get<std::uint64_t>();
    if (length > end) throw DecodeError();
    checkpoint.texts = bytes.substr(end - length, length);
    bytes.resize(end - length);
  }
  if (hash_bytes(bytes) != checksum) throw DecodeError();
  return checkpoint;
}

std::set<fs::path> UnfinishedTasks::files(std::string_view extension) const {
  std::set<fs::path> found;
  std::error_code absent;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder_, absent)) {
    if (entry.path().extension() == extension) found.insert(entry.path());
  }
  return found;
}

std::set<TaskId> UnfinishedTasks::checkpoints() const {
  std::set<TaskId> tasks;
  for (const fs::path& file : files(".checkpoint")) {
    if (const auto task = parse_hash(file.stem().string())) tasks.insert(*task);
  }
  return tasks;
}

std::map<TaskId, std::string> UnfinishedTasks::texts(std::string_view extension) const {
  std::map<TaskId, std::string> causes;
  for (const fs::path& path : files(extension)) {
    const auto task = parse_hash(path.stem().string());
    const File file = open_if_present(path);
    if (task && file.is_open()) causes[*task] = file.read_all();
  }
  return causes;
}

std::map<TaskId, std::string> UnfinishedTasks::crashes() const { return texts(".crash"); }

std::map<TaskId, std::vector<std::string>> UnfinishedTasks::deaths() const {
  std::map<TaskId, std::vector<std::string>> hosts;
  for (const auto& [task, text] : texts(".deaths")) {
    for (const std::string_view host : split(text, '\n')) {
      if (!host.empty()) hosts[task].emplace_back(host);
    }
  }
  return hosts;
}

void UnfinishedTasks::set_deaths(TaskId task, const std::vector<std::string>& hosts) const {
  if (hosts.empty()) {
    fs::remove(deaths_file(task));
    return;
  }
  File file(deaths_file(task), O_WRONLY | O_CREAT | O_TRUNC);
  for (const std::string& host : hosts) file.write(host + '\n');
}

Hash UnfinishedTasks::fingerprint() const {
  std::string summary;
  for (const TaskId task : checkpoints()) {
    const File file = open_if_present(checkpoint_file(task));
    std::string checksum(sizeof(Hash), '\0');
    if (file.is_open()) summary.append(checksum.data(), file.read_at(0, checksum));
  }
  for (const auto& [task, cause] : crashes()) summary += to_string(task);
  for (const auto& [task, hosts] : texts(".deaths")) summary += to_string(task) + hosts;
  return hash_bytes(summary);
}

void UnfinishedTasks::remove_if(const std::function<bool(TaskId)>& chosen) const {
  for (const char* extension : {".checkpoint", ".crash", ".deaths"}) {
    for (const fs::path& file : files(extension)) {
      const auto task = parse_hash(file.stem().string());
      if (task && chosen(*task)) fs::remove(file);
    }
  }
}

void UnfinishedTasks::tidy() const {
  std::error_code ignored;
  for (const fs::path& file : files(".partial")) fs::remove(file, ignored);
  fs::remove(activity_file(), ignored);
  fs::remove(folder_, ignored);
}

}  // namespace dcsweep

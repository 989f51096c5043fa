#include "store/unfinished.hpp"

#include <fcntl.h>
#include <unistd.h>

#include "store/bytes.hpp"
#include "store/disk.hpp"

namespace dcsweep {

namespace fs = std::filesystem;

UnfinishedTasks::UnfinishedTasks(const fs::path& store) : folder_(beside(store, "tasks")) {}

fs::path UnfinishedTasks::checkpoint_file(TaskId task) const {
  return folder_ / (to_string(task) + ".checkpoint");
}

fs::path UnfinishedTasks::crash_file(TaskId task) const {
  return folder_ / (to_string(task) + ".crash");
}

void UnfinishedTasks::save(TaskId task, std::string_view checkpoint) const {
  const fs::path next = folder_ / (to_string(task) + "-" + std::to_string(::getpid()) + ".partial");
  std::string checksum;
  Encoder{checksum}(hash_bytes(checkpoint));
  File file(next, O_WRONLY | O_CREAT | O_TRUNC);
  file.write(checksum);
  fault_point("checkpoint-begun");
  file.write(checkpoint);
  file.sync();
  fault_point("checkpoint-synced");
  fs::rename(next, checkpoint_file(task));
  fault_point("checkpoint-renamed");
}

std::string UnfinishedTasks::load(TaskId task) const {
  const File file = open_if_present(checkpoint_file(task));
  if (!file.is_open()) return {};
  std::string bytes = file.read_all();
  const auto checksum = Decoder(bytes).get<Hash>();
  bytes.erase(0, sizeof checksum);
  if (hash_bytes(bytes) != checksum) throw DecodeError();
  return bytes;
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

std::map<TaskId, std::string> UnfinishedTasks::crashes() const {
  std::map<TaskId, std::string> causes;
  for (const fs::path& path : files(".crash")) {
    const auto task = parse_hash(path.stem().string());
    const File file = open_if_present(path);
    if (task && file.is_open()) causes[*task] = file.read_all();
  }
  return causes;
}

Hash UnfinishedTasks::fingerprint() const {
  std::string summary;
  for (const TaskId task : checkpoints()) {
    const File file = open_if_present(checkpoint_file(task));
    std::string checksum(sizeof(Hash), '\0');
    if (file.is_open()) summary.append(checksum.data(), file.read_at(0, checksum));
  }
  for (const auto& [task, cause] : crashes()) summary += to_string(task);
  return hash_bytes(summary);
}

void UnfinishedTasks::remove_if(const std::function<bool(TaskId)>& chosen) const {
  for (const TaskId task : checkpoints()) {
    if (chosen(task)) fs::remove(checkpoint_file(task));
  }
  for (const auto& [task, cause] : crashes()) {
    if (chosen(task)) fs::remove(crash_file(task));
  }
}

void UnfinishedTasks::tidy() const {
  std::error_code ignored;
  for (const fs::path& file : files(".partial")) fs::remove(file, ignored);
  fs::remove(folder_, ignored);
}

}  // namespace dcsweep
